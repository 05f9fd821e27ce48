/* One execution of a closed recording: its interludes, and the memory that they read back into.
 * All of this runs under the queues' lock. */
#pragma once

#include "backend/d3d12/recording.h"

struct list_array {
    CommandList **items;
    size_t count, capacity;
};

struct execution {
    struct recording *recording;
    struct frame_stamp frame;
    uint32_t marker;

    size_t segment;    /* the next to be submitted or skipped */
    size_t interludes; /* how many have been recorded */
    size_t known;      /* how many of those the GPU is known to have run */
    bool previous_ran;
    bool failed; /* an interlude could not be recorded, so what is read back means nothing */
    uint64_t wait_start;

    const char **read_results;
    const char **span_results; /* NULL for a span in a skipped segment */
    uint64_t *region_waits;
    struct arena scratch[2], readback;
    ID3D12CommandAllocator *allocator;
    struct list_array lists;
};

struct execution *execution_create(struct recording *recording, struct frame_stamp frame,
                                   uint32_t marker);

/* Adds the next lists to submit. Gives false if it then needs a value from the GPU: once those
 * lists have run, call execution_resume and then this again. */
bool execution_advance(struct execution *execution, struct list_array *lists);
void execution_resume(struct execution *execution);

/* For when the runtime has been given all of it. */
void execution_release_hold(struct execution *execution);

/* Whether anything is left to do once the GPU has run it. */
bool execution_needs_gpu(const struct execution *execution);

/* Delivers its regions. `frequency` is that of the queue's timestamps. If the GPU has not finished,
 * their outcomes are unknown. */
void execution_deliver(const struct execution *execution, bool finished, uint64_t frequency);
void execution_free(struct execution *execution);
