/* Queries, and the copies and barriers by which their results reach a predicate. */
#include "backend/d3d12/recording_data.h"

static void keep_heap(struct recording *recording, struct query_heap *heap)
{
    ARRAY_EACH(kept, &recording->heaps)
        if (*kept == heap)
            return;
    *ARRAY_ADD(&recording->heaps) = ref_take(heap);
}

static struct open_query *find_open(const struct recording *recording,
                                    const struct query_heap *heap, uint32_t index)
{
    ARRAY_EACH(open, &recording->open_queries)
        if (!heap || (open->call.heap == heap && open->call.index == index))
            return open;
    return NULL;
}

const struct query_call *recording_open_query(const struct recording *recording,
                                              const struct query_heap *heap, uint32_t index)
{
    const struct open_query *open = find_open(recording, heap, index);
    return open ? &open->call : NULL;
}

static void start_piece(struct recording *recording, struct open_query *open)
{
    CommandList *list = recording->list;
    open->span =
        open->timer == NONE ? NONE : recording_start_span(recording, (uint32_t)open->timer);
    if (list)
        REAL(list)->BeginQuery(list, open->call.heap->object, open->call.type, open->call.index);
}

static void end_piece(struct recording *recording, struct open_query *open, bool is_last)
{
    CommandList *list = recording->list;
    if (list)
        REAL(list)->EndQuery(list, open->call.heap->object, open->call.type, open->call.index);
    recording_stop_span(recording, &open->span);
    *ARRAY_ADD(&recording->steps) = (struct step){
        .kind = is_last ? STEP_END : STEP_PIECE,
        .query = open->call,
        .follows_piece = open->follows_piece,
        .timer = open->timer,
    };
}

void recording_suspend_queries(struct recording *recording)
{
    ARRAY_EACH(open, &recording->open_queries) {
        end_piece(recording, open, false);
        open->follows_piece = true;
        open->call.heap->has_pieces = true;
    }
}

void recording_resume_queries(struct recording *recording)
{
    ARRAY_EACH(open, &recording->open_queries)
        start_piece(recording, open);
}

static bool awaits_fix(const struct recording *recording, const struct query_call *call)
{
    ARRAY_EACH(range, &recording->unfixed)
        if (range->heap == call->heap && call->index >= range->first && call->index < range->end)
            return true;
    return false;
}

/* Mesa 22's lavapipe crashes in a BeginQuery that follows root constants for a pipeline which the
 * list has not used yet. A cut must not bring that about, and a new list has no constants. */
static bool follows_unused_constants(const struct recording *recording,
                                     const struct query_call *call)
{
    const struct segment *segment = ARRAY_LAST(&recording->segments);
    return !segment->borrowed && !recording->bindings_stale &&
           (!segment->has_draw ||
            (call->type == D3D12_QUERY_TYPE_PIPELINE_STATISTICS && !segment->has_dispatch));
}

void recording_begin_query(struct recording *recording, const struct query_call *call)
{
    if (awaits_fix(recording, call) || follows_unused_constants(recording, call))
        recording_cut(recording);
    recording_list(recording);
    keep_heap(recording, call->heap);
    bool timed =
        recording->gpu->options->timing && call->heap->desc.Type == D3D12_QUERY_HEAP_TYPE_OCCLUSION;
    struct open_query *open = ARRAY_ADD(&recording->open_queries);
    *open = (struct open_query){.call = *call,
                                .timer = timed ? (int32_t)recording->timer_count++ : NONE};
    start_piece(recording, open);
}

void recording_end_query(struct recording *recording, const struct query_call *call)
{
    CommandList *list = recording_list(recording);
    struct open_query *open = find_open(recording, call->heap, call->index);
    if (open) {
        open->call.site = call->site;
        end_piece(recording, open, true);
        ARRAY_DROP(&recording->open_queries, open);
    } else if (list) {
        REAL(list)->EndQuery(list, call->heap->object, call->type, call->index);
    }
}

static bool is_unfixed(struct recording *recording, struct resource *buffer)
{
    return buffer && recording->unfixed.count &&
           recording_use(recording, buffer)->unfixed_until == next_interlude(recording);
}

static struct buffer_use *note_write(struct recording *recording, struct resource *buffer)
{
    struct buffer_use *use = recording_use(recording, buffer);
    use->settled_from = next_interlude(recording);
    use->writes++;
    return use;
}

static void note_unfixed(struct recording *recording, const struct query_call *first,
                         uint32_t count)
{
    ARRAY_EACH(range, &recording->unfixed) {
        if (range->heap == first->heap) {
            range->first = (uint32_t)min_u64(range->first, first->index);
            range->end = (uint32_t)max_u64(range->end, first->index + count);
            return;
        }
    }
    *ARRAY_ADD(&recording->unfixed) =
        (struct unfixed_range){first->heap, first->index, first->index + count};
}

void recording_resolve(struct recording *recording, const struct query_call *first, uint32_t count,
                       struct resource *target, uint64_t offset)
{
    bool is_range = first->type != D3D12_QUERY_TYPE_TIMESTAMP;
    bool fixable = recording->gpu->options->predication != PREDICATION_NATIVE && is_range &&
                   (first->type == D3D12_QUERY_TYPE_BINARY_OCCLUSION || first->heap->has_pieces);
    /* An earlier resolve's fix must not land on top of this one. */
    if (!fixable && is_unfixed(recording, target))
        recording_cut(recording);
    CommandList *list = recording_list(recording);
    if (list)
        REAL(list)->ResolveQueryData(list, first->heap->object, first->type, first->index, count,
                                     target->object, offset);

    struct buffer_use *use = note_write(recording, target);
    use->state = D3D12_RESOURCE_STATE_COPY_DEST;
    if (fixable) {
        use->needed = true;
        use->unfixed_until = next_interlude(recording);
        note_unfixed(recording, first, count);
    }
    if (is_range) {
        keep_heap(recording, first->heap);
        *ARRAY_ADD(&recording->steps) = (struct step){.kind = STEP_RESOLVE,
                                                      .query = *first,
                                                      .fixable = fixable,
                                                      .target = target,
                                                      .offset = offset,
                                                      .size = count};
    }
}

void recording_before_copy(struct recording *recording, struct resource *target,
                           struct resource *source)
{
    if (is_unfixed(recording, target) || is_unfixed(recording, source))
        recording_cut(recording);
}

void recording_after_copy(struct recording *recording, struct resource *target, uint64_t offset,
                          struct resource *source, uint64_t source_offset, uint64_t size)
{
    note_write(recording, target)->state = D3D12_RESOURCE_STATE_COPY_DEST;
    if (!source)
        return;
    recording_use(recording, source);
    *ARRAY_ADD(&recording->steps) = (struct step){.kind = STEP_COPY,
                                                  .target = target,
                                                  .offset = offset,
                                                  .source = source,
                                                  .source_offset = source_offset,
                                                  .size = size};
}

void recording_barriers(struct recording *recording, UINT count,
                        const D3D12_RESOURCE_BARRIER *barriers, struct resource *const *buffers)
{
    for (UINT i = 0; i < count; i++) {
        bool aliases = barriers[i].Type == D3D12_RESOURCE_BARRIER_TYPE_ALIASING;
        if ((aliases && recording->unfixed.count) || is_unfixed(recording, buffers[i]))
            recording_cut(recording);
    }
    CommandList *list = recording_list(recording);
    if (list)
        REAL(list)->ResourceBarrier(list, count, barriers);
    for (UINT i = 0; i < count; i++) {
        if (barriers[i].Type == D3D12_RESOURCE_BARRIER_TYPE_ALIASING)
            recording->all_settled_from = next_interlude(recording);
        else if (buffers[i])
            note_write(recording, buffers[i])->state = barriers[i].Transition.StateAfter;
    }
}
