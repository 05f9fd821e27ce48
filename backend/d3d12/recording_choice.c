/* Whether a frame is audited is known only at submission, so a recording may be of the wrong kind.
 * This has what decides whether the other kind can, or must, go in its place. */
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

/* The lists that put them there may have been recorded after this one. */
static bool forces_under_stream_statistics(const struct recording *recording)
{
    ARRAY_EACH(draw, &recording->audited_draws)
        if (draw->forced != NONE &&
            recording->regions.items[draw->regions_before - 1].buffer->holds_stream_statistics)
            return true;
    return false;
}

struct recording *recording_for_frame(struct recording *recording, struct frame_stamp frame)
{
    ARRAY_EACH(step, &recording->steps)
        step_spread_stream_statistics(step);
    bool must_run = recording->sets_first_layout;
    recording->sets_first_layout = false;
    if (recording->is_audited == FINDING_UNMEASURED || must_run)
        return recording;

    bool is_audited = recording->is_audited == FINDING_YES;
    bool audits = sampling_audits(recording->gpu->options, frame);
    if (is_audited == (audits && !forces_under_stream_statistics(recording)))
        return recording;
    if (!recording->other_kind)
        recording->other_kind = recording_again(recording, is_audited ? FINDING_NO : FINDING_YES);
    return recording->other_kind && !forces_under_stream_statistics(recording->other_kind)
               ? recording->other_kind
               : recording;
}
