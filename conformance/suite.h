/* Runs cases, and prints what `predscope doctor` reads. Each line is a key, a tab and a value:
 *
 *     runtime NAME                 what is being tested
 *     gpu NAME, or software NAME   its driver
 *     case NAME                    for each case before any runs, so that a crash shows
 *     right, wrong or lacking NAME as each ends */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "conformance/trial.h"

enum result {
    WRONG,
    RIGHT,
    LACKING
};

struct suite_case {
    const char *name;
    enum result (*run)(void);
};

/* Tries each of an API's commands with `try_command`, and then runs the cases. `setting` is -1 for
 * no predicate; else its bit 0 says whether the value is non-zero, and bit 1 whether that skips.
 * Commands that `has_trial` denies are left out; NULL denies none. */
void suite_run(enum api api, bool (*has_trial)(enum command command),
               enum trace (*try_command)(enum command command, int setting),
               const struct suite_case *cases, size_t count);

void suite_print_driver(const char *name, bool is_software);

static inline enum result right_if(bool condition)
{
    return condition ? RIGHT : WRONG;
}

/* From elf/ or pe/. They print the runtime's line and the driver's. */
void describe_d3d12(void *device);
void describe_d3d11(void *device);
