/* What --audit saw, besides the time that was saved. It points into the profile. */
#pragma once

#include "analyzer/model/sightings.h"
#include "analyzer/model/unpredicated.h"

struct audit_results {
    const struct process *sample; /* the first that ran with --audit, or NULL */
    uint64_t frames;              /* in which any draw was measured */
    struct map frames_by_process;
    struct misjudged_objects objects;
    struct unpredicated_callers unpredicated;
};

/* Gives false if a capture is damaged. Free it either way. */
bool audit_gather(struct audit_results *audit, const struct profile *profile,
                  const struct wrappers *wrappers);
void audit_free(struct audit_results *audit);
