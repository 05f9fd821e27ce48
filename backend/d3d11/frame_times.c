#include "backend/d3d11/frame_times.h"

struct frame_part {
    struct frame_part *next;
    struct frame_time_record record;
    struct timer timer;
};

static struct frame_part *new_part(struct frame_times *times)
{
    struct frame_part *part = mem_zeroed(1, sizeof(*part));
    part->record = times->latest;
    times->count++;
    return part;
}

static void append(struct frame_times *times, struct frame_part *part)
{
    *(times->first ? &times->last->next : &times->first) = part;
    times->last = part;
}

void frame_times_start(struct frame_times *times, struct meter *meter, enum api api,
                       struct frame_stamp frame)
{
    if (times->open)
        return;
    times->latest = (struct frame_time_record){.frame = frame, .api = api};
    times->open = new_part(times);
    timer_start(meter, &times->open->timer);
}

void frame_times_stop(struct frame_times *times, struct meter *meter)
{
    if (!times->open)
        return;
    timer_stop(meter, &times->open->timer);
    append(times, times->open);
    times->open = NULL;
}

void frame_times_add_unused(struct frame_times *times, struct timer *timer)
{
    struct frame_part *part = new_part(times);
    part->record.unused_queries = 1;
    part->timer = *timer;
    *timer = (struct timer){0};
    append(times, part);
}

static void drop_first(struct frame_times *times, struct meter *meter)
{
    struct frame_part *part = times->first;
    times->first = part->next;
    times->count--;
    timer_free(meter, &part->timer);
    free(part);
}

void frame_times_deliver(struct frame_times *times, struct meter *meter, enum patience patience)
{
    uint64_t ns;
    while (times->first && timer_poll(meter, &times->first->timer, patience, &ns)) {
        struct frame_time_record *record = &times->first->record;
        *(record->unused_queries ? &record->unused_query_ns : &record->gpu_ns) = ns;
        record->timestamp_ns = meter->timestamp_cost.typical_ns;
        if (ns != UINT64_MAX)
            times->deliver(record);
        drop_first(times, meter);
    }
}

void frame_times_abandon(struct frame_times *times, struct meter *meter)
{
    if (times->open)
        append(times, times->open);
    times->open = NULL;
    while (times->first)
        drop_first(times, meter);
}
