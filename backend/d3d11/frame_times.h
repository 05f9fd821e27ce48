/* With --timing, the GPU time that belongs to no region: each frame's as a whole, and that of
 * predicates that gate nothing. A frame is timed in parts, from a command to the next point at
 * which the GPU may run dry, so that waits for the CPU are mostly left out. */
#pragma once

#include "backend/d3d11/meter.h"

/* All zeroes is empty. */
struct frame_times {
    struct frame_part *first, *last, *open;
    struct frame_time_record latest; /* the frame and API of the last command */
    atomic_size_t count;             /* of parts, the open one included */
    void (*deliver)(const struct frame_time_record *record);
};

/* Before each command, and before each wait, submission and Present. */
void frame_times_start(struct frame_times *times, struct meter *meter, enum api api,
                       struct frame_stamp frame);
void frame_times_stop(struct frame_times *times, struct meter *meter);

/* Takes over the timer of a query whose result was never used. */
void frame_times_add_unused(struct frame_times *times, struct timer *timer);

void frame_times_deliver(struct frame_times *times, struct meter *meter, enum patience patience);

/* Drops what is pending, and makes no call on the context. */
void frame_times_abandon(struct frame_times *times, struct meter *meter);
