/* What commands and queries cost once they are warm, and what skipped ones would have, from one
 * process's timed rows. Every row goes through basis_learn, in order, and then those that are
 * wanted through basis_time, in order too. docs/report.md has the method. */
#pragma once

#include "analyzer/model/forced_times.h"

struct row_time {
    double warm_ns;    /* the command's own time */
    double warm_up_ns; /* what was left out of that and of the query's */
    struct estimate query;

    /* For a hidden command: what skipping it saves, or would. */
    struct estimate saving;
    bool has_basis, has_ceiling;

    /* If an audit tells that, this has its doubt, and the ends of `saving` are 0. */
    bool is_measured;
    struct measured measured;
};

/* Where a call's rows are learned. */
struct basis_key {
    struct pace_key of;
    struct call_basis *found; /* starts as NULL, and is the caller's to free */
};

/* All zeroes is empty. */
struct basis {
    struct map parts;
    struct forced_times forced;
    uint64_t first_frame, regions;
    bool has_rows, has_frames; /* any row; rows in more than one frame */
    bool is_on_gpu;            /* and so shares no core with other threads */
    double timestamp_ns;       /* what one costs, or 0 if that is not known */
};

void basis_learn(struct basis *basis, struct basis_key *key, const struct row *row);
void basis_close(struct basis *basis);
struct row_time basis_time(struct basis *basis, struct basis_key *key, const struct row *row);
void basis_free(struct basis *basis);

/* Whether a time of `ns` is to be left out. `value` is that time in the unit of the series. */
bool basis_is_stall(const struct basis *basis, const struct series *series, double value,
                    double ns);

/* The range of a cost that was measured, with `typical` as the median of its kind. */
struct estimate basis_cost(const struct basis *basis, double ns, double typical, double queries);
