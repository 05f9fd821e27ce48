/* What Direct3D says that a script does. */
#pragma once

#include "tests/programs/random/script.h"

struct count {
    uint64_t samples, vertices, invocations;
};

struct model {
    uint64_t slots[SLOTS], cells[CELLS];
    uint32_t pixels[PIXELS], region;
    struct count queries[QUERIES], answers[QUERIES];
};

/* Prints the rows that the log should have: the script's number, command, outcome and value. */
void model_run(struct model *model, const struct script *script);
