#include "analyzer/launch/wine.h"

#include <errno.h>
#include <fcntl.h>
#include <langinfo.h>
#include <locale.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "analyzer/launch/display.h"
#include "analyzer/launch/install.h"
#include "base/elf/files.h"
#include "base/os.h"

#define NO_WINE "Wine is not installed: apt install wine wine64"
#define NO_DLL \
    "this predscope was built without MinGW: apt install gcc-mingw-w64-x86-64, and build it again"

enum pe_kind wine_kind_of_file(const char *path)
{
    char head[4096];
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    ssize_t size = file < 0 ? 0 : read(file, head, sizeof(head));
    if (file >= 0)
        close(file);
    return size > 0 ? pe_kind_of(head, (size_t)size) : PE_NONE;
}

static bool names_wine(const char *word)
{
    static const char *const names[] = {"wine",          "wine64",           "wine-stable",
                                        "wine64-stable", "wine-development", "wine-staging"};
    return text_index_of(text_file_name(word), names, COUNT_OF(names)) >= 0;
}

static bool ends_in_exe(const char *word)
{
    const char *dot = strrchr(word, '.');
    return dot && strcasecmp(dot, ".exe") == 0;
}

bool wine_is_needed(char *const *words)
{
    if (names_wine(words[0]) || wine_kind_of_file(words[0]) != PE_NONE)
        return true;
    char *native = path_of_program(words[0]);
    bool needed = !native && ends_in_exe(words[0]);
    free(native);
    return needed;
}

char *wine_find(void)
{
    const char *chosen = getenv("WINE");
    if (chosen && *chosen)
        return path_of_program(chosen);
    char *found = path_of_program("wine");
    return found ? found : path_of_program("wine64");
}

/* After `wine`, a name such as cmd or C:\game.exe is for Wine to find. */
static bool check_program(const char *program, bool after_wine)
{
    enum pe_kind kind = wine_kind_of_file(program);
    bool exists = access(program, F_OK) == 0;
    if (!exists && (!after_wine || strchr(program, '/')))
        os_complain("cannot run %s: %s", program, strerror(ENOENT));
    else if (kind == PE_32_BIT || kind == PE_OTHER_MACHINE)
        os_complain("%s is %s, and the layer is for x86-64 only: use a 64-bit build of it", program,
                    kind == PE_32_BIT ? "a 32-bit program" : "for another processor");
    else if (exists && kind == PE_NONE && ends_in_exe(program))
        os_complain("cannot run %s: it is not a Windows program", program);
    else
        return true;
    return false;
}

/* Wine reads arguments and paths in the locale's encoding, and the C locale's is ASCII. */
static void allow_all_letters(struct command_line *line)
{
    locale_t locale = newlocale(LC_CTYPE_MASK, "", NULL);
    const char *overall = getenv("LC_ALL");
    if (!locale || strcmp(nl_langinfo_l(CODESET, locale), "ANSI_X3.4-1968") == 0)
        command_line_set(line, overall && *overall ? "LC_ALL" : "LC_CTYPE", "C.UTF-8");
    if (locale)
        freelocale(locale);
}

bool wine_prepare(struct command_line *line, char *const *words)
{
    bool after_wine = names_wine(words[0]);
    char *const *program = words + after_wine;
    if (!*program) {
        os_complain("wine needs a program to run: predscope run -- wine game.exe");
        return false;
    }
    if (!check_program(*program, after_wine))
        return false;
    char *wine = after_wine ? path_of_program(words[0]) : wine_find();
    char *starter = install_find("predscope-start.exe");
    const char *obstacle = !wine              ? NO_WINE
                           : !starter         ? NO_DLL
                           : !display_works() ? "Wine needs a display and there is none: set "
                                                "DISPLAY, or start predscope under xvfb-run"
                                              : NULL;
    if (obstacle) {
        os_complain("cannot run %s: %s", *program, obstacle);
    } else {
        char *path = access(*program, F_OK) == 0 ? path_absolute(NULL, *program) : NULL;
        line->is_wine = true;
        command_line_add(line, wine);
        command_line_add(line, starter);
        command_line_add(line, path ? path : *program);
        while (*++program)
            command_line_add(line, *program);
        allow_all_letters(line);
        free(path);
    }
    free(starter);
    free(wine);
    return !obstacle;
}

/* Wine would do this by itself, but with a page of chatter and no sign of progress. */
static void make_prefix(void)
{
    struct command_line line = {0};
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    *ARRAY_ADD(&line.words) = wine_find();
    command_line_add(&line, "wineboot");
    command_line_run(&line, nowhere, nowhere, "making a Wine prefix");
    command_line_free(&line);
    close(nowhere);
}

static void choose_prefix(void)
{
    const char *home = getenv("HOME"), *cache = getenv("XDG_CACHE_HOME");
    if (getenv("WINEPREFIX") || !home)
        return;
    char *usual = text_format("%s/.wine", home);
    char *folder = cache && *cache ? mem_string(cache) : text_format("%s/.cache", home);
    char *ours = text_format("%s/predscope-wine", folder);
    if (access(usual, F_OK) != 0) {
        mkdir(folder, 0700);
        setenv("WINEPREFIX", ours, 1);
        if (access(ours, F_OK) != 0)
            make_prefix();
    }
    free(ours);
    free(folder);
    free(usual);
}

const char *wine_host_bundled(void)
{
    char *wine = wine_find(), *starter = install_find("predscope-start.exe");
    const char *obstacle = !wine ? NO_WINE : !starter ? NO_DLL : NULL;
    free(starter);
    free(wine);
    if (obstacle)
        return obstacle;
    if (!display_works() && !display_start_virtual())
        return "there is no display, and no Xvfb to make one: apt install xvfb";
    setenv("WINEDEBUG", "-all", 0);
    /* A new prefix would otherwise stop to ask about installing Mono and Gecko. */
    setenv("WINEDLLOVERRIDES", "mscoree,mshtml=", 0);
    choose_prefix();
    return NULL;
}
