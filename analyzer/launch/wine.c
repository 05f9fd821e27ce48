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
#include "base/elf/wine_loader.h"
#include "base/os.h"
#include "base/wine_programs.h"
#include "capture/options.h"

#define NO_WINE "Wine is not installed: apt install wine wine64"
#define NO_DISPLAY \
    "Wine needs a display and there is none: set DISPLAY, or start predscope under xvfb-run"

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
    static const char *const scripts[] = {"wine",          "wine64",           "wine-stable",
                                          "wine64-stable", "wine-development", "wine-staging"};
    char *path = wine_loader_may_be(word) ? path_of_program(word) : NULL;
    bool is_loader = path && wine_loader_bits(path);
    free(path);
    return is_loader || text_index_of(text_file_name(word), scripts, COUNT_OF(scripts)) >= 0;
}

/* How many words name Wine itself. */
static int count_wine_words(char *const *words)
{
    if (wine_loader_is_preloader(words[0]) && words[1] && names_wine(words[1]))
        return 2;
    return names_wine(words[0]);
}

static bool has_extension(const char *word, const char *extension)
{
    const char *dot = strrchr(word, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

/* A batch file may well be marked executable, but only a "#!" makes it Linux's. */
static bool is_batch_file(const char *word)
{
    if (!has_extension(word, ".bat") && !has_extension(word, ".cmd"))
        return false;
    char head[2] = "", *found = path_of_program(word);
    int file = found ? open(found, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    bool is_script = file >= 0 && read(file, head, 2) == 2 && memcmp(head, "#!", 2) == 0;
    if (file >= 0)
        close(file);
    free(found);
    return !is_script;
}

bool wine_is_needed(char *const *words)
{
    if (count_wine_words(words) || wine_kind_of_file(words[0]) != PE_NONE ||
        is_batch_file(words[0]))
        return true;
    char *native = path_of_program(words[0]);
    bool needed = !native && has_extension(words[0], ".exe");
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
    else if (kind == PE_OTHER_MACHINE)
        os_complain("%s is for another processor, and the layer is for x86 only", program);
    else if (exists && kind == PE_NONE && has_extension(program, ".exe"))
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

static int bits_of_debians_loader(const char *script, const char *name)
{
    char *folder = path_absolute(script, "../../lib/wine"), *loader = path_absolute(folder, name);
    int bits = wine_loader_bits(loader);
    free(loader);
    free(folder);
    return bits;
}

/* Debian's `wine` is a script, which takes the 32-bit loader if that is installed. Gives 0 for
 * any other script. */
static int first_loader_bits(const char *wine)
{
    int bits = wine_loader_bits(wine);
    if (bits || strstr(text_file_name(wine), "64"))
        return bits ? bits : 64;
    char *real = realpath(wine, NULL);
    bits = bits_of_debians_loader(real ? real : wine, "wine");
    bits = bits ? bits : bits_of_debians_loader(real ? real : wine, "wine64");
    free(real);
    return bits;
}

/* Whatever a wrapper script starts, it can run the 32-bit starter if it can run a 32-bit program.
 */
static bool suits_32_bit_starter(const char *wine, enum pe_kind kind)
{
    int bits = first_loader_bits(wine);
    const char *architecture = getenv("WINEARCH");
    return bits ? bits == 32
                : kind == PE_32_BIT || (architecture && strcmp(architecture, "win32") == 0);
}

/* Either starter can start either kind of program. One of the program's word size saves a process,
 * and only the 32-bit one runs in a 32-bit prefix. The 64-bit one can say that wine32 is missing.
 */
static char *find_starter(const char *wine, enum pe_kind kind)
{
    char *narrow = kind == PE_X86_64 ? NULL : install_find(STARTER_32);
    if (narrow ? suits_32_bit_starter(wine, kind) : kind == PE_32_BIT)
        return narrow;
    free(narrow);
    return install_find(STARTER_64);
}

/* Gives NULL, or what is missing and its cure. */
static const char *add_starter(struct command_line *line, const char *program)
{
    enum pe_kind kind = wine_kind_of_file(program);
    char *starter = find_starter(*ARRAY_LAST(&line->words), kind);
    if (!starter)
        return kind == PE_32_BIT ? NO_MINGW_32 : NO_MINGW_64;
    *ARRAY_ADD(&line->words) = starter;
    *ARRAY_ADD(&line->words) =
        access(program, F_OK) == 0 ? path_resolved(program) : mem_string(program);
    char *command = realpath("/proc/self/exe", NULL);
    if (command)
        command_line_set(line, COMMAND_VARIABLE, command);
    free(command);
    allow_all_letters(line);
    return display_works() ? NULL : NO_DISPLAY;
}

bool wine_prepare(struct command_line *line, char *const *words)
{
    int wine_words = count_wine_words(words);
    char *const *rest = words + wine_words;
    const char *program = *rest;
    if (!program) {
        os_complain("wine needs a program to run: predscope run -- wine game.exe");
        return false;
    }
    if (!check_program(program, wine_words))
        return false;
    char *wine = wine_words ? path_of_program(words[0]) : wine_find();
    const char *obstacle = wine ? NULL : NO_WINE;
    if (wine) {
        line->is_wine = true;
        *ARRAY_ADD(&line->words) = wine;
        if (wine_words == 2)
            command_line_add(line, words[1]);
        if (!wine_words || !wine_program_is_tool(program))
            obstacle = add_starter(line, *rest++);
        for (; *rest; rest++)
            command_line_add(line, *rest);
    }
    if (obstacle)
        os_complain("cannot run %s: %s", program, obstacle);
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
    char *wine = wine_find(), *starter = install_find(STARTER_64);
    const char *obstacle = !wine ? NO_WINE : !starter ? NO_MINGW_64 : NULL;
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
