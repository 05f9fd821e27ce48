/* Two reports, caller by caller and per frame. */
#pragma once

#include "analyzer/model/report.h"

/* A tally's figures for one frame. Times are without warm-up. */
struct per_frame {
    double commands, missed, saved[MEASURE_COUNT];
    double gpu_ns, query_ns;
    bool is_timed;
};

/* Either group is NULL for a site that the other capture lacks. */
struct site_pair {
    const struct group *before, *after;
    struct per_frame was, is;
};

/* The largest change in saved commands first. */
struct site_pairs {
    struct site_pair *items;
    size_t count, capacity;
};

/* How the runs themselves differ, as bits. */
enum difference {
    DIFFERENT_LENGTH,
    DIFFERENT_PROGRAM,
    DIFFERENT_DRIVER,
    DIFFERENT_MODE,
    DIFFERENT_FRAMES, /* presents in one, submissions in the other */
    DIFFERENCES
};

extern const char *const difference_names[DIFFERENCES];

struct comparison {
    const struct report *before, *after;
    struct site_pairs pairs[BY_SITE + 1]; /* by caller, and by site */

    /* Several programs are judged one by one, and these hold a frame of each. */
    struct per_frame was, is;
    uint64_t frames_before, frames_after;
    unsigned differences;

    /* The measure whose saved work fell by the largest share, and that share in percent. */
    int worst_measure;
    double worst_loss;
    bool regressed;
};

/* `measure` is the one to judge by, or -1 for all. A loss above `max_loss` percent is a regression.
 */
void comparison_make(struct comparison *comparison, const struct report *before,
                     const struct report *after, int measure, double max_loss);
void comparison_free(struct comparison *comparison);

/* A site's tally, or an empty one for NULL. */
const struct tally *tally_or_none(const struct group *site);

/* Whether both were timed. If so, gives how much less GPU time the second's commands took, warm-up
 * and all, had the first run as many frames. */
bool measured_saving(const struct comparison *comparison, const struct tally *before,
                     const struct tally *after, double *ns);
