/* A program to start: its words, and the variables that it gets on top of ours. */
#pragma once

#include <sys/types.h>

#include "base/text.h"

/* All zeroes is empty. It owns its strings. */
struct command_line {
    ARRAY(char *) words;
    ARRAY(char *) variables; /* NAME=VALUE */
    bool is_wine;
};

void command_line_add(struct command_line *line, const char *word);
void command_line_set(struct command_line *line, const char *name, const char *value);
void command_line_free(struct command_line *line);

/* Starts it with no signals blocked. `output` replaces its stdout and `errors` its stderr, unless
 * they are -1. Gives -1 after saying why it could not. */
pid_t command_line_start(struct command_line *line, int output, int errors);

/* Likewise, and shows `task` as progress until it has ended. */
void command_line_run(struct command_line *line, int output, int errors, const char *task);

/* A status from waitpid as a shell would give it. */
int exit_status_of(int status);
