/* Turns the measures that an execution read back into audit records and times. It is for
 * delivery.c, which holds the lock of completion.c. */
#pragma once

#include "backend/d3d12/recording_data.h"
#include "backend/d3d12/submission.h"

struct audit_results {
    const struct execution *execution;
    uint64_t frequency;
    uint64_t *timers; /* the recording's */
};

/* This comes first, since it tells what to take out of the rest. */
void audit_read_empty_measures(const struct audit_results *results);

/* Adds the draw's time to its region's and its list's, unless it was forced. The record has no
 * flags if the form that ran was not measured. */
struct audit_record audit_take_draw(const struct audit_results *results,
                                    const struct audited_draw *draw, enum outcome outcome);
