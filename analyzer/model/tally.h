/* Sums of work, by what became of it. Every command is in exactly one cell, so the parts of any
 * table add up to its total. */
#pragma once

#include "analyzer/model/basis.h"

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

    /* Without warm-up: see struct row_time. The saving is of the saved work that has a basis. */
    double warm_ns, warm_up_ns;
    struct estimate query_cost, saving[EITHER];
    uint64_t estimated_commands, commands_with_ceiling;
    uint64_t queries;    /* that the cost is of */
    double late_hint_ns; /* what the hints that were late would have saved */

    /* With --audit: the part of the saving that is measured, whose doubt is kept here alone. */
    struct measured measured;
    uint64_t measured_commands, audited_draws, forced_draws;
    uint64_t unforced_draws; /* skipped in a sampled frame, and left so */
    bool has_audit;          /* any of its processes had */
};

enum fate fate_of(unsigned verdict);

void amounts_add_row(struct amounts *amounts, const struct row *row);
void amounts_add(struct amounts *sum, const struct amounts *other);

void tally_add_row(struct tally *tally, const struct row *row, const struct row_time *time);
void tally_add(struct tally *tally, const struct tally *other);

/* `kind` may be EITHER, and `fate` FATE_COUNT for all. */
struct amounts tally_amounts(const struct tally *tally, int kind, enum fate fate);
uint64_t tally_commands(const struct tally *tally, enum fate fate);

/* Commands that a predicate said to skip. */
uint64_t tally_hidden_commands(const struct tally *tally);

/* Hints that a guarantee would have made skip. */
struct amounts tally_missed_by_hints(const struct tally *tally);
