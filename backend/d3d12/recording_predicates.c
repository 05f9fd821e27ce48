/* Predicates, and the commands under them. */
#include "backend/d3d12/recording_data.h"

enum {
    MAX_INDIRECT_BYTES = 1 << 20,
    LAST_INTERLUDE = INT32_MAX
};

static enum predication mode_of(const struct recording *recording)
{
    return recording->gpu->options->predication;
}

static uint32_t settled_from(struct recording *recording, struct resource *buffer)
{
    uint32_t own = recording_use(recording, buffer)->settled_from;
    return buffer->heap_type == D3D12_HEAP_TYPE_UPLOAD
               ? 0
               : (uint32_t)max_u64(own, recording->all_settled_from);
}

static struct buffer_read plan_read(struct recording *recording, struct resource *buffer,
                                    uint64_t offset, uint32_t size)
{
    struct buffer_use *use = recording_use(recording, buffer);
    use->needed = true;
    D3D12_RESOURCE_STATES state = use->state ? use->state
                                  : recording->type == D3D12_COMMAND_LIST_TYPE_COPY
                                      ? D3D12_RESOURCE_STATE_COMMON
                                      : D3D12_RESOURCE_STATE_PREDICATION;
    return (struct buffer_read){
        .buffer = buffer->object,
        .offset = offset,
        .size = size,
        .state = resource_has_fixed_state(buffer) ? D3D12_RESOURCE_STATE_COPY_SOURCE : state,
        .interlude = settled_from(recording, buffer),
    };
}

static void apply_region(struct recording *recording, CommandList *list, int32_t index)
{
    if (recording->applied_region == index)
        return;
    recording->applied_region = index;
    if (index == NONE) {
        REAL(list)->SetPredication(list, NULL, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
        return;
    }
    const struct region *region = &recording->regions.items[index];
    if (mode_of(recording) == PREDICATION_NATIVE) {
        REAL(list)->SetPredication(list, region->call.buffer->object, region->call.offset,
                                   region->call.operation);
    } else {
        struct slice gate = recording->reads.items[region->read].gate;
        REAL(list)->SetPredication(list, gate.page->object, gate.offset, region->call.operation);
    }
}

/* Copies the bytes aside here and now, and turns the read into one of that copy. */
static bool stage(struct recording *recording, struct buffer_read *read)
{
    D3D12_RESOURCE_STATES resting = page_resting_state(recording->type);
    CommandList *list = recording_list(recording);
    struct slice copy =
        arena_take(recording->gpu, &recording->device_memory, PAGE_DEVICE, read->size, 8);
    if (!list || !copy.page)
        return false;
    bool native = mode_of(recording) == PREDICATION_NATIVE;
    if (!native ||
        recording->gpu->behaviour.commands[COMMAND_CopyBufferRegion][0] != TREATMENT_ALWAYS_RUN)
        apply_region(recording, list, NONE);

    UINT count = read->state & D3D12_RESOURCE_STATE_COPY_SOURCE ? 1 : 2;
    REAL(list)->ResourceBarrier(
        list, count,
        (D3D12_RESOURCE_BARRIER[]){
            d3d12_transition_of(copy.page->object, resting, D3D12_RESOURCE_STATE_COPY_DEST),
            d3d12_transition_of(read->buffer, read->state, D3D12_RESOURCE_STATE_COPY_SOURCE)});
    REAL(list)->CopyBufferRegion(list, copy.page->object, copy.offset, read->buffer, read->offset,
                                 read->size);
    REAL(list)->ResourceBarrier(
        list, count,
        (D3D12_RESOURCE_BARRIER[]){
            d3d12_transition_of(copy.page->object, D3D12_RESOURCE_STATE_COPY_DEST, resting),
            d3d12_transition_of(read->buffer, D3D12_RESOURCE_STATE_COPY_SOURCE, read->state)});
    *read =
        (struct buffer_read){copy.page->object, copy.offset, read->size, resting, LAST_INTERLUDE};
    return true;
}

static int32_t add_read(struct recording *recording, struct buffer_read read)
{
    *ARRAY_ADD(&recording->reads) = read;
    return (int32_t)recording->reads.count - 1;
}

/* Reads bytes as they are at this point of the list, for the log alone. */
static int32_t read_for_log(struct recording *recording, struct resource *buffer, uint64_t offset,
                            uint64_t size)
{
    if (!buffer || size > MAX_INDIRECT_BYTES || !resource_holds(buffer, offset, size))
        return NONE;
    struct buffer_read read = plan_read(recording, buffer, offset, (uint32_t)size);
    if (read.interlude == next_interlude(recording) && !stage(recording, &read))
        return NONE;
    return add_read(recording, read);
}

/* Reads a predicate in time to act on it. That is in the earliest interlude after the buffer last
 * changed, so one interlude and one round trip serve as many predicates as they can. */
static int32_t latch(struct recording *recording, const struct predication_call *call)
{
    struct buffer_read read = plan_read(recording, call->buffer, call->offset, 8);
    if (read.interlude == next_interlude(recording))
        recording_cut(recording);
    if (recording->type != D3D12_COMMAND_LIST_TYPE_COPY &&
        gpu_has_conditional_rendering(recording->gpu))
        read.gate = arena_take(recording->gpu, &recording->device_memory, PAGE_DEVICE, 8, 8);
    return add_read(recording, read);
}

void recording_set_predication(struct recording *recording, const struct predication_call *call)
{
    recording_stop_span(recording, &recording->region_span);
    recording->region = NONE;
    if (call->buffer) {
        int32_t read = mode_of(recording) == PREDICATION_EXACT
                           ? latch(recording, call)
                           : read_for_log(recording, call->buffer, call->offset, 8);
        recording->region = (int32_t)recording->regions.count;
        *ARRAY_ADD(&recording->regions) = (struct region){
            .call = *call,
            .read = read,
            .timer = NONE,
            .first_command = recording->commands.count,
            .first_step = recording->steps.count,
            .writes_at_start = recording_use(recording, call->buffer)->writes,
        };
    }
    /* Our gates never change, so binding one can wait for a command. The program's value may. */
    if (mode_of(recording) == PREDICATION_NATIVE && recording->list)
        apply_region(recording, recording->list, recording->region);
}

bool recording_is_predicated(const struct recording *recording)
{
    return recording->region != NONE;
}

static bool is_overwritten(const struct recording *recording, const struct region *region)
{
    uint64_t index = map_get(&recording->use_indices, (uintptr_t)region->call.buffer);
    return recording->uses.items[index - 1].writes != region->writes_at_start;
}

bool recording_repeats_predication(const struct recording *recording,
                                   const struct predication_call *call)
{
    if (recording->region == NONE)
        return false;
    const struct region *region = &recording->regions.items[recording->region];
    return region->call.buffer == call->buffer && region->call.offset == call->offset &&
           region->call.operation == call->operation && !is_overwritten(recording, region);
}

static void log_command(struct recording *recording, const struct command_record *command,
                        const struct indirect_call *indirect, bool in_bundle)
{
    struct command_extra extra = {recording->commands.count, NONE, NONE, .live_read = NONE,
                                  .in_bundle = in_bundle};
    struct predication_call predicate = recording->regions.items[recording->region].call;
    *ARRAY_ADD(&recording->commands) = *command;

    if (mode_of(recording) == PREDICATION_NATIVE &&
        recording->gpu->behaviour.latches != FINDING_YES &&
        recording->gpu->behaviour.commands[command->command][0] == TREATMENT_GATED) {
        extra.overwritten = is_overwritten(recording, &recording->regions.items[recording->region]);
        if (extra.overwritten && recording->gpu->behaviour.latches == FINDING_NO)
            extra.live_read = read_for_log(recording, predicate.buffer, predicate.offset, 8);
    }
    if (indirect && indirect->max_count) {
        extra.max_count = indirect->max_count;
        extra.stride = indirect->stride;
        extra.counter_read =
            read_for_log(recording, indirect->counter, indirect->counter_offset, 4);
        if (!indirect->counter || extra.counter_read != NONE)
            extra.arguments_read = read_for_log(
                recording, indirect->arguments, indirect->offset,
                (uint64_t)(indirect->max_count - 1) * indirect->stride + INDIRECT_ARGUMENTS_SIZE);
    }
    if (indirect || in_bundle || extra.overwritten)
        *ARRAY_ADD(&recording->extras) = extra;
}

/* Readies a list for work under the current predicate. */
static CommandList *list_for_work(struct recording *recording, bool runtime_can_gate,
                                  bool needs_bindings)
{
    int32_t index = mode_of(recording) == PREDICATION_OFF ? NONE : recording->region;
    bool gated_by_us = index != NONE && mode_of(recording) == PREDICATION_EXACT &&
                       !(runtime_can_gate &&
                         recording->reads.items[recording->regions.items[index].read].gate.page);
    CommandList *list = recording_segment_for(recording, gated_by_us ? index : NONE);
    if (!list)
        return NULL;
    if (needs_bindings && recording->bindings_stale) {
        bindings_apply(&recording->bindings, recording->gpu, list);
        recording->bindings_stale = false;
    }
    apply_region(recording, list, gated_by_us ? NONE : index);
    return list;
}

static void time_region(struct recording *recording)
{
    if (!recording->gpu->options->timing || recording->region_span != NONE ||
        recording->type == D3D12_COMMAND_LIST_TYPE_COPY)
        return;
    struct region *region = &recording->regions.items[recording->region];
    if (region->timer == NONE)
        region->timer = (int32_t)recording->timer_count++;
    recording->region_span = recording_start_span(recording, (uint32_t)region->timer);
}

CommandList *recording_command(struct recording *recording, const struct command_record *command,
                               const struct indirect_call *indirect)
{
    bool uses_pipeline = command_table[command->command].kind <= KIND_INDIRECT;
    bool uses_heaps = command->command == COMMAND_ClearUnorderedAccessViewUint ||
                      command->command == COMMAND_ClearUnorderedAccessViewFloat;
    if (recording->region != NONE)
        log_command(recording, command, indirect, false);
    CommandList *list = list_for_work(recording, uses_pipeline, uses_pipeline || uses_heaps);
    ARRAY_LAST(&recording->segments)->has_draw |= command->unit == UNIT_VERTICES;
    ARRAY_LAST(&recording->segments)->has_dispatch |= command->unit == UNIT_THREAD_GROUPS;
    if (recording->region != NONE)
        time_region(recording);
    return list;
}

void recording_bundled_command(struct recording *recording, const struct command_record *command,
                               const struct indirect_call *indirect)
{
    if (recording->region == NONE)
        return;
    log_command(recording, command, indirect, true);
    time_region(recording);
}

CommandList *recording_other_work(struct recording *recording, bool writes_buffers)
{
    if (writes_buffers && recording->unfixed.count)
        recording_cut(recording);
    CommandList *list = list_for_work(recording, true, true);
    if (writes_buffers)
        recording->all_settled_from = next_interlude(recording);
    return list;
}

void recording_settle(struct recording *recording)
{
    if (gpu_has_conditional_rendering(recording->gpu) && ARRAY_LAST(&recording->segments)->has_work)
        recording_cut(recording);
}

CommandList *recording_prime(struct recording *recording, struct resource *texture)
{
    if (recording->region == NONE || mode_of(recording) != PREDICATION_EXACT || !texture ||
        resource_is_buffer(texture) || atomic_exchange(&texture->primed, true))
        return NULL;
    /* The harmless call may be OMSetRenderTargets. */
    recording->bindings_stale = true;
    return recording_list(recording);
}
