/* What a skipped command would have cost, judged by timed runs of the same site. */
#pragma once

#include "analyzer/model/rows.h"

/* All zeroes has no runs. The first run is kept apart, since it often pays for compiling shaders.
 */
struct basis {
    uint64_t runs;
    double first_ns, first_amount;
    double later_ns, later_amount;
};

void basis_add(struct basis *basis, const struct row *row);

/* Prefers the runs under the same predicate to the rest of the site's. Negative if there are none.
 */
double basis_estimate(const struct basis *same_predicate, const struct basis *same_site,
                      uint64_t amount);
