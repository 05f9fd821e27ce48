#include "analyzer/launch/command_line.h"

#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/os.h"
#include "base/progress.h"

void command_line_add(struct command_line *line, const char *word)
{
    *ARRAY_ADD(&line->words) = mem_string(word);
}

void command_line_set(struct command_line *line, const char *name, const char *value)
{
    *ARRAY_ADD(&line->variables) = text_format("%s=%s", name, value);
}

void command_line_free(struct command_line *line)
{
    ARRAY_EACH(word, &line->words)
        free(*word);
    ARRAY_EACH(variable, &line->variables)
        free(*variable);
    ARRAY_FREE(&line->words);
    ARRAY_FREE(&line->variables);
}

static bool is_overridden(const struct command_line *line, const char *inherited)
{
    ARRAY_EACH(variable, &line->variables)
        if (strncmp(*variable, inherited, strcspn(*variable, "=") + 1) == 0)
            return true;
    return false;
}

/* The caller frees the array, not its strings. */
static char **environment_of(const struct command_line *line)
{
    ARRAY(char *) all = {0};
    for (char **inherited = environ; *inherited; inherited++)
        if (!is_overridden(line, *inherited))
            *ARRAY_ADD(&all) = *inherited;
    ARRAY_EACH(variable, &line->variables)
        *ARRAY_ADD(&all) = *variable;
    ARRAY_ADD(&all);
    return all.items;
}

pid_t command_line_start(struct command_line *line, int output, int errors)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (output >= 0)
        posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (errors >= 0)
        posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

    pid_t child;
    char **environment = environment_of(line);
    ARRAY_ADD(&line->words);
    line->words.count--;
    fflush(NULL);
    int error = posix_spawnp(&child, line->words.items[0], &actions, &attributes, line->words.items,
                             environment);
    if (error)
        os_complain("cannot run %s: %s", line->words.items[0], strerror(error));
    free(environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error ? -1 : child;
}

void command_line_run(struct command_line *line, int output, int errors, const char *task)
{
    pid_t child = command_line_start(line, output, errors);
    while (child > 0 && waitpid(child, NULL, WNOHANG) == 0) {
        progress_show(task, 0, NULL);
        os_sleep_us(10000);
    }
    progress_show(NULL, 0, NULL);
}

int exit_status_of(int status)
{
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}
