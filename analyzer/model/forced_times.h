/* What skipped draws would have taken, from those that --audit ran anyway in one process. Every
 * row goes through forced_times_learn, and then those that are wanted through forced_times_of.
 * docs/report.md has the method. */
#pragma once

#include "analyzer/model/rows.h"
#include "analyzer/model/series.h"

enum {
    FRAME_GROUPS = 8
};

/* A time with its doubt, in a form that adds up. The audited frames are dealt into groups, and each
 * deviation tells how far the time moves without one of them: a jackknife. */
struct measured {
    double ns;
    double slack; /* for what more frames would not tell */
    double deviations[FRAME_GROUPS];
};

void measured_add(struct measured *sum, const struct measured *other, double factor);

/* The 95% confidence interval. */
struct estimate measured_interval(const struct measured *measured);

/* `site` and `predicate` are any numbers that tell those apart. */
struct pace_key {
    uint64_t site, predicate;
    struct pace *found[2]; /* start as NULL */
};

/* All zeroes is empty. */
struct forced_times {
    struct map paces, frames;
    ARRAY(struct forced_draw) draws;
};

void forced_times_learn(struct forced_times *times, struct pace_key *key, const struct row *row);

/* A software driver `may_be_preempted`, by the threads that it shares its cores with. */
void forced_times_close(struct forced_times *times, bool may_be_preempted);

/* For a hidden command. Gives false if nothing like it was measured. */
bool forced_times_of(struct forced_times *times, struct pace_key *key, const struct row *row,
                     struct measured *saving);
void forced_times_free(struct forced_times *times);
