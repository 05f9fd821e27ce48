/* Queries, and their resolves. A query that is open at a cut is split there. */
#include "backend/d3d12/recording_parts.h"

static struct query query_of(const struct recording *recording, const struct call *call)
{
    return (struct query){recording->gpu->host->query_heap(call->arguments[0].ptr),
                          call->arguments[1].u32, call->arguments[2].u32};
}

/* The pointer is good until the next heap is first used. */
static struct heap_use *use_heap(struct recording *recording, struct query_heap *heap)
{
    ARRAY_EACH(use, &recording->heaps)
        if (use->heap == heap)
            return use;
    *ARRAY_ADD(&recording->heaps) =
        (struct heap_use){ref_take(heap), .whole = mem_zeroed(heap->desc.Count / 8 + 1, 1)};
    return ARRAY_LAST(&recording->heaps);
}

static void start_part(struct recording *recording, struct open_query *open)
{
    CommandList *list = recording->now.list;
    open->span =
        open->timer == NONE ? NONE : recording_start_span(recording, (uint32_t)open->timer);
    if (list)
        REAL(list)->BeginQuery(list, open->query.heap->object, open->query.type, open->query.index);
}

static struct step *end_part(struct recording *recording, struct open_query *open)
{
    CommandList *list = recording->now.list;
    if (list)
        REAL(list)->EndQuery(list, open->query.heap->object, open->query.type, open->query.index);
    recording_stop_span(recording, &open->span);
    *ARRAY_ADD(&recording->steps) = (struct step){
        .kind = STEP_SPLIT,
        .query = open->query,
        .was_split = open->was_split,
        .timer = open->timer,
        .index = open->region,
        .draw_site = open->draw_site,
    };
    return ARRAY_LAST(&recording->steps);
}

void recording_suspend_queries(struct recording *recording)
{
    if (recording->now.queries_suspended)
        return;
    recording->now.queries_suspended = true;
    ARRAY_EACH(open, &recording->open_queries) {
        query_heap_split(open->query.heap, open->query.type);
        use_heap(recording, open->query.heap)->is_split = true;
        end_part(recording, open);
        open->was_split = true;
    }
    ARRAY_EACH(use, &recording->heaps)
        use->resolver = RESOLVED_BY_RUNTIME;
    recording->now.resolver = RESOLVED_BY_RUNTIME;
}

void recording_resume_queries(struct recording *recording)
{
    recording->now.queries_suspended = false;
    ARRAY_EACH(open, &recording->open_queries)
        start_part(recording, open);
}

void recording_finish_resolves(struct recording *recording, enum resolver resolver)
{
    if (resolver != RESOLVED_BY_RUNTIME)
        recording_cut(recording,
                      resolver == RESOLVED_BY_US ? CUT_FOR_RESULT : CUT_IN_CASE_OF_SPLIT);
}

/* There was no cut, so by the end of the segment the heap will hold other results. */
static void give_up_resolves(struct recording *recording, struct heap_use *use)
{
    for (size_t i = ARRAY_LAST(&recording->segments)->first_step; i < recording->steps.count; i++) {
        struct step *step = &recording->steps.items[i];
        step->is_superseded |= step->kind == STEP_RESOLVE && step->query.heap == use->heap;
    }
    use->end = 0;
}

/* A new list has no root constants until a command needs them. */
static bool follows_unused_constants(const struct recording *recording, D3D12_QUERY_TYPE type)
{
    const struct segment *segment = ARRAY_LAST(&recording->segments);
    return !segment->borrowed && !recording->now.bindings_stale &&
           (!segment->has_draw ||
            (type == D3D12_QUERY_TYPE_PIPELINE_STATISTICS && !segment->has_dispatch));
}

void recording_begin_query(struct recording *recording, const struct call *call)
{
    struct query query = query_of(recording, call);
    if (!query.heap) {
        recording_finish_resolves(recording, recording->now.resolver);
        recording_make(recording, recording_list(recording), call);
        recording->now.unknown_queries++;
        return;
    }
    struct heap_use *use = use_heap(recording, query.heap);
    use->whole[query.index / 8] &= ~(1 << query.index % 8);
    if (query.index >= use->first && query.index < use->end)
        recording_finish_resolves(recording, use->resolver);
    if (query.index >= use->first && query.index < use->end && use->resolver != RESOLVED_BY_RUNTIME)
        give_up_resolves(recording, use);
    if (recording->gpu->workarounds.queries_need_used_pipeline &&
        follows_unused_constants(recording, query.type))
        recording_cut(recording, CUT_FOR_DRIVER);
    /* The runtime may set a predicate with a dispatch, which the program has put before this. */
    if (query.type == D3D12_QUERY_TYPE_PIPELINE_STATISTICS && recording->now.region != NONE &&
        mode_of(recording) == PREDICATION_EXACT && gpu_latches_64_bits(recording->gpu))
        recording_predicate_exactly(recording);
    recording_list(recording);

    bool timed =
        recording->gpu->options->timing && query.heap->desc.Type == D3D12_QUERY_HEAP_TYPE_OCCLUSION;
    struct open_query *open = ARRAY_ADD(&recording->open_queries);
    *open = (struct open_query){
        .query = query, .timer = timed ? (int32_t)recording->timer_count++ : NONE, .region = NONE};
    start_part(recording, open);
}

void recording_end_query(struct recording *recording, const struct call *call)
{
    struct query query = query_of(recording, call);
    CommandList *list = recording_list(recording);
    ARRAY_EACH(open, &recording->open_queries) {
        if (open->query.heap == query.heap && open->query.index == query.index) {
            struct step *step = end_part(recording, open);
            step->kind = STEP_END;
            step->site = call->site;
            use_heap(recording, query.heap)->whole[query.index / 8] |= !open->was_split
                                                                       << query.index % 8;
            ARRAY_DROP(&recording->open_queries, open);
            return;
        }
    }
    recording->now.unknown_queries -=
        !query.heap && recording->now.unknown_queries && query.type != D3D12_QUERY_TYPE_TIMESTAMP;
    recording_make(recording, list, call);
}

static enum resolver resolver_for(struct recording *recording, struct query first, uint32_t count)
{
    const struct gpu *gpu = recording->gpu;
    if (!first.heap || first.type == D3D12_QUERY_TYPE_TIMESTAMP || !count ||
        !recording_may_cut(recording, CUT_FOR_RESULT))
        return RESOLVED_BY_RUNTIME;
    if (first.type == D3D12_QUERY_TYPE_BINARY_OCCLUSION &&
        gpu->behaviour.counts_binary_occlusion == FINDING_YES &&
        gpu->options->predication != PREDICATION_NATIVE)
        return RESOLVED_BY_US;
    const uint8_t *whole = use_heap(recording, first.heap)->whole;
    for (uint32_t i = first.index; i < first.index + count; i++)
        if (!(whole[i / 8] >> i % 8 & 1))
            return first.heap->carry ? RESOLVED_BY_US : RESOLVED_UNLESS_SPLIT;
    return RESOLVED_BY_RUNTIME;
}

static void note_resolve_of_ours(struct recording *recording, const struct step *step)
{
    struct buffer_use *target = recording_use(recording, step->target);
    if (target->resolving_until != next_boundary(recording))
        target->resolver = RESOLVED_BY_RUNTIME;
    target->resolving_until = next_boundary(recording);
    target->resolver = max_u64(target->resolver, step->resolver);
    target->needed |= step->resolver == RESOLVED_BY_US;

    struct heap_use *heap = use_heap(recording, step->query.heap);
    bool is_first = heap->resolver == RESOLVED_BY_RUNTIME;
    heap->first = (uint32_t)min_u64(is_first ? UINT32_MAX : heap->first, step->query.index);
    heap->end = (uint32_t)max_u64(is_first ? 0 : heap->end, step->query.index + step->size);
    heap->resolver = max_u64(heap->resolver, step->resolver);
    recording->now.resolver = max_u64(recording->now.resolver, step->resolver);
}

void recording_resolve(struct recording *recording, const struct call *call)
{
    struct step step = {
        .kind = STEP_RESOLVE,
        .query = query_of(recording, call),
        .size = call->arguments[3].u32,
        .target = recording->gpu->host->resource(recording->gpu, call_data(call, 4)),
        .offset = call->arguments[5].u64,
    };
    if (!step.target) {
        recording_make(recording, recording_list(recording), call);
        return;
    }
    /* Leaving a round trip's segment may split a query, so that comes before the choice. */
    recording_list(recording);
    step.resolver = resolver_for(recording, step.query, (uint32_t)step.size);
    /* An earlier resolve of ours must not land on top of the runtime's. */
    const struct buffer_use *use = recording_find_use(recording, step.target);
    if (step.resolver != RESOLVED_BY_US && use && use->resolver == RESOLVED_BY_US)
        recording_before_use(recording, step.target);
    recording_before_write(recording, step.target);

    CommandList *list = recording_unpredicated_list(recording);
    if (step.resolver != RESOLVED_BY_US)
        recording_make(recording, list, call);
    recording_note_work(recording, call);
    recording_note_write(recording, step.target);
    if (step.resolver != RESOLVED_BY_RUNTIME)
        note_resolve_of_ours(recording, &step);
    if (step.query.heap)
        use_heap(recording, step.query.heap);
    else
        step = (struct step){STEP_COPY, .target = step.target, .size = UINT64_MAX};
    step_spread_stream_statistics(&step);
    *ARRAY_ADD(&recording->steps) = step;
}
