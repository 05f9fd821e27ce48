/* The frames whose commands a report lists one by one, when there are too many to list them all. */
#pragma once

#include "analyzer/model/report.h"

enum {
    PICKED_COMMANDS = 30000, /* in all, roughly */
    COMMANDS_PER_PICK = 5000
};

struct frame_pick {
    const struct group *row; /* of the table by frame */
    uint64_t frame;
};

struct frame_picks {
    struct frame_pick *items;
    size_t count, capacity;
};

/* The most wanted first: those that advice and messages name, then audited ones, then others from
 * all over the run. The caller frees `items`. */
struct frame_picks frame_picks_choose(const struct report *report);

/* Visits the frame's commands, in order. Gives false if a capture is damaged. */
bool frame_pick_scan(const struct profile *profile, struct frame_pick pick,
                     bool (*visit)(void *context, const struct row *row), void *context);
