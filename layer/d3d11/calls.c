/* The hooks of the 26 predicated commands, and of the plain methods that a command list can hold.
 */
#include "backend/d3d11/sizes.h"
#include "layer/d3d11/context.h"
#include "layer/d3d11/reads.h"
#include "layer/d3d11/recording.h"
#include "layer/d3d11/streams.h"
#include "layer/platform.h"
#include "layer/session.h"

static atomic_bool expects_lists;

void context_expect_lists(void)
{
    expects_lists = true;
}

static void note_offsets(struct context *context, const struct call11 *call)
{
    if (call->method != CALL_SOSetTargets)
        return;
    const UINT *offsets = call->arguments[2].pointer;
    for (UINT i = 0; i < COUNT_OF(context->stream_offsets); i++)
        context->stream_offsets[i] = offsets && i < call->arguments[0].word ? offsets[i] : 0;
}

/* The immediate context's state is the runtime's alone, so these take no lock. */
static HRESULT on_plain_call(void *self, size_t slot, const struct call11 *call)
{
    struct context *context =
        expects_lists || call->method == CALL_SOSetTargets ? visit_find(self) : NULL;
    if (!context)
        return call11_make_in_slot(self, slot, call);
    hooks_suspend();
    HRESULT result = call11_make_in_slot(self, slot, call);
    note_offsets(context, call);
    if (context_is_deferred(context) && SUCCEEDED(result))
        recording11_add(context, call);
    hooks_resume();
    return result;
}

/* Effect frameworks update their constants before each draw, and the next draw does so again. */
static void check_hint(const struct visit *visit, const struct call11 *call)
{
    struct query *query = visit->context->binding.query;
    if (!query || !query_is_hint(query) ||
        (call11_is_update(call) && is_constant_buffer(call->arguments[0].pointer)))
        return;
    const struct command_info *info = &command_table[call11_command(call)];
    if (info->kind == KIND_COPY || info->kind == KIND_UPDATE || info->kind == KIND_DISPATCH)
        message_report(visit_call(visit), RULE_HINT_GATES_SIDE_EFFECT,
                       "%s: %s is only a hint, so this may or may not happen", info->name,
                       query_quote(query).text);
}

static bool is_indirect(const struct call11 *call)
{
    return call->method == CALL_DrawInstancedIndirect ||
           call->method == CALL_DrawIndexedInstancedIndirect ||
           call->method == CALL_DispatchIndirect;
}

static bool is_draw(const struct call11 *call)
{
    return command_table[call11_command(call)].kind == KIND_DRAW;
}

/* For a command that is predicated, or may be audited. */
static bool gate(struct context *context, const struct call11 *call, enum api api, uint32_t marker)
{
    struct device11 *device = context->device;
    enum command command = call11_command(call);
    struct issued_command issued = {
        .record = {.command = command,
                   .unit = command_unit(command),
                   .amount = call11_amount(call),
                   .site = call->site,
                   .marker = marker},
        .api = api,
        .frame = session_frame(),
        .arguments = is_indirect(call) ? call->arguments[0].pointer : NULL,
        .arguments_offset = is_indirect(call) ? call->arguments[1].word : 0,
    };
    if (context->binding.query && !device->is_replaying)
        ((struct tracked_query *)context->binding.query)->has_gated = true;
    bool runs = !context->binding.query || proxies_command(context, &issued);
    if (device->player.options->audit == AUDIT_OFF)
        return runs;
    issued.call = call;
    issued.streams = is_draw(call) && streams_from_context(device, context->object);
    return player_audit(&device->player, &issued, runs);
}

/* Whether a command is logged even with no predicate. A list may be executed in any frame. */
static bool may_be_audited(const struct context *context, const struct call11 *call)
{
    const struct player *player = &context->device->player;
    return player->options->audit == AUDIT_ALL && is_draw(call) &&
           (context_is_deferred(context) || player_audits_all(player, session_frame()));
}

/* For a command on the immediate context. Gives whether the runtime should have it, and then
 * player_end_command must follow. */
static bool admit(struct context *context, const struct call11 *call, enum api api, uint32_t marker)
{
    struct player *player = &context->device->player;
    enum command_kind kind = command_table[call11_command(call)].kind;
    player_await(player);
    player_time_frame(player, api, session_frame());
    context->spin.query = NULL;
    if (kind == KIND_DRAW)
        streams_before_draw(context->device);
    if (kind == KIND_DRAW && player->options->audit != AUDIT_OFF)
        audit_note_draw(&player->meter);
    if (kind == KIND_COPY)
        reads_note_copy(context->device, call->arguments[0].pointer, api);
    if (kind == KIND_DRAW && !context->binding.query)
        proxies_note_draws(&context->proxies);
    bool runs = !(context->binding.query || may_be_audited(context, call)) ||
                gate(context, call, api, marker);
    timeline_add_work(&player->timeline, kind == KIND_DRAW || kind == KIND_DISPATCH);
    return runs;
}

void context_replay_call(struct context *context, const struct call11 *call, uint32_t marker)
{
    note_offsets(context, call);
    if (call11_command(call) == COMMAND_COUNT || admit(context, call, API_D3D11, marker))
        call11_make_again(context->object, call);
    player_end_command(&context->device->player);
}

/* DXVK's GetDC and ReleaseDC make these through the vtable, and no predicate touches those. */
static bool is_runtimes_own(const struct context *context, const struct call11 *call,
                            const struct frame *caller)
{
    return (call->method == CALL_CopySubresourceRegion || call->method == CALL_UpdateSubresource) &&
           platform_same_module(frame_return_address(caller), context->device->runtime);
}

static HRESULT on_command(void *self, enum api api, size_t slot, struct call11 *call,
                          const struct frame *caller)
{
    struct context *context = visit_find(self);
    if (context && context->is_predicated && is_runtimes_own(context, call, caller))
        context = NULL;
    bool needs_site = context && (context->is_predicated || may_be_audited(context, call));
    struct visit visit = visit_context(context, api, needs_site ? caller : NULL);
    bool forwards = true;
    if (context) {
        call->site = visit.site;
        call->marker = context->markers.current;
        check_hint(&visit, call);
    }
    /* A list that is sure to be replayed needs no second copy of an update's data. */
    if (context && context_is_deferred(context))
        forwards = !(call11_is_update(call) && context->recording->needs_replay);
    else if (context)
        forwards = admit(context, call, api, call->marker);
    HRESULT result = forwards ? call11_make_in_slot(self, slot, call) : S_OK;
    if (context && context_is_deferred(context) && SUCCEEDED(result))
        recording11_add(context, call);
    if (context && !context_is_deferred(context))
        player_end_command(&context->device->player);
    visit_end(&visit);
    return result;
}

/* A hook gives a result even if its method has none, which no calling convention minds. */
#define DECLARED(parameter, member, index) , __typeof__(((union argument11 *)0)->member) a##index
#define STORED(parameter, member, index) .arguments[index].member = a##index,
#define DEFINE_HOOK(hook, name, handling, ...) \
    static HRESULT STDMETHODCALLTYPE hook(void *self FOR_PARAMETERS(DECLARED, __VA_ARGS__)) \
    { \
        struct call11 call = {.method = CALL_##name, FOR_PARAMETERS(STORED, __VA_ARGS__)}; \
        return handling; \
    }

#define X(name, ...) \
    DEFINE_HOOK(hook11_##name, name, on_plain_call(self, CALL_##name, &call), __VA_ARGS__)
PLAIN_METHODS(X)
#undef X
DEFINE_HOOK(hook10_SOSetTargets, SOSetTargets,
            on_plain_call(self, SLOT_OF(ID3D10Device, SOSetTargets), &call), COUNT, OBJECTS, WORDS)
#define X(name, ...) \
    DEFINE_HOOK(hook11_##name, name, on_command(self, API_D3D11, CALL_##name, &call, CALLER), \
                __VA_ARGS__)
COMMAND_METHODS(X)
#undef X
#define X(name, ...) \
    DEFINE_HOOK(hook10_##name, name, \
                on_command(self, API_D3D10, SLOT_OF(ID3D10Device, name), &call, CALLER), \
                __VA_ARGS__)
SHARED_COMMANDS(X)
#undef X

static const struct hook hooks10[] = {
#define X(name, ...) {SLOT_OF(ID3D10Device, name), hook10_##name},
    SHARED_COMMANDS(X) X(SOSetTargets, )
#undef X
};

static const struct hook hooks11[] = {
#define X(name, ...) {CALL_##name, hook11_##name},
    COMMAND_METHODS(X) PLAIN_METHODS(X)
#undef X
};

const struct hook_set call_hooks10 = {hooks10, COUNT_OF(hooks10)};
const struct hook_set call_hooks11 = {hooks11, COUNT_OF(hooks11)};
