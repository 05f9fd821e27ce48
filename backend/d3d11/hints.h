/* How far ahead of its use a hint's query ended, in the immediate context's order of execution.
 *
 * It follows the program's calls, not the GPU's speed, so runs give the same answer: but see
 * docs/report.md on a poll that succeeds by luck. A command counts whether or not it is skipped, so
 * every --hints gives the same distances. */
#pragma once

#include "base/map.h"
#include "capture/record.h"

/* When a query ended. All zeroes is never. */
struct moment {
    uint64_t number; /* among all Ends, from 1 */
    uint64_t work;   /* draws and dispatches before it */
};

/* All zeroes is a new context's. */
struct timeline {
    struct moment now;

    /* The number of the last End that is behind each of these. */
    uint64_t last_hint, presented, awaited, flushed;
    struct map copies; /* the same, for the last copy into each resource */

    struct moment unready; /* the End that the last poll was too early for, and the work by then */
};

static inline void timeline_add_work(struct timeline *timeline, uint64_t draws_and_dispatches)
{
    timeline->now.work += draws_and_dispatches;
}

struct moment timeline_end(struct timeline *timeline, bool is_hint);
struct hint_lead timeline_lead(const struct timeline *timeline, struct moment end);

/* Whether some hint has ended since the last boundary. Until one has, copies do not matter. */
bool timeline_has_fresh_hint(const struct timeline *timeline);

/* A resource is only a key, and is never used. */
void timeline_note_copy(struct timeline *timeline, const void *resource);
void timeline_note_flush(struct timeline *timeline);
void timeline_note_present(struct timeline *timeline);

/* The program's waits: a Map that reads and may block, and GetData. */
void timeline_note_read(struct timeline *timeline, const void *resource);
void timeline_note_poll(struct timeline *timeline, struct moment end, bool may_flush, bool is_in);

void timeline_free(struct timeline *timeline);
