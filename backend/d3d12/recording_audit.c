/* Records draws for --audit. docs/architecture.md explains the scheme.
 *
 * Only the GPU knows whether a predicated draw runs, so it is made twice: forced, under the
 * opposite predicate, and then as the program made it. Exactly one of the two runs. */
#include "backend/d3d12/recording_parts.h"
#include "backend/d3d12/work.h"

bool recording_audits_here(struct recording *recording)
{
    const struct gpu *gpu = recording->gpu;
    if (gpu->options->audit == AUDIT_OFF ||
        (recording->now.region == NONE && gpu->options->audit != AUDIT_ALL))
        return false;
    if (recording->is_audited == FINDING_UNMEASURED)
        recording->is_audited =
            sampling_audits(gpu->options, gpu->host->frame()) ? FINDING_YES : FINDING_NO;
    return recording->is_audited == FINDING_YES;
}

const struct query *recording_open_query(const struct recording *recording, D3D12_QUERY_TYPE type)
{
    ARRAY_EACH(open, &recording->open_queries)
        if (open->query.type == type)
            return &open->query;
    return NULL;
}

/* A measured draw's time is added to its region's and its list's at delivery, without ours. */
static void stop_timers(struct recording *recording)
{
    recording_stop_span(recording, &recording->now.region_span);
    recording_stop_span(recording, &recording->now.list_span);
}

/* Gives NONE if there is no memory. The measure has a query of ours unless it has `part`. */
static int32_t begin_measure(struct recording *recording, const struct query *part)
{
    struct measure measure = {0};
    if (part)
        measure.part = *part;
    else
        measure.query = arena_take(recording->gpu, &recording->queries, PAGE_OCCLUSION, 8, 8);
    if ((!part && !measure.query.page) ||
        (measure.span = recording_start_span(recording, TIMER_AUDIT)) == NONE)
        return NONE;
    CommandList *list = recording->now.list;
    if (!part)
        REAL(list)->BeginQuery(list, measure.query.page->object, D3D12_QUERY_TYPE_OCCLUSION,
                               (UINT)(measure.query.offset / 8));
    *ARRAY_ADD(&recording->measures) = measure;
    return (int32_t)recording->measures.count - 1;
}

static void end_measure(struct recording *recording, int32_t index)
{
    struct measure measure = recording->measures.items[index];
    CommandList *list = recording->now.list;
    if (measure.query.page)
        REAL(list)->EndQuery(list, measure.query.page->object, D3D12_QUERY_TYPE_OCCLUSION,
                             (UINT)(measure.query.offset / 8));
    recording_stop_span(recording, &measure.span);
}

/* For a draw whose state is set. Now and then a measure of nothing goes first. */
static int32_t begin_own_measure(struct recording *recording)
{
    CommandList *list = recording->now.list;
    if (list && recording->gpu->workarounds.queries_lose_constants)
        REAL(list)->DrawInstanced(list, 0, 0, 0, 0);
    if (recording->now.own_measures++ % REGIONS_PER_EMPTY_PAIR == 0) {
        recording_time_nothing(recording);
        int32_t empty = begin_measure(recording, NULL);
        if (empty != NONE) {
            recording->measures.items[empty].is_empty = true;
            end_measure(recording, empty);
        }
    }
    return begin_measure(recording, NULL);
}

/* The program's queries must not count it, and they can begin again only after a cut. */
static int32_t force(struct recording *recording, const struct call *call,
                     const struct pipeline *pipeline)
{
    bool needs_cut = recording->open_queries.count;
    ID3D12PipelineState *twin = pipeline->twin;
    struct binding binding;
    if ((pipeline->effects.writes_depth_stencil && !twin) ||
        (needs_cut && !recording_may_cut(recording, CUT_FOR_AUDIT)) ||
        !recording_find_exact_binding(recording, &binding))
        return NONE;
    CommandList *list = recording_segment_for(recording, NONE);
    if (!list)
        return NONE;
    stop_timers(recording);
    if (needs_cut)
        recording_suspend_queries(recording);
    recording_predicate_inversely(recording, binding);
    recording_apply_bindings(recording, list, false);
    if (twin)
        bindings_switch_pipeline(&recording->bindings, list, twin);
    if (twin && recording->gpu->workarounds.write_masks_set_layout &&
        !recording->bindings.has_stencil_reference)
        REAL(list)->OMSetStencilRef(list, 0);
    int32_t measure = begin_own_measure(recording);
    if (measure != NONE) {
        recording_make(recording, list, call);
        end_measure(recording, measure);
    }
    if (twin)
        bindings_switch_pipeline(&recording->bindings, list, recording->bindings.pipeline);
    recording_unset_predicate(recording, list);
    if (needs_cut)
        recording_cut(recording, CUT_FOR_AUDIT);
    return measure;
}

static void gate_again(struct recording *recording, enum gating gating)
{
    if (gating != GATED_EXACTLY)
        recording_segment_for(recording, NONE);
    else if (!recording_predicate_exactly(recording))
        recording_predicate_somehow(recording);
}

/* Vulkan has one occlusion query at a time. So inside the program's, the draw gets a part of that
 * one to itself, between two cuts. A binary one has no count to give. */
static int32_t begin_real_measure(struct recording *recording, enum gating gating)
{
    const struct query *open = recording_open_query(recording, D3D12_QUERY_TYPE_OCCLUSION);
    if (recording_open_query(recording, D3D12_QUERY_TYPE_BINARY_OCCLUSION) ||
        (open && ((gating != GATED_EXACTLY && gating != NEVER_GATED) ||
                  !recording_may_cut(recording, CUT_FOR_AUDIT))))
        return NONE;
    stop_timers(recording);
    if (open && ARRAY_LAST(&recording->segments)->has_draw) {
        recording_cut(recording, CUT_FOR_AUDIT);
        gate_again(recording, gating);
    }
    recording_apply_bindings(recording, recording->now.list, false);
    if (!open)
        return begin_own_measure(recording);
    if (recording->now.regions_timed++ % REGIONS_PER_EMPTY_PAIR == 0)
        recording_time_nothing(recording);
    return begin_measure(recording, open);
}

static struct command_record unpredicated_record(struct gpu *gpu, const struct call *call)
{
    struct command_record record = work_of(gpu, call).record;
    if (call->method == METHOD_ExecuteIndirect)
        record.amount = AMOUNT_UNKNOWN;
    record.site = call->site;
    record.marker = call->marker;
    record.verdict = verdict_pack(EXPECTED_RUN, OUTCOME_EXECUTED, REASON_NONE);
    return record;
}

int32_t recording_begin_audit(struct recording *recording, const struct call *call)
{
    const struct recorder *now = &recording->now;
    if (!recording_audits_here(recording) || now->unknown_queries || now->in_runtime_bundle)
        return NONE;
    const struct pipeline *pipeline = recording->gpu->host->pipeline(recording->bindings.pipeline);
    bool is_predicated = now->region != NONE;
    if (!pipeline || (is_predicated && current_region(recording)->buffer->holds_stream_statistics))
        return NONE;

    struct audited_draw draw = {
        .regions_before = recording->regions.count,
        .is_predicated = is_predicated,
        .is_proxy = !pipeline->effects.writes_colour && !pipeline->effects.writes_depth_stencil,
        .forced = NONE,
    };
    if (!is_predicated && !(draw.record = unpredicated_record(recording->gpu, call)).amount)
        return NONE;
    enum gating gating = is_predicated ? ARRAY_LAST(&recording->commands)->verdict : NEVER_GATED;
    if (gating == GATED_EXACTLY && recording_has_fresh_inputs(recording)) {
        draw.depth = recording_depth_test(recording, pipeline);
        draw.tests_elsewhere = !depth_test_matches_queries(recording->gpu, draw.depth,
                                                           current_region(recording)->buffer);
        if (!draw.tests_elsewhere) {
            draw.forced = force(recording, call, pipeline);
            gate_again(recording, gating);
        }
    }
    draw.real = draw.is_proxy ? NONE : begin_real_measure(recording, gating);
    if (draw.forced == NONE && draw.real == NONE)
        return NONE;
    if (is_predicated) {
        draw.command = recording->commands.count - 1;
        recording_give_region_timer(recording);
    }
    if (draw.depth.resource)
        ref_take(draw.depth.resource);
    *ARRAY_ADD(&recording->audited_draws) = draw;
    return draw.real;
}

void recording_end_audit(struct recording *recording, int32_t measure)
{
    end_measure(recording, measure);
    if (recording->measures.items[measure].part.heap)
        recording_cut(recording, CUT_FOR_AUDIT);
}
