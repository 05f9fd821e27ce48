/* Render passes. Nothing of ours may go inside one, nor between its suspension and its resumption,
 * so whatever it may need is done at its edges. */
#include "backend/d3d12/recording_parts.h"

static bool has_pending_predicate(const struct recording *recording)
{
    const struct recorder *now = &recording->now;
    return now->region != NONE &&
           recording->reads.items[recording->regions.items[now->region].read].boundary ==
               next_boundary(recording);
}

static void prepare_for_pass(struct recording *recording)
{
    const struct gpu *gpu = recording->gpu;
    const struct recorder *now = &recording->now;
    recording_finish_resolves(recording, now->resolver);

    bool needs_gates = gpu->options->predication == PREDICATION_EXACT && !gpu_latches_64_bits(gpu);
    if (needs_gates &&
        (now->after_writes == next_boundary(recording) || has_pending_predicate(recording)))
        recording_cut(recording, CUT_IN_CASE_OF_PREDICATE);

    if (has_pending_predicate(recording))
        recording_save_reads(recording, current_region(recording)->buffer);

    if (gpu->workarounds.queries_need_used_pipeline && !now->bindings_stale &&
        !ARRAY_LAST(&recording->segments)->borrowed)
        recording_cut(recording, CUT_FOR_DRIVER);
}

/* The list's first boundary is inside the pass. What is read there must be read before the pass
 * first began, in another list, so that is only for buffers that the GPU never writes. */
static void resume_from_other_list(struct recording *recording)
{
    struct recorder *now = &recording->now;
    recording->resumes = now->has_unordered_write = true;
    now->all_readable_from = next_boundary(recording);
    ARRAY_EACH(read, &recording->reads) {
        if (read->buffer->heap_type != D3D12_HEAP_TYPE_UPLOAD || read->buffer->gpu_writes) {
            struct buffer_use *use = recording_use(recording, read->buffer);
            read->boundary = use->pending_until = next_boundary(recording);
            use->first_pending = 0;
        }
    }
}

void recording_begin_pass(struct recording *recording, const struct call *call)
{
    struct recorder *now = &recording->now;
    uint32_t flags = call->arguments[3].u32;
    if (now->pass == OUTSIDE_PASS && !(flags & PASS_RESUMING))
        prepare_for_pass(recording);
    else if (now->pass == OUTSIDE_PASS && recording->segments.count == 1)
        resume_from_other_list(recording);

    /* It may clear its targets, which no predicate gates. */
    recording_make(recording,
                   flags & PASS_RESUMING ? now->list : recording_unpredicated_list(recording),
                   call);
    ARRAY_LAST(&recording->segments)->has_work = true;
    bindings_note_pass(&recording->bindings, call_data(call, 2));
    now->pass = INSIDE_PASS;
    now->pass_suspends = flags & PASS_SUSPENDING;
}

void recording_end_pass(struct recording *recording, const struct call *call)
{
    struct recorder *now = &recording->now;
    if (now->pass_suspends) {
        recording_stop_span(recording, &now->region_span);
        recording_stop_span(recording, &now->list_span);
    }
    recording_make(recording,
                   now->pass_suspends ? now->list : recording_unpredicated_list(recording), call);
    now->pass = now->pass_suspends ? SUSPENDED_PASS : OUTSIDE_PASS;
    now->pass_suspends = false;
    now->is_drawing = FINDING_NO;
    now->after_writes = now->after_shaders = next_boundary(recording);
}
