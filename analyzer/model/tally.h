/* Sums of work, by what became of it. Every command is in exactly one cell, so the parts of any
 * table add up to its total. */
#pragma once

#include "analyzer/model/rows.h"

enum fate {
    FATE_SAVED,
    FATE_MISSED,
    FATE_NEEDED,
    FATE_WRONGLY_SKIPPED,
    FATE_UNKNOWN,
    FATE_COUNT
};

extern const char *const fate_names[FATE_COUNT];

/* The things that work is counted in: enum unit, and then commands. */
enum {
    MEASURE_COMMANDS = UNIT_COUNT,
    MEASURE_COUNT
};

extern const char *const measure_names[MEASURE_COUNT];

struct amounts {
    uint64_t of[MEASURE_COUNT];
    uint64_t gpu_ns;
};

enum {
    GUARANTEED,
    HINT,
    EITHER
};
enum {
    REASON_COUNT = REASON_PREDICATION_OFF + 1
};

struct tally {
    struct amounts work[EITHER][FATE_COUNT];
    struct amounts missed[REASON_COUNT];
    uint64_t regions, timed_commands, query_ns, wait_ns;

    /* Of saved work: what it would have cost, where there is a basis, less what skipping cost. */
    double saved_ns[EITHER];
    uint64_t estimated_commands;
};

enum fate fate_of(unsigned verdict);

/* `estimate_ns` is what a saved command would have cost, or negative if there is no basis. */
void tally_add_row(struct tally *tally, const struct row *row, double estimate_ns);
void tally_add(struct tally *tally, const struct tally *other);

/* `kind` may be EITHER, and `fate` FATE_COUNT for all. */
struct amounts tally_amounts(const struct tally *tally, int kind, enum fate fate);
uint64_t tally_commands(const struct tally *tally, enum fate fate);

/* Hints that a guarantee would have made skip. */
struct amounts tally_missed_by_hints(const struct tally *tally);

/* Whether there is an estimate of the time saved: it was timed, and some of what was saved, if
 * anything was, has a basis. */
bool tally_has_estimate(const struct tally *tally);
double tally_saved_ns(const struct tally *tally);
double tally_net_ns(const struct tally *tally);
