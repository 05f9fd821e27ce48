#include "backend/d3d12/transcript.h"

enum {
    MAX_CALLS = 1024
};

void transcript_restart(struct transcript *transcript, bool is_kept)
{
    transcript->is_kept = is_kept;
    transcript->is_wanted = false;
    transcript->views.count = 0;
    call_log_clear(&transcript->log);
}

void transcript_name_view(struct transcript *transcript, const struct view *view)
{
    if (transcript->is_kept)
        *ARRAY_ADD(&transcript->views) = *view;
}

static void name_handle(struct transcript *transcript, D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    struct view view = views_find(handle);
    transcript_name_view(transcript, &view);
}

/* A resolve at the end of a pass points to memory that lasts only until then. */
static void name_pass(struct transcript *transcript, const struct call *call)
{
    const struct pass_colour *colour = call_data(call, 1);
    const struct pass_depth *depth = call_data(call, 2);
    for (uint32_t i = 0; i < call_length(call, 0, 1); i++) {
        name_handle(transcript, colour[i].view);
        transcript->is_kept &= colour[i].ending.type != PASS_RESOLVE;
    }
    if (depth) {
        name_handle(transcript, depth->view);
        transcript->is_kept &=
            depth->depth_ending.type != PASS_RESOLVE && depth->stencil_ending.type != PASS_RESOLVE;
    }
}

void transcript_add(struct transcript *transcript, const struct call *call)
{
    transcript->is_kept &= (transcript->is_wanted || transcript->log.calls.count < MAX_CALLS) &&
                           !call_is(call, FLEETING);
    if (!transcript->is_kept)
        return;
    call_log_add(&transcript->log, call);
    if (call->method == METHOD_BeginRenderPass)
        name_pass(transcript, call);
    else if (call->method == METHOD_ClearRenderTargetView ||
             call->method == METHOD_ClearDepthStencilView)
        name_handle(transcript, call->arguments[0].cpu);
}

bool transcript_is_good(const struct transcript *transcript)
{
    bool good = transcript->is_kept;
    ARRAY_EACH(view, &transcript->views)
        good = good && views_still_hold(view);
    return good;
}

void transcript_free(struct transcript *transcript)
{
    call_log_free(&transcript->log);
    free(transcript->views.items);
}
