#include "backend/d3d11/hints.h"

#include "base/memory.h"

struct moment timeline_end(struct timeline *timeline, bool is_hint)
{
    timeline->now.number++;
    if (is_hint)
        timeline->last_hint = timeline->now.number;
    return timeline->now;
}

struct hint_lead timeline_lead(const struct timeline *timeline, struct moment end)
{
    if (!end.number)
        return (struct hint_lead){BOUNDARY_UNKNOWN};
    return (struct hint_lead){end.number <= timeline->presented ? BOUNDARY_PRESENT
                              : end.number <= timeline->awaited ? BOUNDARY_WAIT
                                                                : BOUNDARY_NONE,
                              (uint32_t)min_u64(timeline->now.work - end.work, UINT32_MAX)};
}

bool timeline_has_fresh_hint(const struct timeline *timeline)
{
    return timeline->last_hint > max_u64(timeline->presented, timeline->awaited);
}

void timeline_note_copy(struct timeline *timeline, const void *resource)
{
    if (timeline_has_fresh_hint(timeline))
        map_put(&timeline->copies, (uintptr_t)resource, timeline->now.number);
}

void timeline_note_flush(struct timeline *timeline)
{
    timeline->flushed = timeline->now.number;
}

static void forget_copies(struct timeline *timeline)
{
    if (!timeline_has_fresh_hint(timeline))
        map_clear(&timeline->copies);
}

void timeline_note_present(struct timeline *timeline)
{
    timeline->presented = timeline->flushed = timeline->now.number;
    forget_copies(timeline);
}

/* A wait for earlier work says nothing of a later query. */
static void note_wait(struct timeline *timeline, uint64_t number)
{
    timeline->awaited = max_u64(timeline->awaited, number);
    forget_copies(timeline);
}

void timeline_note_read(struct timeline *timeline, const void *resource)
{
    note_wait(timeline, map_get(&timeline->copies, (uintptr_t)resource));
}

/* Nobody can wait for a query that was never submitted, so one look at it succeeds only by luck. */
void timeline_note_poll(struct timeline *timeline, struct moment end, bool may_flush, bool is_in)
{
    bool spins =
        timeline->unready.number == end.number && timeline->unready.work == timeline->now.work;
    if (!is_in)
        timeline->unready = (struct moment){end.number, timeline->now.work};
    else if (may_flush || spins || end.number <= timeline->flushed)
        note_wait(timeline, end.number);
}

void timeline_free(struct timeline *timeline)
{
    map_free(&timeline->copies);
}
