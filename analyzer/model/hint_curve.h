/* The hidden work that hints would save on any GPU, by how far ahead that needs a query to end. */
#pragma once

#include "analyzer/model/tally.h"

enum {
    CURVE_POINTS = 7,
    CURVE_WHOLE_FRAME = CURVE_POINTS - 1 /* the point that only a Present or a wait satisfies */
};

extern const uint64_t curve_distances[CURVE_POINTS];

struct hidden_work {
    struct amounts work;
    double saving_ns;
    uint64_t estimated_commands;
};

/* All zeroes is empty. */
struct hint_curve {
    struct hidden_work points[CURVE_POINTS];
    struct hidden_work guaranteed; /* what the other predicates saved, in the same terms */
    uint64_t commands_without_distance;
};

void hint_curve_add_row(struct hint_curve *curve, const struct row *row,
                        const struct row_time *time);

/* A capture of version 1 has no distances. */
static inline bool hint_curve_is_known(const struct hint_curve *curve)
{
    return curve->points[0].work.of[MEASURE_COMMANDS] || !curve->commands_without_distance;
}

static inline bool hidden_work_has_time(const struct hidden_work *hidden)
{
    return hidden->estimated_commands == hidden->work.of[MEASURE_COMMANDS];
}
