/* Whether a frame is audited is known only at submission, so a recording may be of the wrong kind.
 * So is what other lists have done, which may forbid a draw to be forced. This has what decides
 * whether another recording can, or must, go in its place. */
#include "backend/d3d12/recording_parts.h"
#include "backend/d3d12/work.h"

static void note_texture(struct recording *recording, struct resource *resource)
{
    if (resource && !resource_is_buffer(resource) && !resource->is_in_a_list)
        recording->sets_first_layout |= !atomic_exchange(&resource->is_in_a_list, true);
}

static void note_object(struct recording *recording, const ID3D12Resource *object)
{
    note_texture(recording, recording->gpu->host->resource(recording->gpu, object));
}

void recording_note_textures(struct recording *recording, const struct call *call)
{
    const struct bindings *bindings = &recording->bindings;
    if (call->method == METHOD_OMSetRenderTargets) {
        for (size_t i = 0; i < bindings->colour_count; i++)
            note_object(recording, bindings->colour[i].resource);
        note_object(recording, bindings->has_depth ? bindings->depth.resource : NULL);
    } else if (call->method == METHOD_ResourceBarrier) {
        const D3D12_RESOURCE_BARRIER *barriers = call_data(call, 1);
        for (uint32_t i = 0; i < call_length(call, 0, 1); i++)
            if (barriers[i].Type != D3D12_RESOURCE_BARRIER_TYPE_ALIASING)
                note_object(recording, barriers[i].Transition.pResource); /* or a UAV barrier's */
    } else if (method_table[call->method].kind == COMMAND) {
        struct texture_use uses[2];
        textures_of(recording->gpu, call, uses);
        note_texture(recording, uses[0].texture);
        note_texture(recording, uses[1].texture);
    }
}

void step_spread_stream_statistics(const struct step *step)
{
    if (step->kind == STEP_RESOLVE
            ? step->query.heap->desc.Type == D3D12_QUERY_HEAP_TYPE_SO_STATISTICS
            : step->kind == STEP_COPY && step->source && step->source->holds_stream_statistics)
        step->target->holds_stream_statistics = true;
}

/* Stale inputs. A predicate that skips a copy, say, leaves old data for the draws that follow. */

static struct predicate_use *find_predicate(const struct recording *recording,
                                            const struct region *region)
{
    uint64_t place = map_get(&recording->predicate_indices,
                             hash_pair((uintptr_t)region->buffer, region->offset));
    return place ? &recording->predicates.items[place - 1] : NULL;
}

static void note_gated(struct recording *recording, uint32_t site, bool leaves_stale)
{
    const struct region *region = current_region(recording);
    struct predicate_use *use = find_predicate(recording, region);
    if (!use) {
        use = ARRAY_ADD(&recording->predicates);
        *use = (struct predicate_use){region->buffer, region->offset,
                                      .leading_site = leaves_stale ? 0 : site};
        map_put(&recording->predicate_indices, hash_pair((uintptr_t)region->buffer, region->offset),
                recording->predicates.count);
    }
    use->leaves_stale |= leaves_stale;
}

/* What a submitted list that leaves something stale tells later lists. They force nothing under
 * that predicate, unless they are the same list in a later frame, which `leading_site` shows. */
union stale_mark {
    struct {
        uint32_t leading_site, frame; /* the frame is never 0 */
    };
    uint64_t bits; /* 0 for no mark */
};

static bool is_stale_from_other_list(struct gpu *gpu, const struct predicate_use *use)
{
    if (!use->buffer->has_stale_marks)
        return false;
    os_lock(&gpu->mutex);
    union stale_mark mark = {.bits = map_get(&use->buffer->stale_marks, use->offset)};
    os_unlock(&gpu->mutex);
    return mark.bits && (!mark.leading_site || mark.leading_site != use->leading_site);
}

bool recording_has_fresh_inputs(const struct recording *recording)
{
    const struct predicate_use *use = find_predicate(recording, current_region(recording));
    return !use->leaves_stale && !is_stale_from_other_list(recording->gpu, use);
}

static void mark_stale(struct gpu *gpu, const struct predicate_use *use, struct frame_stamp stamp)
{
    if (!use->leaves_stale && !use->buffer->has_stale_marks)
        return;
    uint32_t frame = stamp.presents ? 2 * stamp.presents + 1 : 2 * stamp.submissions + 2;
    os_lock(&gpu->mutex);
    union stale_mark old = {.bits = map_get(&use->buffer->stale_marks, use->offset)};
    bool has_same_site = old.bits && old.leading_site == use->leading_site;
    if (use->leaves_stale || has_same_site) {
        bool leads = use->leaves_stale && (!old.bits || (has_same_site && old.frame != frame));
        union stale_mark mark = {{leads ? use->leading_site : 0, frame}};
        map_put(&use->buffer->stale_marks, use->offset, mark.bits);
        use->buffer->has_stale_marks = true;
    }
    os_unlock(&gpu->mutex);
}

/* Depth buffers */

struct depth_test recording_depth_test(const struct recording *recording,
                                       const struct pipeline *pipeline)
{
    const struct bindings *bindings = &recording->bindings;
    const struct view *view = &bindings->depth;
    bool is_bound =
        bindings->has_depth && (bindings->has_targets || recording->now.pass == INSIDE_PASS);
    if (!pipeline->effects.tests_depth || !is_bound || (view->serial && !view->resource))
        return (struct depth_test){0};
    return (struct depth_test){true,
                               recording->gpu->host->resource(recording->gpu, view->resource)};
}

bool depth_test_matches_queries(const struct gpu *gpu, struct depth_test test,
                                const struct resource *predicate)
{
    return !gpu->queries_depth || !predicate->gpu_writes ||
           (test.is_on && (!test.resource || test.resource->is_queried));
}

static void note_queried(struct recording *recording, const struct pipeline *pipeline)
{
    struct resource *depth = recording_depth_test(recording, pipeline).resource;
    if (depth && !depth->is_queried) {
        depth->is_queried = true;
        recording->gpu->queries_depth = true;
    }
}

void recording_note_for_audit(struct recording *recording, const struct call *call, bool is_draw)
{
    bool is_gated = recording->now.region != NONE;
    bool is_queried = recording_open_query(recording, D3D12_QUERY_TYPE_OCCLUSION) ||
                      recording_open_query(recording, D3D12_QUERY_TYPE_BINARY_OCCLUSION);
    if (!is_gated && !is_queried)
        return;
    const struct pipeline *pipeline =
        is_draw ? recording->gpu->host->pipeline(recording->bindings.pipeline) : NULL;
    if (is_queried && pipeline)
        note_queried(recording, pipeline);
    if (is_gated)
        note_gated(recording, call->site,
                   !pipeline || (pipeline->effects.writes_depth_stencil && !pipeline->twin));
}

/* The choice */

/* The lists that forbid it may have been recorded after this one. */
static bool forces_wrongly(const struct recording *recording)
{
    ARRAY_EACH(draw, &recording->audited_draws) {
        if (draw->forced == NONE)
            continue;
        const struct region *region = &recording->regions.items[draw->regions_before - 1];
        if (region->buffer->holds_stream_statistics ||
            !depth_test_matches_queries(recording->gpu, draw->depth, region->buffer) ||
            is_stale_from_other_list(recording->gpu, find_predicate(recording, region)))
            return true;
    }
    return false;
}

/* A depth buffer may have had its first query since. */
static bool could_force_more(const struct recording *recording)
{
    ARRAY_EACH(draw, &recording->audited_draws)
        if (draw->tests_elsewhere && draw->depth.resource && draw->depth.resource->is_queried)
            return true;
    return false;
}

/* These two give the recording itself if it cannot be recorded again. */
static struct recording *of_kind(struct recording *recording, enum finding is_audited)
{
    if (recording->is_audited == is_audited)
        return recording;
    if (!recording->other_kind)
        recording->other_kind = recording_again(recording, is_audited);
    return recording->other_kind ? recording->other_kind : recording;
}

/* Older revisions are kept, since a submission that is being made may have chosen one. */
static struct recording *revised(struct recording *recording)
{
    while (recording->revision)
        recording = recording->revision;
    if (forces_wrongly(recording) || could_force_more(recording))
        recording->revision = recording_again(recording, FINDING_YES);
    return recording->revision ? recording->revision : recording;
}

struct recording *recording_for_frame(struct recording *recording, struct frame_stamp frame)
{
    ARRAY_EACH(step, &recording->steps)
        step_spread_stream_statistics(step);
    ARRAY_EACH(use, &recording->predicates)
        mark_stale(recording->gpu, use, frame);
    bool must_run = recording->sets_first_layout;
    recording->sets_first_layout = false;
    if (recording->is_audited == FINDING_UNMEASURED || must_run)
        return recording;

    if (sampling_audits(recording->gpu->options, frame)) {
        struct recording *audited = revised(of_kind(recording, FINDING_YES));
        if (!forces_wrongly(audited))
            return audited;
    }
    return of_kind(recording, FINDING_NO);
}
