#include "layer/elf/wine.h"

#include <alloca.h>
#include <stdio.h>
#include <sys/auxv.h>
#include <unistd.h>

#include "base/elf/files.h"
#include "base/elf/wine_loader.h"
#include "base/os.h"
#include "base/wine_programs.h"
#include "capture/options.h"
#include "layer/elf/inheritance.h"
#include "layer/elf/locales.h"
#include "layer/elf/output.h"
#include "layer/elf/own_files.h"

/* Wine sets this for a process that a Windows one has made. Its program is settled by then. */
#define CHILD_VARIABLE "WINESERVERSOCKET"

/* The environment points into these until the call is made. */
struct entries {
    char command[sizeof(COMMAND_VARIABLE "=") + PATH_MAX];
    char output[sizeof(OUTPUT_VARIABLE "=") + PATH_MAX];
};

/* A game often changes to its own folder, where the capture does not belong. */
static bool make_output_absolute(char *const *environment, char path[PATH_MAX])
{
    const char *given = inheritance_find(environment, OUTPUT_VARIABLE);
    char folder[PATH_MAX];
    return output_resolve(getcwd(folder, sizeof(folder)) ? folder : "",
                          given ? given : DEFAULT_OUTPUT, path);
}

static bool is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return !*text;
}

/* Wine reads paths in the locale's encoding, and ours may have other letters than ASCII's. */
static void allow_all_letters(char **environment)
{
    bool has_overall = inheritance_find(environment, "LC_ALL") != NULL;
    if (locales_give_ascii(environment))
        inheritance_set(environment, has_overall ? "LC_ALL=C.UTF-8" : "LC_CTYPE=C.UTF-8");
}

static void add_variables(char **environment, struct entries *entries, const char *starter)
{
    if (own_files_command(stpcpy(entries->command, COMMAND_VARIABLE "=")))
        inheritance_set(environment, entries->command);
    if (make_output_absolute(environment, stpcpy(entries->output, OUTPUT_VARIABLE "=")))
        inheritance_set(environment, entries->output);
    const char *output = inheritance_find(environment, OUTPUT_VARIABLE);
    if (!is_ascii(starter) || (output && !is_ascii(output)))
        allow_all_letters(environment);
}

/* Wine would take its own programs, such as cmd, in the loader's word size, and the starter does
 * in its own. A 32-bit loader may also be all that there is. */
static bool find_starter(int loader_bits, char path[PATH_MAX])
{
    if ((loader_bits == 32 && own_files_starter(STARTER_32, path)) ||
        own_files_starter(STARTER_64, path))
        return true;
    os_write_stderr("predscope: warning: a Windows program runs unrecorded: " NO_MINGW_64 "\n");
    return false;
}

/* `program_at` is the index of the Windows program among the words. */
__attribute__((noinline)) static int start_loader(struct child child, int bits, size_t program_at)
{
    char starter[PATH_MAX];
    struct entries entries;
    char **environment =
        inheritance_copy(child.environment, alloca(inheritance_room(child.environment)), false);
    child.environment = environment;
    const char *program = child.words[program_at];
    if (wine_program_is_tool(program) || wine_program_is_starter(program) ||
        !find_starter(bits, starter))
        return child.start(&child);

    size_t count = program_at;
    while (child.words[count])
        count++;
    char **words = alloca((count + 3) * sizeof(char *));
    memcpy(words, child.words, program_at * sizeof(char *));
    words[program_at] = starter;
    words[program_at + 1] = STARTER_AS_WINE;
    memcpy(words + program_at + 2, child.words + program_at,
           (count - program_at + 1) * sizeof(char *));
    child.words = words;
    add_variables(environment, &entries, starter);
    return child.start(&child);
}

/* Not inlined, so that other programs are started without this much stack. */
__attribute__((noinline)) static int loader_bits(const char *path, bool searches)
{
    char found[PATH_MAX];
    if (!searches)
        return wine_loader_bits(path);
    return path_search(path, found) ? wine_loader_bits(found) : 0;
}

bool wine_start(const struct child *child, int *result)
{
    if (!wine_loader_may_be(child->path) || !child->words || !child->words[0] ||
        inheritance_find(child->environment, CHILD_VARIABLE))
        return false;
    bool is_preloader = wine_loader_is_preloader(child->path) && child->words[1];
    int bits = is_preloader ? loader_bits(child->words[1], false)
                            : loader_bits(child->path, child->searches);
    if (bits)
        *result = start_loader(*child, bits, is_preloader ? 2 : 1);
    return bits;
}

/* A Windows process that has this library in it comes from a loader that we never saw. Unless it
 * is Wine's own, it is the user's program, and too far along for the starter. */
static void warn_if_missed(char *const *words)
{
    static const char warned[] = "PREDSCOPE_WINE_WARNED";
    if (!words[1] || wine_program_is_in_system_folder(words[1]) || getenv(warned))
        return;
    setenv(warned, "1", 1);
    os_complain("warning: %s runs unrecorded, since a 32-bit Wine cannot load libpredscope.so; put "
                "`env` before wine, or use predscope run",
                words[1]);
}

void wine_restart(char *const *words, int (*exec)(const struct child *child))
{
    const char *path = (const char *)getauxval(AT_EXECFN);
    /* Loaded in any other way, this library would be in the new process too, and start it again. */
    if (!inheritance_was_preloaded() || inheritance_is_declined(environ) || !path || !words[0] ||
        !wine_loader_may_be(path))
        return;
    int result;
    if (getenv(CHILD_VARIABLE)) {
        warn_if_missed(words);
    } else {
        /* The preloader has taken itself out of the words, and Wine will go through it again. */
        path = wine_loader_is_preloader(path) ? words[0] : path;
        wine_start(&(struct child){path, false, words, environ, exec}, &result);
    }
}
