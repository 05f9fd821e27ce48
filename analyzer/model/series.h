/* Timings of one thing, of which any may hold a stall. It keeps a fair sample of them, which is the
 * same for the same input. All zeroes is empty. */
#pragma once

#include "base/memory.h"

enum {
    UNUSUAL_FACTOR = 4,
    PREEMPTION_NS = 12000000 /* that a software driver may lose to other threads */
};

struct series {
    ARRAY(float) samples;
    uint64_t count;
    float largest[3]; /* of all, in falling order */

    /* After series_close. */
    double lower, median, upper; /* the quartiles */
    double usual_limit;          /* above which a value may be warm-up or a stall */
};

/* A figure, and the range that it is believed to lie in. */
struct estimate {
    double low, mid, high;
};

void series_add(struct series *series, double value);

/* Works out the figures, and frees the samples. */
void series_close(struct series *series);

/* Whether a value is far above the usual ones, and of a size that does not recur. One that
 * `may_be_preempted` counts as a stall even then. */
bool series_is_stall(const struct series *series, double value, bool may_be_preempted);

/* The value, or the median in place of a stall. */
static inline double series_steadied(const struct series *series, double value)
{
    return series_is_stall(series, value, false) ? series->median : value;
}

static inline void estimate_add(struct estimate *sum, struct estimate other)
{
    *sum = (struct estimate){sum->low + other.low, sum->mid + other.mid, sum->high + other.high};
}

static inline struct estimate estimate_scaled(struct estimate estimate, double factor)
{
    return (struct estimate){estimate.low * factor, estimate.mid * factor, estimate.high * factor};
}
