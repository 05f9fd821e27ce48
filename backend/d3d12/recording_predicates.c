/* The program's predicates, and what the runtime is told to predicate on in their place. */
#include "backend/d3d12/batch.h"
#include "backend/d3d12/recording_parts.h"

static uint64_t changes_to(const struct recording *recording, const struct resource *buffer)
{
    return recording_find_use(recording, buffer)->changes + recording->now.changes;
}

bool recording_predicate_changed(const struct recording *recording)
{
    const struct region *region = current_region(recording);
    return changes_to(recording, region->buffer) != region->changes_at_start;
}

void recording_unset_predicate(struct recording *recording, CommandList *list)
{
    if (list && recording->now.applied_region != NONE)
        REAL(list)->SetPredication(list, NULL, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    recording->now.applied_region = NONE;
}

CommandList *recording_list(struct recording *recording)
{
    struct recorder *now = &recording->now;
    CommandList *list = recording_segment_for(recording, NONE);
    if (now->applied_region != now->region)
        recording_unset_predicate(recording, list);
    if (now->is_drawing == FINDING_YES)
        now->is_drawing = FINDING_UNMEASURED;
    return list;
}

/* A predicate whose value is lost could not be set again, so that one stays. */
CommandList *recording_bare_list(struct recording *recording)
{
    CommandList *list = recording_list(recording);
    if (recording->now.applied_region != NONE && !current_read(recording)->is_lost)
        recording_unset_predicate(recording, list);
    return list;
}

/* A runtime that moves a predicate's read does it with a dispatch, which is counted if it stays. */
static bool would_count_predicate(const struct recording *recording)
{
    bool counts = false;
    ARRAY_EACH(open, &recording->open_queries)
        counts |= open->query.type == D3D12_QUERY_TYPE_PIPELINE_STATISTICS;
    return counts && recording->gpu->behaviour.moves_reads == FINDING_YES;
}

CommandList *recording_unpredicated_list(struct recording *recording)
{
    return mode_of(recording) == PREDICATION_NATIVE || would_count_predicate(recording)
               ? recording_list(recording)
               : recording_bare_list(recording);
}

static bool read_would_move(const struct recording *recording)
{
    return recording->gpu->behaviour.moves_reads == FINDING_YES &&
           recording->now.has_unordered_write &&
           current_read(recording)->boundary == next_boundary(recording);
}

static void stop_moved_read(struct recording *recording, CommandList *list)
{
    struct slice any = arena_take(recording->gpu, &recording->device_memory, PAGE_DEVICE, 8, 8);
    if (any.page && recording->type != D3D12_COMMAND_LIST_TYPE_COPY)
        buffer_stop_moved_reads(list, any.page->object, device_memory_state(recording));
    recording->now.has_unordered_write = false;
}

static void set_with_operation(struct recording *recording, CommandList *list,
                               struct binding binding, D3D12_PREDICATION_OP operation)
{
    struct region *region = current_region(recording);
    if (!binding.buffer) {
        binding = (struct binding){region->buffer->object, region->offset};
        current_read(recording)->is_handed = true;
        if (read_would_move(recording) && mode_of(recording) == PREDICATION_NATIVE)
            region->may_be_stale = !recording->now.stops_reads;
        else if (read_would_move(recording) && list)
            stop_moved_read(recording, list);
    }
    if (list)
        REAL(list)->SetPredication(list, binding.buffer, binding.offset, operation);
    recording->now.applied_region = recording->now.region;
}

static void set_predicate(struct recording *recording, CommandList *list, struct binding binding,
                          bool exactly)
{
    set_with_operation(recording, list, binding, current_region(recording)->operation);
    recording->now.applied_exactly = exactly;
}

void recording_predicate_inversely(struct recording *recording, struct binding binding)
{
    set_with_operation(recording, recording->now.list, binding,
                       current_region(recording)->operation == D3D12_PREDICATION_OP_EQUAL_ZERO
                           ? D3D12_PREDICATION_OP_NOT_EQUAL_ZERO
                           : D3D12_PREDICATION_OP_EQUAL_ZERO);
}

void recording_latch_now(struct recording *recording, const struct buffer_read *read)
{
    const struct recorder *now = &recording->now;
    if (now->region != NONE && current_read(recording) == read &&
        now->applied_region != now->region && mode_of(recording) != PREDICATION_OFF)
        set_predicate(recording, now->list, (struct binding){0}, false);
}

void recording_set_predication(struct recording *recording, const struct call *call)
{
    struct recorder *now = &recording->now;
    struct gpu *gpu = recording->gpu;
    struct resource *buffer = gpu->host->resource(gpu, call->arguments[0].ptr);
    recording_stop_span(recording, &now->region_span);
    now->region = NONE;
    if (buffer) {
        if (!gpu->predicates)
            gpu->predicates = true;
        origins_expect_predicate(buffer, call->arguments[1].u64);
        int32_t read = recording_read(recording, buffer, call->arguments[1].u64, 8, true);
        now->region = (int32_t)recording->regions.count;
        *ARRAY_ADD(&recording->regions) = (struct region){
            .buffer = buffer,
            .offset = call->arguments[1].u64,
            .operation = call->arguments[2].u32,
            .object = call->object,
            .site = call->site,
            .read = read,
            .timer = NONE,
            .first_command = recording->commands.count,
            .first_step = recording->steps.count,
            .changes_at_start = changes_to(recording, buffer),
        };
    }
    /* In the other modes it waits for a command that the runtime can gate. */
    if (mode_of(recording) != PREDICATION_NATIVE)
        return;
    if (buffer && now->stops_reads && now->is_drawing == FINDING_YES)
        now->is_drawing = FINDING_UNMEASURED;
    if (buffer)
        set_predicate(recording, now->list, (struct binding){0}, false);
    else
        recording_unset_predicate(recording, now->list);
}

bool recording_is_predicated(const struct recording *recording)
{
    return recording->now.region != NONE;
}

bool recording_repeats_predication(struct recording *recording, const struct call *call)
{
    if (recording->now.region == NONE)
        return false;
    const struct region *region = current_region(recording);
    return region->buffer->object == call->arguments[0].ptr &&
           region->offset == call->arguments[1].u64 &&
           region->operation == call->arguments[2].u32 && !recording_predicate_changed(recording);
}

/* Whether the runtime would read just what Direct3D reads, if it were handed the predicate now. */
static bool can_hand_over(const struct recording *recording)
{
    const struct region *region = current_region(recording);
    struct resource *buffer = region->buffer;
    return !recording_predicate_changed(recording) &&
           !(resource_has_fixed_state(buffer) && resource_is_read_by_cpu(buffer)) &&
           (recording_find_use(recording, buffer)->changes ||
            !unwritten_words(buffer, recording->gpu, region->offset,
                             recording->gpu->shader_executions));
}

bool recording_find_exact_binding(struct recording *recording, struct binding *binding)
{
    bool latches = gpu_latches_64_bits(recording->gpu);
    struct buffer_read *read = current_read(recording);
    *binding = (struct binding){0};
    if (read->is_lost || (latches && can_hand_over(recording)))
        return !read->is_lost;
    if (latches && read->copy.page && !read->gate.page) {
        read->is_handed = true;
        *binding = (struct binding){read->copy.page->object, read->copy.offset};
        return true;
    }
    if (recording->type == D3D12_COMMAND_LIST_TYPE_COPY ||
        (read->boundary == next_boundary(recording) && !recording_cut(recording, CUT_FOR_VALUE)))
        return false;
    if (!read->gate.page)
        read->gate = arena_take(recording->gpu, &recording->device_memory, PAGE_DEVICE, 8, 8);
    if (read->gate.page)
        *binding = (struct binding){read->gate.page->object, read->gate.offset};
    return read->gate.page;
}

bool recording_predicate_exactly(struct recording *recording)
{
    const struct recorder *now = &recording->now;
    struct binding binding;
    if (now->applied_region == now->region && now->applied_exactly)
        return true;
    if (would_count_predicate(recording) && (now->stops_reads || read_would_move(recording)))
        recording_cut(recording, CUT_FOR_RESULT);
    if (!recording_find_exact_binding(recording, &binding))
        return false;
    set_predicate(recording, recording_segment_for(recording, NONE), binding, true);
    return true;
}

void recording_predicate_somehow(struct recording *recording)
{
    CommandList *list = recording_segment_for(recording, NONE);
    if (recording->now.applied_region != recording->now.region)
        set_predicate(recording, list, (struct binding){0}, false);
}
