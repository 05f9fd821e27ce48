/* FinishCommandList and ExecuteCommandList: see backend/d3d11/script.h. */
#include "layer/d3d11/context.h"
#include "layer/session.h"

static HRESULT STDMETHODCALLTYPE finish_list(Context *self, BOOL keeps_state,
                                             ID3D11CommandList **list)
{
    struct visit visit = visit_begin(self, API_D3D11, CALLER);
    struct context *context =
        visit.context && context_is_deferred(visit.context) ? visit.context : NULL;
    if (context && context->open_queries.count)
        context_end_open_ranges(context, visit_site(&visit));
    HRESULT result = REAL(self)->FinishCommandList(self, keeps_state, list);
    if (context) {
        struct script *script = recorder_finish(&context->recorder);
        if (script && SUCCEEDED(result) && list && *list)
            com_track(*list, TRACKED_OTHER, script, NULL);
        else
            ref_drop(script);
        /* A predicate that the context keeps must be the next script's first cue. */
        struct binding kept = context->binding;
        context->binding = (struct binding){0};
        if (keeps_state)
            context_bind(context, kept);
        ref_drop(kept.query);
    }
    visit_end(&visit);
    return result;
}

static void check_crossing(struct visit *visit, const struct script *script)
{
    ARRAY_EACH(cue, &script->cues) {
        if (cue->binding.query && cue->binding.query->building) {
            message_report(
                visit_call(visit), RULE_QUERY_CROSSES_CONTEXTS,
                "ExecuteCommandList: the list uses %s, which has begun on the immediate context",
                query_quote(cue->binding.query).text);
            return;
        }
    }
}

static void play(struct context *context, const struct cue *cue, BOOL restores)
{
    struct player *player = &context->device->player;
    struct issued_command command = cue->command;
    bool runs = true;
    if (cue->follows_plain_draws)
        proxies_note_draws(&context->proxies);
    switch (cue->kind) {
    case CUE_BEGIN:
        proxies_begin(context, cue->binding.query);
        break;
    case CUE_END:
        proxies_end(context, cue->binding.query, cue->binding.site);
        break;
    case CUE_SET:
        if (cue->binding.query)
            context_check_issued(
                (struct call_info){API_D3D11, cue->binding.site, context->device->info_queue.store},
                cue->binding.query);
        player_set(player, cue->binding);
        break;
    case CUE_COMMAND:
        command.frame = session_frame();
        command.record.marker = marker_within(context->markers.current, command.record.marker);
        runs = proxies_command(context, &command);
        break;
    case CUE_PAUSE_STREAMS:
    case CUE_RESUME_STREAMS:
        meter_pause_streams(&player->meter, cue->kind == CUE_PAUSE_STREAMS);
        break;
    default:
        break;
    }
    if (runs && cue->list)
        ID3D11DeviceContext_ExecuteCommandList(context->object, cue->list, restores);
}

static void copy_cue(struct context *context, struct cue cue)
{
    cue.command.record.marker = marker_within(context->markers.current, cue.command.record.marker);
    recorder_add(&context->recorder, &cue);
}

static void STDMETHODCALLTYPE execute_list(Context *self, ID3D11CommandList *list, BOOL restores)
{
    struct visit visit = visit_begin(self, API_D3D11, CALLER);
    struct context *context = visit.context;
    if (!context) {
        REAL(self)->ExecuteCommandList(self, list, restores);
        visit_end(&visit);
        return;
    }
    /* A list neither inherits a predicate nor leaves one behind. */
    struct binding outer = context->binding;
    ref_take(outer.query);
    context_bind(context, (struct binding){0});

    const struct script *script = registry_find(list, TRACKED_OTHER);
    bool deferred = context_is_deferred(context);
    if (!deferred)
        meter_pause_streams(&context->device->player.meter, false);
    if (script && deferred)
        recorder_cut(&context->recorder);
    else if (script)
        check_crossing(&visit, script);
    for (size_t i = 0; script && i <= script->cues.count; i++) {
        const struct cue *cue =
            i < script->cues.count ? &script->cues.items[i] : &(struct cue){.kind = CUE_SET};
        if (deferred)
            copy_cue(context, *cue);
        else
            play(context, cue, restores);
    }
    REAL(self)->ExecuteCommandList(self, list, restores);
    context->recorder.has_work = true;
    context_note_plain_draws(context);

    if (restores)
        context_bind(context, outer);
    ref_drop(outer.query);
    visit_end(&visit);
}

static const struct hook hooks[] = {
    HOOK(ID3D11DeviceContext, FinishCommandList, finish_list),
    HOOK(ID3D11DeviceContext, ExecuteCommandList, execute_list),
};

const struct hook_set list_hooks = {hooks, COUNT_OF(hooks)};
