/* A recording's life, its segments and its state. */
#include "backend/d3d12/recording_data.h"

static void empty(struct recording *recording)
{
    struct gpu *gpu = recording->gpu;
    ARRAY_EACH(segment, &recording->segments) {
        if (segment->list && segment->list == recording->list && !segment->borrowed)
            gpu_release(gpu, segment->list);
        else if (segment->list && !segment->borrowed)
            gpu_return_list(gpu, recording->type, segment->list);
        free(segment->reads.items);
    }
    ARRAY_EACH(use, &recording->uses)
        ref_drop(use->buffer);
    ARRAY_EACH(heap, &recording->heaps)
        ref_drop(*heap);
    arena_free(gpu, &recording->device_memory);
    arena_free(gpu, &recording->timestamps);
    bindings_clear(&recording->bindings);
    map_clear(&recording->use_indices);
    recording->segments.count = recording->regions.count = recording->commands.count = 0;
    recording->extras.count = recording->reads.count = recording->steps.count = 0;
    recording->spans.count = recording->uses.count = recording->heaps.count = 0;
    recording->open_queries.count = recording->unfixed.count = 0;
    recording->timer_count = recording->all_settled_from = 0;
}

static void destroy(void *object)
{
    struct recording *recording = object;
    empty(recording);
    bindings_free(&recording->bindings, recording->gpu);
    map_free(&recording->use_indices);
    void *arrays[] = {
        recording->segments.items,     recording->regions.items, recording->commands.items,
        recording->extras.items,       recording->reads.items,   recording->steps.items,
        recording->spans.items,        recording->uses.items,    recording->heaps.items,
        recording->open_queries.items, recording->unfixed.items,
    };
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    ref_drop(recording->gpu);
    free(recording);
}

static void add_segment(struct recording *recording, CommandList *list, bool borrowed)
{
    *ARRAY_ADD(&recording->segments) = (struct segment){
        .list = list,
        .borrowed = borrowed,
        .gate = NONE,
        .first_step = recording->steps.count,
        .first_span = recording->spans.count,
    };
    recording->list = list;
    recording->applied_region = NONE;
    recording->unfixed.count = 0;
}

/* Our lists share the program's allocator, so their memory lives just as long as its own. */
static void add_own_segment(struct recording *recording)
{
    CommandList *list = gpu_take_list(recording->gpu, recording->type, recording->allocator);
    if (!list)
        recording->result = E_OUTOFMEMORY;
    add_segment(recording, list, false);
    recording->bindings_stale = true;
}

static void note_pipeline(struct recording *recording, ID3D12PipelineState *pipeline)
{
    if (pipeline)
        call_log_add(&recording->bindings.log, &(struct call){.slot = LIST_SLOT(SetPipelineState),
                                                              .words = {(uintptr_t)pipeline}});
}

struct recording *recording_begin(struct recording *used, struct gpu *gpu,
                                  D3D12_COMMAND_LIST_TYPE type, CommandList *list,
                                  ID3D12CommandAllocator *allocator, ID3D12PipelineState *pipeline)
{
    struct recording *recording = used;
    if (used && used->ref.count == 1) {
        empty(used);
    } else {
        ref_drop(used);
        recording = mem_zeroed(1, sizeof(*recording));
        ref_init(&recording->ref, destroy);
        recording->gpu = ref_take(gpu);
    }
    recording->type = type;
    recording->allocator = allocator;
    recording->result = S_OK;
    recording->region = recording->region_span = NONE;
    recording->bindings_stale = false;
    if (list)
        add_segment(recording, list, true);
    else
        add_own_segment(recording);
    note_pipeline(recording, pipeline);
    return recording;
}

static void end_segment(struct recording *recording)
{
    recording_stop_span(recording, &recording->region_span);
    recording_suspend_queries(recording);
    HRESULT result = recording->list ? REAL(recording->list)->Close(recording->list) : S_OK;
    if (SUCCEEDED(recording->result))
        recording->result = result;
}

void recording_cut(struct recording *recording)
{
    end_segment(recording);
    add_own_segment(recording);
    recording_resume_queries(recording);
}

HRESULT recording_close(struct recording *recording)
{
    end_segment(recording);
    add_segment(recording, NULL, false);
    for (uint32_t i = 0; i < recording->reads.count; i++) {
        struct buffer_read *read = &recording->reads.items[i];
        read->interlude = (uint32_t)min_u64(read->interlude, recording->segments.count - 1);
        *ARRAY_ADD(&recording->segments.items[read->interlude].reads) = i;
    }
    return recording->result;
}

bool recording_is_held(const struct recording *recording)
{
    return recording->holds > 0;
}

CommandList *recording_segment_for(struct recording *recording, int32_t gate)
{
    struct segment *segment = ARRAY_LAST(&recording->segments);
    if (segment->gate != gate && segment->has_work) {
        recording_cut(recording);
        segment = ARRAY_LAST(&recording->segments);
    }
    segment->gate = gate;
    segment->has_work = true;
    return segment->list;
}

CommandList *recording_list(struct recording *recording)
{
    return recording_segment_for(recording, NONE);
}

/* State goes straight on only while the open list has all that came before. Otherwise it waits for
 * a command that needs it. Nothing is lost if this segment is skipped: the next gets it all. */
static CommandList *list_for_state(struct recording *recording)
{
    if (recording->bindings_stale || ARRAY_LAST(&recording->segments)->gate != NONE) {
        recording->bindings_stale = true;
        return NULL;
    }
    return recording->list;
}

void recording_set_state(struct recording *recording, const struct call *call)
{
    enum {
        COMPACT_AT = 4096
    };
    struct call_log *log = &recording->bindings.log;
    call_log_add(log, call);
    if (log->calls.count % COMPACT_AT == 0)
        call_log_compact(log);
    if (list_for_state(recording))
        call_make(recording->list, call);
}

void recording_set_targets(struct recording *recording, UINT count,
                           const D3D12_CPU_DESCRIPTOR_HANDLE *colour, BOOL contiguous,
                           const D3D12_CPU_DESCRIPTOR_HANDLE *depth)
{
    bindings_note_targets(&recording->bindings, recording->gpu, count, colour, contiguous, depth);
    /* Not left for later, and never skipped: it may be the first call to name a texture. */
    CommandList *list = recording_list(recording);
    if (list)
        REAL(list)->OMSetRenderTargets(list, count, colour, contiguous, depth);
}

void recording_clear_state(struct recording *recording, ID3D12PipelineState *pipeline)
{
    bool native = recording->gpu->options->predication == PREDICATION_NATIVE;
    bindings_clear(&recording->bindings);
    note_pipeline(recording, pipeline);
    recording_stop_span(recording, &recording->region_span);
    recording->region = NONE;
    CommandList *list = recording_list(recording);
    /* vkd3d ignores ClearState, but a new list has no state on any runtime. */
    if (!native)
        recording_cut(recording);
    else if (list)
        REAL(list)->ClearState(list, pipeline);
}

struct buffer_use *recording_use(struct recording *recording, struct resource *buffer)
{
    uint64_t index = map_get(&recording->use_indices, (uintptr_t)buffer);
    if (index)
        return &recording->uses.items[index - 1];
    ARRAY_ADD(&recording->uses)->buffer = ref_take(buffer);
    map_put(&recording->use_indices, (uintptr_t)buffer, recording->uses.count);
    return ARRAY_LAST(&recording->uses);
}

static void write_timestamp(struct recording *recording, struct slice stamps, UINT which)
{
    REAL(recording->list)
        ->EndQuery(recording->list, stamps.page->object, D3D12_QUERY_TYPE_TIMESTAMP,
                   (UINT)(stamps.offset / 8) + which);
}

int32_t recording_start_span(struct recording *recording, uint32_t timer)
{
    struct slice stamps =
        arena_take(recording->gpu, &recording->timestamps, PAGE_TIMESTAMPS, 16, 8);
    if (!stamps.page || !recording->list)
        return NONE;
    *ARRAY_ADD(&recording->spans) = (struct span){stamps, timer};
    write_timestamp(recording, stamps, 0);
    return (int32_t)recording->spans.count - 1;
}

void recording_stop_span(struct recording *recording, int32_t *span)
{
    if (*span != NONE)
        write_timestamp(recording, recording->spans.items[*span].stamps, 1);
    *span = NONE;
}
