/* Runs one of the programs in conformance/ on its runtime, alone and with the exact backend. */
#pragma once

#include "base/memory.h"
#include "capture/commands.h"

enum grade {
    GRADE_CRASHED,
    GRADE_RIGHT,
    GRADE_WRONG,
    GRADE_LACKING,
    GRADE_COUNT
};
enum {
    ALONE,
    WITH_EXACT,
    SETTINGS
};

extern const char *const grade_names[GRADE_COUNT];

struct graded_case {
    char *name;
    enum grade grades[SETTINGS];
};

/* It owns its strings. */
struct checkup {
    enum api api;
    bool under_wine, is_software;
    const char *proton; /* borrowed: a folder of vkd3d-proton to test in place of Wine's own */
    char *obstacle;     /* what is missing and its cure; NULL if it ran */
    char *runtime, *driver;
    ARRAY(struct graded_case) cases;
};

void checkup_run(struct checkup *checkup);
void checkup_free(struct checkup *checkup);
size_t checkup_count(const struct checkup *checkup, int setting, enum grade grade);
