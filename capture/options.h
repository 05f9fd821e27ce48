/* The options of a run. They reach the layer as PREDSCOPE_* variables, so the launcher and the
 * layer read them with the same code. */
#pragma once

#include <stddef.h>

#include "capture/rules.h"

enum predication {
    PREDICATION_EXACT,
    PREDICATION_NATIVE,
    PREDICATION_OFF,
    PREDICATION_COUNT
};
enum hints {
    HINTS_READY,
    HINTS_WAIT,
    HINTS_IGNORE,
    HINTS_DISTANCE,
    HINTS_COUNT
};

enum audit {
    AUDIT_OFF,
    AUDIT_PREDICATED,
    AUDIT_ALL,
    AUDIT_COUNT
};

enum {
    MILLION = 1000000
};

#define DEFAULT_AUDIT_RATE (MILLION / 16)
#define DEFAULT_AUDIT_RATE_TEXT "1/16"

/* docs/report.md gives the reason. */
#define DEFAULT_HINT_DISTANCE 16
#define DEFAULT_HINT_DISTANCE_TEXT "16"

extern const char *const predication_names[PREDICATION_COUNT];
extern const char *const hints_names[HINTS_COUNT];
extern const char *const audit_names[AUDIT_COUNT];

enum option_id {
    OPTION_OUTPUT,
    OPTION_PREDICATION,
    OPTION_HINTS,
    OPTION_HINT_DISTANCE,
    OPTION_TIMING,
    OPTION_AUDIT,
    OPTION_AUDIT_RATE,
    OPTION_AUDIT_SEED,
    OPTION_FAIL_ON,
    OPTION_BREAK,
    OPTION_SYMBOL_PATH,
    OPTION_COUNT
};

extern const char *const option_variables[OPTION_COUNT];

/* Set by the launcher: the processes of one run share a capture, and another run replaces it. */
#define RUN_VARIABLE "PREDSCOPE_RUN"
/* The run when there is no launcher. */
#define OWN_RUN_VARIABLE "PREDSCOPE_OWN_RUN"
/* The path of the predscope command, which a Windows process cannot work out. */
#define COMMAND_VARIABLE "PREDSCOPE_COMMAND"
#define OUTPUT_VARIABLE "PREDSCOPE_OUTPUT"
#define DEFAULT_OUTPUT "predscope.db"

/* What a child needs, whatever environment it is given: the options, and the three above. */
enum {
    PASSED_VARIABLE_COUNT = OPTION_COUNT + 3
};

const char *options_passed_variable(size_t index);

struct options {
    char *output;      /* owned; NULL for DEFAULT_OUTPUT */
    char *symbol_path; /* owned, or NULL */
    enum predication predication;
    enum hints hints;
    uint32_t hint_distance;
    bool timing;
    enum audit audit;
    uint32_t audit_rate, audit_seed; /* the rate is in frames per million */
    enum severity fail_on;
    enum severity break_severity;
    uint64_t break_rules; /* a bit for each enum rule */
};

/* The initializers of the defaults that are not zero. */
#define DEFAULT_OPTIONS \
    .hints = HINTS_DISTANCE, .hint_distance = DEFAULT_HINT_DISTANCE, \
    .audit_rate = DEFAULT_AUDIT_RATE

/* Sets one option from text. If it is wrong, says so under the name `label` and gives false. */
bool options_set(struct options *options, enum option_id id, const char *label, const char *value);

/* Once all are set: turns on what they imply. If two cannot go together, says so, turns one off and
 * gives false. */
bool options_reconcile(struct options *options);

/* Sets every option that has a variable, and reconciles them. `variable` is like os_variable. Gives
 * false if any was wrong. */
bool options_read_variables(struct options *options, char *(*variable)(const char *name));

bool options_break_on(const struct options *options, enum rule rule, enum severity severity);

/* The index of `value` among `names`. If there is none, lists them under `label` and gives -1. */
int options_choose(const char *label, const char *value, const char *const *names, int count);
