/* A recording's segments, and the cuts between them. */
#include "backend/d3d12/recording_parts.h"

/* Our lists share the program's allocator, so their memory lives just as long as its own. */
void recording_add_segment(struct recording *recording, CommandList *program_list)
{
    struct recorder *now = &recording->now;
    now->list = program_list ? program_list
                             : gpu_take_list(recording->gpu, recording->type, recording->allocator);
    *ARRAY_ADD(&recording->segments) = (struct segment){
        .list = now->list,
        .borrowed = program_list,
        .round_trip = NONE,
        .first_step = recording->steps.count,
        .first_span = recording->spans.count,
        .first_measure = recording->measures.count,
    };
    now->bindings_stale = !program_list;
    now->applied_region = NONE;
    now->stops_reads = now->has_unordered_write = false;
    now->is_drawing = FINDING_NO;
    if (now->list)
        bindings_apply_ambient(&recording->bindings, now->list);
    else
        recording->result = E_OUTOFMEMORY;
}

void recording_end_segment(struct recording *recording)
{
    CommandList *list = recording->now.list;
    recording_stop_span(recording, &recording->now.region_span);
    recording_suspend_queries(recording);
    recording_stop_span(recording, &recording->now.list_span);
    recording_end_pending_reads(recording);
    HRESULT result = list ? REAL(list)->Close(list) : S_OK;
    if (SUCCEEDED(recording->result))
        recording->result = result;
    recording->now.list = NULL;
}

static enum cut_verdict verdict_for(const struct recording *recording, enum cut_reason reason)
{
    const struct recorder *now = &recording->now;
    const struct cut_facts facts = {
        .pass = now->pass,
        .has_unknown_query = now->unknown_queries,
        .has_lost_predicate = now->region != NONE && now->applied_region == now->region &&
                              current_read(recording)->is_lost,
        .in_runtime_bundle = now->in_runtime_bundle,
        .device_predicates = recording->gpu->predicates,
        .device_splits_queries =
            recording->gpu->splits_queries || recording->gpu->options->audit != AUDIT_OFF,
    };
    return cut_verdict(facts, reason);
}

bool recording_may_cut(const struct recording *recording, enum cut_reason reason)
{
    return verdict_for(recording, reason) == CUT_ALLOWED;
}

bool recording_cut(struct recording *recording, enum cut_reason reason)
{
    enum cut_verdict verdict = verdict_for(recording, reason);
    if (verdict == CUT_NOT_YET)
        recording->missed_cuts |= 1U << reason;
    if (verdict != CUT_ALLOWED)
        return false;
    recording_end_segment(recording);
    recording_add_segment(recording, NULL);
    recording_resume_queries(recording);
    return true;
}

/* A segment with a round trip holds no pass and no BeginQuery, so it can always be left. */
CommandList *recording_segment_for(struct recording *recording, int32_t round_trip)
{
    struct segment *segment = ARRAY_LAST(&recording->segments);
    if (segment->round_trip != round_trip && segment->has_work) {
        recording_cut(recording, CUT_FOR_ROUND_TRIP);
        segment = ARRAY_LAST(&recording->segments);
    }
    segment->round_trip = round_trip;
    segment->has_work = true;
    return segment->list;
}

void recording_make(const struct recording *recording, CommandList *list, const struct call *call)
{
    if (list && !recording->now.in_runtime_bundle)
        call_make(list, call);
}

void recording_apply_bindings(struct recording *recording, CommandList *list, bool for_compute)
{
    struct recorder *now = &recording->now;
    if (list && (now->bindings_stale || (now->compute_stale && for_compute)))
        bindings_apply(&recording->bindings, list, for_compute);
    if (list && now->bindings_stale)
        bindings_apply_targets(&recording->bindings, recording->gpu, list);
    now->compute_stale |= now->bindings_stale;
    now->bindings_stale = false;
    now->compute_stale &= !for_compute;
}

static void write_timestamp(CommandList *list, struct slice stamps, UINT which)
{
    REAL(list)->EndQuery(list, stamps.page->object, D3D12_QUERY_TYPE_TIMESTAMP,
                         (UINT)(stamps.offset / 8) + which);
}

int32_t recording_start_span(struct recording *recording, uint32_t timer)
{
    struct slice stamps =
        arena_take(recording->gpu, &recording->timestamps, PAGE_TIMESTAMPS, 16, 8);
    if (!stamps.page || !recording->now.list)
        return NONE;
    *ARRAY_ADD(&recording->spans) = (struct span){stamps, timer, ++recording->now.timestamps};
    write_timestamp(recording->now.list, stamps, 0);
    return (int32_t)recording->spans.count - 1;
}

void recording_stop_span(struct recording *recording, int32_t *span)
{
    if (*span == NONE)
        return;
    struct span *stopped = &recording->spans.items[*span];
    write_timestamp(recording->now.list, stopped->stamps, 1);
    stopped->timestamps = ++recording->now.timestamps - stopped->timestamps;
    *span = NONE;
}

void recording_time_nothing(struct recording *recording)
{
    recording_stop_span(recording, &(int32_t){recording_start_span(recording, TIMER_EMPTY)});
}

void recording_give_region_timer(struct recording *recording)
{
    struct region *region = current_region(recording);
    if (region->timer == NONE)
        region->timer = (int32_t)recording->timer_count++;
}
