/* Follows a Linux process into the programs that it starts, by standing in for each of the C
 * library's functions that do: inside the library they reach one another where we cannot see. A
 * call goes on unchanged unless it starts Wine, or drops what the layer needs from the environment.
 *
 * The exec functions may be called between vfork and exec, or in a signal handler. So what they
 * build is on the stack, and the real functions are looked up beforehand. */
#include <alloca.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/text.h"
#include "layer/elf/inheritance.h"
#include "layer/elf/output.h"
#include "layer/elf/own_files.h"
#include "layer/elf/own_run.h"
#include "layer/elf/wine.h"

#define EXPORTED __attribute__((visibility("default")))

static struct {
    __typeof__(execve) *execve, *execvpe;
    __typeof__(execveat) *execveat;
    __typeof__(fexecve) *fexecve;
    __typeof__(posix_spawn) *posix_spawn, *posix_spawnp;
    __typeof__(system) *system;
    __typeof__(popen) *popen;
} real;

/* Another library's constructor may start a program before ours has run. */
static void prepare(void)
{
    if (real.popen)
        return;
    int error = errno;
    own_files_init();
    own_run_init();
    output_init();
    inheritance_receive();
    real.execve = dlsym(RTLD_NEXT, "execve");
    real.execvpe = dlsym(RTLD_NEXT, "execvpe");
    real.execveat = dlsym(RTLD_NEXT, "execveat");
    real.fexecve = dlsym(RTLD_NEXT, "fexecve");
    real.posix_spawn = dlsym(RTLD_NEXT, "posix_spawn");
    real.posix_spawnp = dlsym(RTLD_NEXT, "posix_spawnp");
    real.system = dlsym(RTLD_NEXT, "system");
    real.popen = dlsym(RTLD_NEXT, "popen");
    errno = error;
}

static int really_exec(const struct child *child)
{
    return (child->searches ? real.execvpe : real.execve)(child->path, child->words,
                                                          child->environment);
}

static int really_exec_at(const struct child *child)
{
    return real.execveat(child->at.descriptor, child->at.path, child->words, child->environment,
                         child->at.flags);
}

static int really_exec_descriptor(const struct child *child)
{
    return real.fexecve(child->at.descriptor, child->words, child->environment);
}

static int really_spawn(const struct child *child)
{
    return (child->searches ? real.posix_spawnp : real.posix_spawn)(
        child->id, child->path, child->actions, child->attributes, child->words,
        child->environment);
}

/* glibc passes main's arguments to constructors. */
__attribute__((constructor)) static void at_load(int count, char **words)
{
    prepare();
    wine_restart(words, really_exec);
}

static int follow(struct child child)
{
    int result;
    prepare();
    if (inheritance_is_declined(child.environment))
        return child.start(&child);
    if (wine_start(&child, &result))
        return result;
    if (inheritance_is_lacking(child.environment))
        child.environment =
            inheritance_copy(child.environment, alloca(inheritance_room(child.environment)), true);
    return child.start(&child);
}

/* The words end with NULL. If `takes_environment`, that follows them. */
static int follow_listed(struct child child, const char *first, va_list rest,
                         bool takes_environment)
{
    size_t count = 0;
    va_list counted;
    va_copy(counted, rest);
    for (const char *word = first; word; word = va_arg(counted, const char *))
        count++;
    va_end(counted);
    char **words = alloca((count + 1) * sizeof(char *));
    words[0] = (char *)first;
    for (size_t i = 1; i <= count; i++)
        words[i] = va_arg(rest, char *);
    child.words = words;
    child.environment = takes_environment ? va_arg(rest, char **) : environ;
    child.start = really_exec;
    return follow(child);
}

/* Wine's loader is known by its path, so that is worked out from the descriptor. */
static int follow_at(struct child child)
{
    char link[32], path[PATH_MAX];
    const char *rest = child.at.path ? child.at.path : "";
    child.path = rest;
    if (*rest != '/' && child.at.descriptor != AT_FDCWD) {
        snprintf(link, sizeof(link), "/proc/self/fd/%d", child.at.descriptor);
        ssize_t length = readlink(link, path, sizeof(path) - 1);
        if (length > 0)
            snprintf(path + length, sizeof(path) - (size_t)length, "%s%s", *rest ? "/" : "", rest);
        child.path = length > 0 ? path : "";
    }
    return follow(child);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved

EXPORTED int execve(const char *path, char *const words[], char *const environment[])
{
    return follow((struct child){path, false, words, environment, really_exec});
}

EXPORTED int execv(const char *path, char *const words[])
{
    return follow((struct child){path, false, words, environ, really_exec});
}

EXPORTED int execvpe(const char *name, char *const words[], char *const environment[])
{
    return follow((struct child){name, true, words, environment, really_exec});
}

EXPORTED int execvp(const char *name, char *const words[])
{
    return follow((struct child){name, true, words, environ, really_exec});
}

EXPORTED int execveat(int folder, const char *path, char *const words[], char *const environment[],
                      int flags)
{
    return follow_at((struct child){NULL, false, words, environment, really_exec_at,
                                    .at = {folder, path, flags}});
}

EXPORTED int fexecve(int file, char *const words[], char *const environment[])
{
    return follow_at(
        (struct child){NULL, false, words, environment, really_exec_descriptor, .at = {file}});
}

#define LISTED_EXEC(function, searches, takes_environment) \
    EXPORTED int function(const char *path, const char *first, ...) \
    { \
        va_list rest; \
        va_start(rest, first); \
        int result = \
            follow_listed((struct child){path, searches}, first, rest, takes_environment); \
        va_end(rest); \
        return result; \
    }

LISTED_EXEC(execl, false, false)
LISTED_EXEC(execle, false, true)
LISTED_EXEC(execlp, true, false)

EXPORTED int posix_spawn(pid_t *id, const char *path, const posix_spawn_file_actions_t *actions,
                         const posix_spawnattr_t *attributes, char *const words[],
                         char *const environment[])
{
    return follow(
        (struct child){path, false, words, environment, really_spawn, id, actions, attributes});
}

EXPORTED int posix_spawnp(pid_t *id, const char *name, const posix_spawn_file_actions_t *actions,
                          const posix_spawnattr_t *attributes, char *const words[],
                          char *const environment[])
{
    return follow(
        (struct child){name, true, words, environment, really_spawn, id, actions, attributes});
}

static bool is_in_environ(const char *entry)
{
    for (char **own = environ; own && *own; own++)
        if (*own == entry)
            return true;
    return false;
}

/* system and popen give their shell `environ`, which other threads may be reading. So that shell is
 * told to start a second, with what is lacking. Gives NULL if nothing is. */
static char *wrap_command(const char *command)
{
    enum {
        LONGEST_ARGUMENT = 128 * 1024 - 1 /* Linux's */
    };
    prepare();
    if (!command || inheritance_is_declined(environ) || !inheritance_is_lacking(environ))
        return NULL;
    struct text wrapped = {0};
    void *room = mem_zeroed(1, inheritance_room(environ));
    for (char **entry = inheritance_copy(environ, room, true); *entry; entry++) {
        if (is_in_environ(*entry))
            continue;
        text_add(&wrapped, "export ");
        text_add_shell_word(&wrapped, *entry);
        text_add(&wrapped, "; ");
    }
    free(room);
    char *exports = text_finish(&wrapped);
    struct text nested = {0};
    text_add_format(&nested, "%sexec /bin/sh -c ", exports);
    text_add_shell_word(&nested, command);
    text_add(&nested, " sh");
    char *line = text_finish(&nested);
    /* Quoting may make it too long. The first shell's children are then followed, or nothing is. */
    if (strlen(line) > LONGEST_ARGUMENT) {
        free(line);
        line = strlen(exports) + strlen(command) > LONGEST_ARGUMENT
                   ? NULL
                   : text_format("%s%s", exports, command);
    }
    free(exports);
    return line;
}

EXPORTED int system(const char *command)
{
    char *wrapped = wrap_command(command);
    int status = real.system(wrapped ? wrapped : command);
    free(wrapped);
    return status;
}

EXPORTED FILE *popen(const char *command, const char *mode)
{
    char *wrapped = wrap_command(command);
    FILE *stream = real.popen(wrapped ? wrapped : command, mode);
    free(wrapped);
    return stream;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
