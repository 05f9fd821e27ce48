/* Turns the measures that an execution read back into audit records and times. It is for
 * delivery.c, which holds the lock of completion.c. */
#pragma once

#include "backend/d3d12/recording_data.h"
#include "backend/d3d12/submission.h"

struct audit_results {
    const struct execution *execution;
    uint64_t frequency;
};

/* Learns what a measure costs, and adds the times of the program's own draws to `timers`. */
void audit_read_times(const struct audit_results *results, uint64_t *timers);

/* The record has no flags if the form of the draw that ran was not measured. */
struct audit_record audit_of_draw(const struct audit_results *results,
                                  const struct audited_draw *draw, enum outcome outcome);
