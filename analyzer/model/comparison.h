/* Two reports, site by site. */
#pragma once

#include "analyzer/model/report.h"

/* Either is NULL for a site that the other capture lacks. */
struct site_pair {
    const struct group *before, *after;
};

struct comparison {
    const struct report *before, *after;
    ARRAY(struct site_pair) sites; /* the largest change in saved commands first */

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

/* Whether both were timed. If so, gives how much less GPU time the second's commands took. */
bool measured_saving(const struct tally *before, const struct tally *after, double *ns);

/* The result in one sentence, for the caller to free. */
char *comparison_verdict(const struct comparison *comparison);
