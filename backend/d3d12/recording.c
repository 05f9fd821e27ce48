/* A recording's life, and where each kind of call goes. */
#include "backend/d3d12/recording_parts.h"

static void empty(struct recording *recording)
{
    struct gpu *gpu = recording->gpu;
    ARRAY_EACH(segment, &recording->segments) {
        if (segment->list && segment->list == recording->now.list && !segment->borrowed)
            gpu_release(gpu, segment->list);
        else if (segment->list && !segment->borrowed)
            gpu_return_list(gpu, recording->type, segment->list);
        free(segment->reads.items);
    }
    if (recording->owns_allocator)
        gpu_return_allocator(gpu, recording->type, recording->allocator);
    ARRAY_EACH(use, &recording->uses)
        ref_drop(use->buffer);
    ARRAY_EACH(use, &recording->heaps) {
        ref_drop(use->heap);
        free(use->whole);
    }
    ARRAY_EACH(draw, &recording->audited_draws)
        ref_drop(draw->depth.resource);
    ref_drop(recording->replacement);
    ref_drop(recording->other_kind);
    ref_drop(recording->revision);
    recording->replacement = recording->other_kind = recording->revision = NULL;
    arena_free(gpu, &recording->queries);
    arena_free(gpu, &recording->device_memory);
    arena_free(gpu, &recording->timestamps);
    bindings_clear(&recording->bindings);
    map_clear(&recording->use_indices);
    map_clear(&recording->predicate_indices);
    recording->segments.count = recording->regions.count = recording->commands.count = 0;
    recording->extras.count = recording->reads.count = recording->steps.count = 0;
    recording->spans.count = recording->uses.count = recording->heaps.count = 0;
    recording->measures.count = recording->audited_draws.count = recording->predicates.count = 0;
    recording->is_audited = FINDING_UNMEASURED;
    recording->sets_first_layout = false;
    recording->open_queries.count = recording->missed_cuts = 0;
    recording->resumes = recording->suspends = recording->owns_allocator = false;
    recording->runs_shaders = recording->all_written_early = recording->placed_written_early =
        false;
}

static void destroy(void *object)
{
    struct recording *recording = object;
    empty(recording);
    bindings_free(&recording->bindings, recording->gpu);
    transcript_free(&recording->transcript);
    map_free(&recording->use_indices);
    map_free(&recording->predicate_indices);
    void *arrays[] = {
        recording->segments.items,     recording->regions.items,  recording->commands.items,
        recording->extras.items,       recording->reads.items,    recording->steps.items,
        recording->spans.items,        recording->uses.items,     recording->heaps.items,
        recording->open_queries.items, recording->measures.items, recording->audited_draws.items,
        recording->predicates.items,
    };
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    ref_drop(recording->gpu);
    free(recording);
}

static struct call pipeline_call(ID3D12PipelineState *pipeline)
{
    return (struct call){METHOD_SetPipelineState, .arguments = {{.ptr = pipeline}}};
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
    recording->now = (struct recorder){.region = NONE, .region_span = NONE, .list_span = NONE};
    recording->timer_count = FIXED_TIMERS;
    /* Once the device predicates, no cut is left out. */
    transcript_restart(&recording->transcript,
                       !gpu->predicates || gpu->options->audit != AUDIT_OFF);
    recording_add_segment(recording, list);
    if (pipeline) {
        struct call call = pipeline_call(pipeline);
        bindings_note(&recording->bindings, &call);
        transcript_add(&recording->transcript, &call);
    }
    return recording;
}

HRESULT recording_close(struct recording *recording)
{
    recording->suspends = recording->now.pass == SUSPENDED_PASS;
    recording_end_segment(recording);
    *ARRAY_ADD(&recording->segments) = (struct segment){
        .round_trip = NONE,
        .first_step = recording->steps.count,
        .first_span = recording->spans.count,
        .first_measure = recording->measures.count,
    };
    for (uint32_t i = 0; i < recording->reads.count; i++)
        if (!recording->reads.items[i].is_lost)
            *ARRAY_ADD(&recording->segments.items[recording->reads.items[i].boundary].reads) = i;
    return recording->result;
}

bool recording_is_held(const struct recording *recording)
{
    return recording->holds > 0;
}

CommandList *recording_open_list(const struct recording *recording)
{
    return recording->now.list;
}

static bool misses_predicate_cut(const struct recording *recording)
{
    return recording->missed_cuts >> CUT_IN_CASE_OF_PREDICATE & 1 && recording->gpu->predicates;
}

/* Whether it leaves a resolve to the runtime, of queries that may have been split by then. */
static bool may_resolve_split(const struct recording *recording, bool may_run_late)
{
    bool may = false;
    if (recording->gpu->splits_queries)
        ARRAY_EACH(step, &recording->steps)
            may |= step->resolver == RESOLVED_UNLESS_SPLIT &&
                   (may_run_late ? step->query.heap->carry != NULL
                                 : step->query.heap->split_is_submitted);
    return may;
}

struct recording *recording_again(const struct recording *recording, enum finding is_audited)
{
    if (FAILED(recording->result) || !transcript_is_good(&recording->transcript))
        return NULL;
    ID3D12CommandAllocator *allocator = gpu_take_allocator(recording->gpu, recording->type);
    if (!allocator)
        return NULL;
    struct recording *again =
        recording_begin(NULL, recording->gpu, recording->type, NULL, allocator, NULL);
    again->owns_allocator = true;
    again->is_audited = is_audited;
    ARRAY_EACH(call, &recording->transcript.log.calls)
        recording_add(again, call);
    if (SUCCEEDED(recording_close(again)))
        return again;
    ref_drop(again);
    return NULL;
}

struct recording *recording_to_submit(struct recording *recording, struct frame_stamp frame,
                                      bool may_run_late, bool *resolves_again)
{
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    if (recording->gpu->options->audit != AUDIT_OFF)
        recording = recording_for_frame(recording, frame);
    bool misses_split_cut = recording->missed_cuts >> CUT_IN_CASE_OF_SPLIT & 1 &&
                            may_resolve_split(recording, may_run_late);
    if (!recording->replacement && (misses_split_cut || misses_predicate_cut(recording)))
        recording->replacement = recording_again(recording, recording->is_audited);
    if (recording->replacement)
        recording = recording->replacement;
    else if (misses_split_cut && !atomic_flag_test_and_set(&warned))
        os_complain("warning: a list that was recorded before the first SetPredication uses query "
                    "results that predscope had to count in parts, and may get wrong ones; record "
                    "it again");
    *resolves_again = may_resolve_split(recording, may_run_late);
    ARRAY_EACH(use, &recording->heaps)
        if (use->is_split)
            use->heap->split_is_submitted = true;
    return recording;
}

/* State goes straight on only while the open list has all that came before. Otherwise it waits for
 * a command that needs it. Nothing is lost if this segment is skipped: the next gets it all. */
static void set_state(struct recording *recording, const struct call *call)
{
    bindings_note(&recording->bindings, call);
    if (call->method == METHOD_SOSetTargets)
        recording->gpu->writes_by_address = true;
    if (call_is(call, ATTACHES) && recording->now.is_drawing == FINDING_YES)
        recording->now.is_drawing = FINDING_UNMEASURED;
    recording->now.bindings_stale |= ARRAY_LAST(&recording->segments)->round_trip != NONE;
    bool waits =
        recording->now.bindings_stale || (recording->now.compute_stale && call_is(call, COMPUTE));
    if (!waits || call_is(call, AMBIENT))
        recording_make(recording, recording->now.list, call);
}

static void do_work(struct recording *recording, const struct call *call)
{
    if (call_is(call, ANYWHERE))
        recording_before_use(recording, NULL);
    CommandList *list = recording_unpredicated_list(recording);
    if (call_is(call, BINDINGS))
        recording_apply_bindings(recording, list, true);
    recording_make(recording, list, call);
    recording_note_work(recording, call);
}

/* To initialise a work graph's memory is work, and must happen just once. */
static void set_program(struct recording *recording, const struct call *call)
{
    const struct set_program *program = call_data(call, 0);
    if (!program || program->type != PROGRAM_WORK_GRAPH ||
        !(program->flags & WORK_GRAPH_INITIALIZE)) {
        set_state(recording, call);
        return;
    }
    do_work(recording, call);
    struct set_program again = *program;
    again.flags &= ~WORK_GRAPH_INITIALIZE;
    bindings_note(&recording->bindings,
                  &(struct call){METHOD_SetProgram, .arguments = {{.ptr = &again}}});
}

static void set_targets(struct recording *recording, const struct call *call)
{
    struct bindings *bindings = &recording->bindings;
    bindings_note_targets(bindings, recording->gpu, call->arguments[0].u32, call_data(call, 1),
                          call->arguments[2].u32, call_data(call, 3));
    for (size_t i = 0; i < bindings->colour_count; i++)
        transcript_name_view(&recording->transcript, &bindings->colour[i]);
    if (bindings->has_depth)
        transcript_name_view(&recording->transcript, &bindings->depth);
    /* Not left for later, and never skipped: it may be the first call to name a texture. */
    recording_make(recording, recording_list(recording), call);
}

/* vkd3d ignores ClearState, so we see to the two things that a program relies on it for. */
static void clear_state(struct recording *recording, const struct call *call)
{
    recording_set_predication(recording, &(struct call){METHOD_SetPredication});
    recording_make(recording, recording_list(recording), call);
    bindings_clear(&recording->bindings);
    struct call pipeline = pipeline_call(call->arguments[0].ptr);
    if (call->arguments[0].ptr && recording->gpu->options->predication == PREDICATION_NATIVE)
        bindings_note(&recording->bindings, &pipeline);
    else if (call->arguments[0].ptr)
        set_state(recording, &pipeline);
}

static void take_call(struct recording *recording, const struct call *call);

/* Makes every cut that the bundle's calls would, since none can be made among them. Gives whether
 * the runtime can be left to execute it. */
static bool prepare_for_bundle(struct recording *recording, const struct call_log *bundle)
{
    bool is_native = mode_of(recording) == PREDICATION_NATIVE;
    bool must_gate = recording->now.region != NONE && mode_of(recording) == PREDICATION_EXACT;
    if (!bundle)
        return true;
    if (recording_audits_here(recording) ||
        (!is_native && recording->gpu->behaviour.executes_bundles != FINDING_YES))
        return false;
    ARRAY_EACH(call, &bundle->calls) {
        if (method_table[call->method].kind == STATE)
            continue;
        if (must_gate && !recording_runtime_gates(recording, call))
            return false;
        if (call_is(call, ANYWHERE) || call->method == METHOD_ExecuteIndirect)
            recording_before_use(recording, NULL);
    }
    return !must_gate || recording_predicate_exactly(recording);
}

/* A bundle inherits its caller's state and leaves its own behind, so making its calls on the
 * caller is the same as executing it. We do that only if the runtime would get it wrong. */
static void execute_bundle(struct recording *recording, const struct call *call)
{
    const struct host *host = recording->gpu->host;
    const struct call_log *bundle = host->bundle(call->arguments[0].ptr);
    bool by_runtime = prepare_for_bundle(recording, bundle);
    if (by_runtime)
        recording_apply_bindings(recording, recording_list(recording), true);
    recording->now.in_runtime_bundle = by_runtime;
    for (size_t i = 0; bundle && i < bundle->calls.count; i++) {
        struct call held = bundle->calls.items[i];
        if (method_table[held.method].kind == COMMAND &&
            (recording->now.region != NONE || recording_audits_here(recording)))
            held.marker = host->marker_within(call->marker, held.marker);
        take_call(recording, &held);
    }
    recording->now.in_runtime_bundle = false;
    if (!bundle)
        recording->bindings.pipeline = NULL;
    if (!bundle && recording->gpu->options->audit != AUDIT_OFF)
        recording_note_for_audit(recording, call, false);
    if (by_runtime)
        recording_make(recording, recording->now.list, call);
}

static void keep_place(struct recording *recording, const struct call *call)
{
    recording_make(recording, recording_list(recording), call);
}

static void take_call(struct recording *recording, const struct call *call)
{
    typedef void (*handler)(struct recording *, const struct call *);
    static const handler by_kind[] = {
        [STATE] = set_state, [COMMAND] = recording_command, [WORK] = do_work, [ORDER] = keep_place};
    static const handler by_method[METHOD_END] = {
        [METHOD_ClearState] = clear_state,
        [METHOD_ResourceBarrier] = recording_barriers,
        [METHOD_ExecuteBundle] = execute_bundle,
        [METHOD_OMSetRenderTargets] = set_targets,
        [METHOD_BeginQuery] = recording_begin_query,
        [METHOD_EndQuery] = recording_end_query,
        [METHOD_ResolveQueryData] = recording_resolve,
        [METHOD_SetPredication] = recording_set_predication,
        [METHOD_BeginRenderPass] = recording_begin_pass,
        [METHOD_EndRenderPass] = recording_end_pass,
        [METHOD_Barrier] = recording_enhanced_barriers,
        [METHOD_SetProgram] = set_program,
    };
    if (recording->now.pass == INSIDE_PASS && !call_is(call, PASS))
        recording_make(recording, recording->now.list, call); /* for the runtime to refuse */
    else if (by_method[call->method])
        by_method[call->method](recording, call);
    else
        by_kind[method_table[call->method].kind](recording, call);
}

void recording_add(struct recording *recording, const struct call *call)
{
    const struct gpu *gpu = recording->gpu;
    bool audits = gpu->options->audit != AUDIT_OFF;
    if (recording->transcript.is_kept) {
        recording->transcript.is_wanted = recording->missed_cuts || audits;
        recording->transcript.is_kept = recording->transcript.is_wanted || !gpu->predicates;
        transcript_add(&recording->transcript, call);
    }
    take_call(recording, call);
    if (audits && gpu->workarounds.first_use_sets_layout)
        recording_note_textures(recording, call);
}
