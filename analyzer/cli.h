/* What the subcommands share: their table and their arguments. */
#pragma once

#include <stdio.h>

#include "base/os.h"

#define SUPPRESSIONS_VARIABLE "PREDSCOPE_SUPPRESSIONS"

enum {
    EXIT_FINDINGS = 1,
    EXIT_USAGE = 2
};

/* An option, as --name, --name=VALUE or --name VALUE. A list of them ends with a NULL name. */
struct flag {
    const char *name;
    char letter; /* or 0 */
    /* NULL if it takes none. One that ends in ",..." may be repeated, and "[=NAME]" left out. */
    const char *value_name;
    const char *help;
};

enum {
    MAX_FLAGS = 16
};

struct arguments {
    const char
        *values[MAX_FLAGS]; /* by the flag's index; NULL if not given, "1" for one with no value */
    char **operands;
    int count;
    struct text lists[MAX_FLAGS];
};

struct subcommand {
    const char *name, *operands;
    const char *summary; /* NULL hides it */
    const char *details;
    const struct flag *flags;
    int min_operands, max_operands;
    bool takes_program; /* options end at the first operand */
    int (*run)(const struct arguments *arguments);
};

enum {
    ANY_NUMBER = 1 << 30
};

extern const struct subcommand run_command, report_command, check_command, log_command,
    diff_command, export_command, rules_command, doctor_command, demo_command, write_command,
    await_command;

/* Parses the arguments after the subcommand's name, and runs it. */
int cli_dispatch(const struct subcommand *command, int count, char **words);

/* These take NULL for an option that was not given, and then leave `out` alone. If the value is
 * wrong they say so and give false. */
bool cli_choice(const char *label, const char *value, const char *const *names, int count,
                int *out);
bool cli_number(const char *label, const char *value, uint64_t *out);

/* --format, or else the one of `names` that the output's ending implies. */
bool cli_format(const char *value, const char *path, const char *const *names, int count, int *out);

/* NULL if neither says anything. */
const char *cli_value_or_variable(const char *value, const char *variable);

/* A word as a shell would need it typed, for the caller to free. */
char *cli_shell_word(const char *word);
