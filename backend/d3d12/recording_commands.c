/* Predicates, and how each command under one is gated. */
#include "backend/d3d12/batch.h"
#include "backend/d3d12/recording_parts.h"
#include "backend/d3d12/work.h"

enum {
    MAX_INDIRECT_BYTES = 1 << 20
};

/* What the runtime is told to predicate on. */
struct binding {
    ID3D12Resource *buffer;
    uint64_t offset;
};

static enum predication mode_of(const struct recording *recording)
{
    return recording->gpu->options->predication;
}

static struct region *current_region(const struct recording *recording)
{
    return &recording->regions.items[recording->now.region];
}

static struct buffer_read *current_read(const struct recording *recording)
{
    return &recording->reads.items[current_region(recording)->read];
}

static uint64_t changes_to(const struct recording *recording, const struct resource *buffer)
{
    return recording_find_use(recording, buffer)->changes + recording->now.changes;
}

static bool may_have_changed(const struct recording *recording)
{
    const struct region *region = current_region(recording);
    return changes_to(recording, region->buffer) != region->changes_at_start;
}

static void unset_predicate(struct recording *recording, CommandList *list)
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
        unset_predicate(recording, list);
    if (now->is_drawing == FINDING_YES)
        now->is_drawing = FINDING_UNMEASURED;
    return list;
}

/* A predicate whose value is lost could not be set again, so that one stays. */
CommandList *recording_bare_list(struct recording *recording)
{
    CommandList *list = recording_list(recording);
    if (recording->now.applied_region != NONE && !current_read(recording)->is_lost)
        unset_predicate(recording, list);
    return list;
}

CommandList *recording_unpredicated_list(struct recording *recording)
{
    return mode_of(recording) == PREDICATION_NATIVE ? recording_list(recording)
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

/* A binding with no buffer is the program's own predicate. */
static void set_predicate(struct recording *recording, CommandList *list, struct binding binding,
                          bool exactly)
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
        REAL(list)->SetPredication(list, binding.buffer, binding.offset, region->operation);
    recording->now.applied_region = recording->now.region;
    recording->now.applied_exactly = exactly;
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
        unset_predicate(recording, now->list);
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
           region->operation == call->arguments[2].u32 && !may_have_changed(recording);
}

/* Mesh shaders cannot be tried, but Vulkan gates them as it does draws. Where the runtime needs our
 * help anyway we rely on that only in a pass, which leaves no choice. */
static enum treatment treatment_of(const struct recording *recording, const struct work *work)
{
    const struct gpu *gpu = recording->gpu;
    enum command command = work->record.command;
    bool is_mesh = work->kind == COMMAND_DispatchMesh;
    if (work->kind == COMMAND_DispatchRays ||
        (is_mesh && !gpu_latches_64_bits(gpu) && recording->now.pass == OUTSIDE_PASS))
        return TREATMENT_UNMEASURED;
    /* A runtime that gates some clears does so by chance, wherever it uses a draw or a dispatch. */
    if (work->may_use_shaders && behaviour_treatment(&gpu->behaviour, COMMAND_ClearRenderTargetView,
                                                     FORM_ANY) == TREATMENT_UNMEASURED)
        return TREATMENT_UNMEASURED;
    if (command == COMMAND_DispatchMesh)
        command = COMMAND_DrawInstanced;
    bool is_transfer = command_unit(command) == UNIT_BYTES;
    enum treatment treatment = behaviour_treatment(
        &gpu->behaviour, command,
        is_transfer && mode_of(recording) == PREDICATION_EXACT ? FORM_ANY : work->form);
    if (treatment == TREATMENT_UNMEASURED && command_table[command].kind == KIND_DRAW)
        return behaviour_treatment(&gpu->behaviour, COMMAND_Dispatch, FORM_ANY);
    return treatment;
}

bool recording_runtime_gates(struct recording *recording, const struct call *call)
{
    if (method_table[call->method].kind != COMMAND)
        return false;
    struct work work = work_of(recording->gpu, call);
    return treatment_of(recording, &work) == TREATMENT_GATED;
}

/* Whether the runtime would read just what Direct3D reads, if it were handed the predicate now. */
static bool can_hand_over(const struct recording *recording)
{
    const struct region *region = current_region(recording);
    struct resource *buffer = region->buffer;
    return !may_have_changed(recording) && !resource_is_read_by_cpu(buffer) &&
           (recording_find_use(recording, buffer)->changes ||
            !unwritten_words(buffer, recording->gpu, region->offset,
                             recording->gpu->shader_executions));
}

/* Finds something on which the runtime gates exactly as Direct3D does. That may take a cut. */
static bool find_exact_binding(struct recording *recording, struct binding *binding)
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

/* See first_use_sets_layout. These calls name a texture and do nothing to it. */
static void name_textures(struct recording *recording, const struct call *call)
{
    struct texture_use uses[2];
    textures_of(recording->gpu, call, uses);
    for (struct texture_use *use = uses; use < uses + 2; use++) {
        CommandList *list = use->texture && !atomic_exchange(&use->texture->is_named, true)
                                ? recording_list(recording)
                                : NULL;
        if (!list)
            continue;
        bool is_colour = use->state == D3D12_RESOURCE_STATE_RENDER_TARGET;
        if (is_colour || use->state == D3D12_RESOURCE_STATE_DEPTH_WRITE) {
            const D3D12_CPU_DESCRIPTOR_HANDLE *view = &call->arguments[0].cpu;
            REAL(list)->OMSetRenderTargets(list, is_colour, view, FALSE, is_colour ? NULL : view);
            recording->now.bindings_stale = true;
            continue;
        }
        D3D12_RESOURCE_BARRIER barrier =
            d3d12_transition_of(use->texture->object, use->state, use->state);
        barrier.Transition.Subresource = use->subresource;
        if (use->state == D3D12_RESOURCE_STATE_UNORDERED_ACCESS)
            barrier = (D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_UAV,
                                               .UAV = {use->texture->object}};
        REAL(list)->ResourceBarrier(list, 1, &barrier);
    }
}

static bool start_round_trip(struct recording *recording, const struct call *call)
{
    if (current_read(recording)->is_lost || recording->now.in_runtime_bundle ||
        !recording_may_cut(recording, CUT_FOR_ROUND_TRIP))
        return false;
    if (recording->gpu->workarounds.first_use_sets_layout)
        name_textures(recording, call);
    if (current_read(recording)->boundary == next_boundary(recording))
        recording_cut(recording, CUT_FOR_VALUE);
    unset_predicate(recording, recording_segment_for(recording, recording->now.region));
    return true;
}

static enum gating gating_by_runtime(const struct recording *recording, enum treatment treatment)
{
    enum finding bundles = recording->gpu->behaviour.executes_bundles;
    if (recording->now.in_runtime_bundle && bundles != FINDING_YES)
        return bundles == FINDING_NO ? NEVER_RUN : GATING_UNKNOWN;
    if (treatment == TREATMENT_GATED && !current_region(recording)->may_be_stale)
        return GATED_BY_RUNTIME;
    return treatment == TREATMENT_ALWAYS_RUN ? NEVER_GATED : GATING_UNKNOWN;
}

/* Readies the open list for a command under the current predicate. */
static enum gating gate(struct recording *recording, const struct call *call,
                        enum treatment treatment)
{
    struct recorder *now = &recording->now;
    if (mode_of(recording) == PREDICATION_OFF) {
        recording_segment_for(recording, NONE);
        return NEVER_GATED;
    }
    bool exact = mode_of(recording) == PREDICATION_EXACT, gated = treatment == TREATMENT_GATED;
    bool is_set = now->applied_region == now->region, is_exact = is_set && now->applied_exactly;
    /* Under `native` too, a runtime that latches must not lose the value to a call of ours. */
    bool wants_exact = exact ? gated : !is_set && gpu_latches_64_bits(recording->gpu);
    struct binding binding = {0};
    if (wants_exact && !is_exact && find_exact_binding(recording, &binding)) {
        set_predicate(recording, recording_segment_for(recording, NONE), binding, is_exact = true);
    } else if (exact && !(gated && is_exact) && start_round_trip(recording, call)) {
        return GATED_BY_ROUND_TRIP;
    } else {
        CommandList *list = recording_segment_for(recording, NONE);
        if (now->applied_region != now->region)
            set_predicate(recording, list, (struct binding){0}, false);
    }
    return exact && gated && is_exact ? GATED_EXACTLY : gating_by_runtime(recording, treatment);
}

static int32_t read_for_log(struct recording *recording, struct resource *buffer, uint64_t offset,
                            uint64_t size)
{
    return buffer && size <= MAX_INDIRECT_BYTES && resource_holds(buffer, offset, size)
               ? recording_read(recording, buffer, offset, (uint32_t)size, false)
               : NONE;
}

static struct command_extra read_arguments(struct recording *recording,
                                           const struct indirect_work *indirect)
{
    struct command_extra extra = {recording->commands.count, NONE, NONE, indirect->max_count,
                                  indirect->stride,          NONE};
    if (!indirect->max_count)
        return extra;
    extra.counter_read = read_for_log(recording, indirect->counter, indirect->counter_offset, 4);
    if (!indirect->counter || extra.counter_read != NONE)
        extra.arguments_read = read_for_log(recording, indirect->arguments, indirect->offset,
                                            (uint64_t)(indirect->max_count - 1) * indirect->stride +
                                                INDIRECT_ARGUMENTS_SIZE);
    return extra;
}

static void time_region(struct recording *recording)
{
    if (!recording->gpu->options->timing || recording->now.region_span != NONE ||
        recording->type == D3D12_COMMAND_LIST_TYPE_COPY)
        return;
    struct region *region = current_region(recording);
    if (region->timer == NONE)
        region->timer = (int32_t)recording->timer_count++;
    recording->now.region_span = recording_start_span(recording, (uint32_t)region->timer);
}

static unsigned form_of_clear(const struct recording *recording, const struct call *call,
                              unsigned form)
{
    enum finding is_bound = bindings_draw_to(&recording->bindings, call->arguments[0].cpu);
    if (recording->now.is_drawing == FINDING_NO || is_bound == FINDING_NO)
        return form;
    bool is_sure = recording->now.is_drawing == FINDING_YES && is_bound == FINDING_YES;
    return is_sure && form != FORM_ANY ? form | FORM_OTHER : FORM_ANY;
}

static void gate_and_log(struct recording *recording, const struct call *call)
{
    const struct behaviour *behaviour = &recording->gpu->behaviour;
    struct work work = work_of(recording->gpu, call);
    if (call->method == METHOD_ClearRenderTargetView ||
        call->method == METHOD_ClearDepthStencilView)
        work.form = form_of_clear(recording, call, work.form);
    struct command_extra extra = read_arguments(recording, &work.indirect);
    enum treatment treatment = treatment_of(recording, &work);

    work.record.verdict = gate(recording, call, treatment);
    extra.overwritten = work.record.verdict == GATED_BY_RUNTIME &&
                        behaviour->latches != FINDING_YES && may_have_changed(recording);
    if (extra.overwritten && behaviour->latches == FINDING_NO) {
        const struct region *region = current_region(recording);
        extra.live_read = read_for_log(recording, region->buffer, region->offset, 8);
        gate(recording, call, treatment); /* reading may have cut the list */
    }
    if (extra.max_count || extra.overwritten)
        *ARRAY_ADD(&recording->extras) = extra;
    work.record.site = call->site;
    work.record.marker = call->marker;
    *ARRAY_ADD(&recording->commands) = work.record;
}

static void note_draw(struct recording *recording, const struct call *call)
{
    ARRAY_LAST(&recording->segments)->has_draw = true;
    ARRAY_EACH(open, &recording->open_queries) {
        open->region =
            !open->has_draw || open->region == recording->now.region ? recording->now.region : NONE;
        open->has_draw = true;
        open->draw_site = call->site;
    }
}

static enum command kind_of(const struct recording *recording, const struct call *call)
{
    if (call->method != METHOD_ExecuteIndirect)
        return call->method == METHOD_Dispatch ? COMMAND_Dispatch
               : call_is(call, PASS)           ? COMMAND_DrawInstanced
                                               : COMMAND_COUNT;
    const struct signature *signature = recording->gpu->host->signature(call->arguments[0].ptr);
    return signature ? signature->command : COMMAND_COUNT;
}

static void note_command(struct recording *recording, const struct call *call)
{
    enum command kind = kind_of(recording, call);
    bool draws = kind == COMMAND_DrawInstanced || kind == COMMAND_DispatchMesh;
    if (draws)
        note_draw(recording, call);
    ARRAY_LAST(&recording->segments)->has_dispatch |= kind == COMMAND_Dispatch;
    if (draws || recording->now.is_drawing == FINDING_YES)
        recording->now.is_drawing = draws ? FINDING_YES : FINDING_UNMEASURED;
    recording_note_work(recording, call);
}

void recording_command(struct recording *recording, const struct call *call)
{
    struct recorder *now = &recording->now;
    struct buffer_copy copy = {0};
    if (!call_is(call, BINDINGS))
        copy = buffer_copy_of(recording->gpu, call);
    if (copy.source)
        recording_before_use(recording, copy.source);
    if (copy.target) {
        recording_before_use(recording, copy.target);
        recording_before_write(recording, copy.target);
    }

    if (now->region != NONE)
        gate_and_log(recording, call);
    else
        unset_predicate(recording, recording_segment_for(recording, NONE));
    if (call_is(call, BINDINGS))
        recording_apply_bindings(recording, now->list);
    if (now->region != NONE)
        time_region(recording);
    recording_make(recording, now->list, call);
    note_command(recording, call);

    if (!copy.target)
        return;
    recording_note_write(recording, copy.target);
    if (copy.source)
        recording_use(recording, copy.source);
    *ARRAY_ADD(&recording->steps) = (struct step){STEP_COPY,
                                                  .target = copy.target,
                                                  .offset = copy.offset,
                                                  .source = copy.source,
                                                  .source_offset = copy.source_offset,
                                                  .size = copy.size};
}
