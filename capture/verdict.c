#include "capture/verdict.h"

#include <stddef.h>

const char *const expected_names[4] = {NULL, "run", "skip"};
const char *const outcome_names[4] = {"unknown", "executed", "skipped", "unknown"};
const char *const reason_names[8] = {NULL, "hint-not-ready", "hint-ignored", "runtime",
                                     "predication-off"};

uint8_t verdict_make(enum expected expected, enum outcome outcome, enum reason reason)
{
    bool differs = (expected == EXPECTED_SKIP && outcome == OUTCOME_EXECUTED) ||
                   (expected == EXPECTED_RUN && outcome == OUTCOME_SKIPPED);
    return verdict_pack(expected, outcome, differs ? reason : REASON_NONE);
}
