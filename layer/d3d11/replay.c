#include "layer/d3d11/replay.h"

#include "backend/d3d11/state.h"
#include "layer/d3d11/context.h"
#include "layer/d3d11/recording.h"
#include "layer/session.h"

static void execute(struct context *context, const struct call11 *call, uint32_t marker);

static void replay_query_call(struct context *context, const struct call11 *call)
{
    struct query *query = (struct query *)query_of(call->arguments[0].pointer);
    if (query && call->method == CALL_Begin) {
        proxies_begin(context, query);
    } else if (query && call->method == CALL_End) {
        proxies_end(context, query, call->site);
    } else {
        if (query && !call->is_kept_state)
            context_check_issued(
                (struct call_info){API_D3D11, call->site, context->device->info_queue.store},
                query);
        if (call->method == CALL_SetPredication)
            context_bind_call(context, call);
        call11_make(context->object, call);
    }
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the program has nested its lists
static void replay(struct context *context, const struct recording11 *recording, uint32_t marker)
{
    context_clear(context);
    for (const struct call11 *call = recording->log.first; call; call = call->next) {
        if (call->method == CALL_Begin || call->method == CALL_End ||
            call->method == CALL_SetPredication)
            replay_query_call(context, call);
        else if (call->method == CALL_ClearState)
            context_clear(context);
        else if (call->method == CALL_ExecuteCommandList)
            execute(context, call, marker_within(marker, call->marker));
        else
            context_replay_call(context, call, marker_within(marker, call->marker));
    }
    context_clear(context);
}

static void leave_to_runtime(struct context *context, const struct call11 *call,
                             const struct recording11 *recording)
{
    struct player *player = &context->device->player;
    context_bind(context, (struct binding){0});
    meter_pause_streams(&player->meter, true);
    player_time_frame(player, API_D3D11, session_frame());
    call11_make(context->object, call);
    proxies_note_draws(&context->proxies);
    if (!recording)
        return;
    timeline_add_work(&player->timeline, recording->draws_and_dispatches);
    const struct map *targets = &recording->copy_targets;
    for (size_t i = 0; i < targets->capacity && timeline_has_fresh_hint(&player->timeline); i++)
        if (targets->entries[i].value)
            timeline_note_copy(&player->timeline, (void *)(uintptr_t)targets->entries[i].value);
    ARRAY_EACH(use, &recording->queries)
        player_note_issued(player, use->query);
}

/* On the immediate context. A list neither inherits state nor leaves any behind. */
// NOLINTNEXTLINE(misc-no-recursion)
static void execute(struct context *context, const struct call11 *call, uint32_t marker)
{
    struct meter *meter = &context->device->player.meter;
    const struct recording11 *recording = recording11_of(call->arguments[0].pointer);
    bool restores = call->arguments[1].word;
    struct binding outer = context->binding;
    ref_take(outer.query);
    bool is_needed = recording && (recording->needs_replay ||
                                   (recording->streams && meter_counts_streams(meter)));
    if (is_needed || (recording && recording->draws_and_dispatches &&
                      player_audits_all(&context->device->player, session_frame()))) {
        struct call_log11 state = {0};
        if (restores)
            state_save(&state, context->object, &meter->workarounds, context->stream_offsets, 0);
        replay(context, recording, marker);
        /* No message may depend on whether the audit had the list replayed. */
        if (!is_needed)
            proxies_note_draws(&context->proxies);
        for (const struct call11 *set = state.first; set; set = set->next)
            context_replay_call(context, set, 0);
        call_log11_free(&state);
    } else {
        leave_to_runtime(context, call, recording);
    }
    if (restores)
        context_bind(context, outer);
    ref_drop(outer.query);
}

/* Gives whether Direct3D would drop the list. */
static bool check_crossing(const struct visit *visit, const struct recording11 *recording)
{
    const struct query_use *worst = NULL;
    ARRAY_EACH(use, &recording->queries)
        if (context_is_building(visit->context, use->query) &&
            (!worst || use->is_issued > worst->is_issued))
            worst = use;
    if (!worst)
        return false;
    struct call_info call = visit_call(visit);
    call.detail = worst->is_issued ? "the list is not executed" : NULL;
    message_report(call, RULE_QUERY_CROSSES_CONTEXTS,
                   "ExecuteCommandList: the list uses %s, which has begun on %s context",
                   query_quote(worst->query).text,
                   context_is_deferred(visit->context) ? "this" : "the immediate");
    return worst->is_issued;
}

/* On a shared context a wait inside the list keeps the lock, so what can be is waited for first. */
static void await_earlier_results(struct device11 *device, const struct recording11 *recording)
{
    for (size_t i = 0; recording && device->is_shared && i < recording->queries.count; i++)
        if (recording->queries.items[i].is_set_first)
            player_await_query(&device->player, recording->queries.items[i].query);
}

static void STDMETHODCALLTYPE execute_list(Context *self, ID3D11CommandList *list, BOOL restores)
{
    const struct recording11 *recording = recording11_of(list);
    struct visit visit =
        visit_begin(self, API_D3D11, recording && recording->queries.count ? CALLER : NULL);
    struct context *context = visit.context;
    struct call11 call = CALL11(ExecuteCommandList, {.pointer = list}, {(UINT)restores});
    if (!context || !list) {
        call11_make(self, &call);
    } else if (recording && check_crossing(&visit, recording)) {
        if (!restores)
            context_clear(context);
    } else if (context_is_deferred(context)) {
        call.marker = context->markers.current;
        call11_make(self, &call);
        recording11_add(context, &call);
        if (!restores)
            context_bind(context, (struct binding){0});
    } else {
        await_earlier_results(context->device, recording);
        context->device->is_replaying = true;
        execute(context, &call, context->markers.current);
        context->device->is_replaying = false;
    }
    visit_end(&visit);
}

static const struct hook hooks[] = {HOOK(ID3D11DeviceContext, ExecuteCommandList, execute_list)};

const struct hook_set replay_hooks = {hooks, COUNT_OF(hooks)};
