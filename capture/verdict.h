/* What should have become of a command, what did, and why the two differ, packed into the byte
 * that journals and captures store. views.sql unpacks the same bits. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum expected {
    EXPECTED_UNKNOWN,
    EXPECTED_RUN,
    EXPECTED_SKIP
};
enum outcome {
    OUTCOME_UNKNOWN,
    OUTCOME_EXECUTED,
    OUTCOME_SKIPPED
};
enum reason {
    REASON_NONE,
    REASON_HINT_NOT_READY,
    REASON_HINT_IGNORED,
    REASON_RUNTIME,
    REASON_PREDICATION_OFF
};

/* Marks the first command after a SetPredication. */
enum {
    VERDICT_OPENS_REGION = 1
};

/* Any two or three bits may index these. NULL stands for SQL's NULL. */
extern const char *const expected_names[4];
extern const char *const outcome_names[4];
extern const char *const reason_names[8];

static inline enum expected expected_from(uint64_t value, bool skip_if_nonzero)
{
    return (value != 0) == skip_if_nonzero ? EXPECTED_SKIP : EXPECTED_RUN;
}

static inline uint8_t verdict_pack(enum expected expected, enum outcome outcome, enum reason reason)
{
    return (uint8_t)(expected << 1 | outcome << 3 | reason << 5);
}

/* `reason` is kept only where the outcome is known to differ from what was expected. */
uint8_t verdict_make(enum expected expected, enum outcome outcome, enum reason reason);

static inline enum expected verdict_expected(unsigned verdict)
{
    return (enum expected)(verdict >> 1 & 3);
}

static inline enum outcome verdict_outcome(unsigned verdict)
{
    return (enum outcome)(verdict >> 3 & 3);
}

static inline enum reason verdict_reason(unsigned verdict)
{
    return (enum reason)(verdict >> 5 & 7);
}

static inline bool verdict_is_possible(int64_t verdict)
{
    return verdict >= 0 && verdict >> 5 <= REASON_PREDICATION_OFF &&
           verdict_expected((unsigned)verdict) <= EXPECTED_SKIP &&
           verdict_outcome((unsigned)verdict) <= OUTCOME_SKIPPED;
}
