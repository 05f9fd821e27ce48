/* The commands that predication gates: how each is gated, and what is logged of it. */
#include "backend/d3d12/recording_parts.h"
#include "backend/d3d12/work.h"

enum {
    MAX_INDIRECT_BYTES = 1 << 20
};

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
    if (current_read(recording)->is_lost || !recording_may_cut(recording, CUT_FOR_ROUND_TRIP))
        return false;
    if (recording->gpu->workarounds.first_use_sets_layout)
        name_textures(recording, call);
    if (current_read(recording)->boundary == next_boundary(recording))
        recording_cut(recording, CUT_FOR_VALUE);
    recording_unset_predicate(recording, recording_segment_for(recording, recording->now.region));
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
    if (mode_of(recording) == PREDICATION_EXACT) {
        if (treatment == TREATMENT_GATED && recording_predicate_exactly(recording))
            return GATED_EXACTLY;
        if (start_round_trip(recording, call))
            return GATED_BY_ROUND_TRIP;
    } else if (now->applied_region != now->region && gpu_latches_64_bits(recording->gpu)) {
        /* A call of ours has unset what the runtime had latched. */
        recording_predicate_exactly(recording);
    }
    recording_predicate_somehow(recording);
    return gating_by_runtime(recording, treatment);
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

static void time_command(struct recording *recording)
{
    struct recorder *now = &recording->now;
    if (!recording->gpu->options->timing || recording->type == D3D12_COMMAND_LIST_TYPE_COPY)
        return;
    if (now->list_span == NONE)
        now->list_span = recording_start_span(recording, TIMER_WHOLE_LIST);
    if (now->region == NONE || now->region_span != NONE)
        return;
    if (now->regions_timed++ % REGIONS_PER_EMPTY_PAIR == 0)
        recording_time_nothing(recording);
    recording_give_region_timer(recording);
    now->region_span = recording_start_span(recording, (uint32_t)current_region(recording)->timer);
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
                        behaviour->latches != FINDING_YES && recording_predicate_changed(recording);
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

static const struct signature *signature_of(const struct recording *recording,
                                            const struct call *call)
{
    return call->method == METHOD_ExecuteIndirect
               ? recording->gpu->host->signature(call->arguments[0].ptr)
               : NULL;
}

static bool is_draw(const struct call *call, const struct signature *signature)
{
    return signature ? signature->command == COMMAND_DrawInstanced ||
                           signature->command == COMMAND_DispatchMesh
                     : call_is(call, PASS);
}

static void note_command(struct recording *recording, const struct call *call,
                         const struct signature *signature)
{
    bool draws = is_draw(call, signature);
    if (signature)
        bindings_note_indirect(&recording->bindings, signature);
    if (draws)
        note_draw(recording, call);
    ARRAY_LAST(&recording->segments)->has_dispatch |=
        signature ? signature->command == COMMAND_Dispatch : call->method == METHOD_Dispatch;
    if (draws || recording->now.is_drawing == FINDING_YES)
        recording->now.is_drawing = draws ? FINDING_YES : FINDING_UNMEASURED;
    recording_note_work(recording, call);
}

static void make_command(struct recording *recording, const struct call *call,
                         const struct signature *signature)
{
    bool may_audit = recording->gpu->options->audit != AUDIT_OFF && is_draw(call, signature) &&
                     (signature || call->method != METHOD_ExecuteIndirect);
    if (recording->gpu->options->audit != AUDIT_OFF)
        recording_note_for_audit(recording, call, may_audit);
    int32_t measure = may_audit ? recording_begin_audit(recording, call) : NONE;
    if (measure == NONE) {
        if (call_is(call, BINDINGS))
            recording_apply_bindings(recording, recording->now.list, !is_draw(call, signature));
        time_command(recording);
    }
    recording_make(recording, recording->now.list, call);
    note_command(recording, call, signature);
    if (measure != NONE)
        recording_end_audit(recording, measure);
}

void recording_command(struct recording *recording, const struct call *call)
{
    struct recorder *now = &recording->now;
    const struct signature *signature = signature_of(recording, call);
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
        recording_unset_predicate(recording, recording_segment_for(recording, NONE));
    make_command(recording, call, signature);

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
    step_spread_stream_statistics(ARRAY_LAST(&recording->steps));
}
