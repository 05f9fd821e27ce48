/* A context's life, its predicate, and the calls that end a frame. */
#include "layer/d3d11/context.h"

#include "layer/d3d11/reads.h"
#include "layer/d3d11/recording.h"
#include "layer/d3d11/replay.h"
#include "layer/log.h"
#include "layer/session.h"

void context_bind(struct context *context, struct binding binding)
{
    if (!binding.query && !context->binding.query)
        return;
    ref_take(binding.query);
    ref_drop(context->binding.query);
    context->binding = binding;
    context->is_predicated = binding.query;
    if (context_is_deferred(context))
        return;
    if (binding.query)
        result_note_set(&((struct tracked_query *)binding.query)->result);
    player_set(&context->device->player, binding);
}

void context_bind_call(struct context *context, const struct call11 *set_predication)
{
    struct tracked_query *query = query_of(set_predication->arguments[0].pointer);
    context_bind(context,
                 query ? (struct binding){&query->base, (BOOL)set_predication->arguments[1].word,
                                          name_publish(&query->name, NOUN_PREDICATE),
                                          set_predication->site}
                       : (struct binding){0});
}

void context_clear(struct context *context)
{
    REAL(context->object)->ClearState(context->object);
    context_bind(context, (struct binding){0});
    if (context_is_deferred(context))
        recording11_add(context, &(struct call11){.method = CALL_ClearState});
}

void context_check_issued(struct call_info call, struct query *query)
{
    if (!query->range)
        message_report(call, RULE_PREDICATE_NEVER_ISSUED,
                       "SetPredication: %s has never been issued", query_quote(query).text);
}

static void bind(const struct visit *visit, void *predicate, BOOL value)
{
    struct call11 call = CALL11(SetPredication, {.pointer = predicate}, {(UINT)value});
    call.site = visit->site;
    visit->context->binding_api = visit->api;
    context_bind_call(visit->context, &call);
    if (context_is_deferred(visit->context))
        recording11_add(visit->context, &call);
}

/* Gives whether the runtime should have the call too. It keeps the binding for GetPredication. */
static bool set_predication(const struct visit *visit, void *object, BOOL value)
{
    struct context *context = visit->context;
    struct tracked_query *tracked = query_of(object);
    struct query *query = (struct query *)tracked;
    if (object && (!query || !query_is_predicate(query->desc.Query))) {
        message_report(visit_call(visit), RULE_NOT_A_PREDICATE,
                       "SetPredication: %s is not a predicate",
                       query ? query_quote(query).text : "the object");
        return false;
    }
    if (query && context_is_building(context, query))
        message_report(call_after(visit_call(visit), query_last_begin(query)),
                       RULE_PREDICATE_BUILDING, "SetPredication: %s has begun and not ended",
                       query_quote(query).text);
    else if (query && !context_is_deferred(context))
        context_check_issued(visit_call(visit), query);
    if (query && query == context->binding.query && !value == !context->binding.value)
        log_habit(visit->api, HABIT_REDUNDANT_SET, visit->site, 1, 0);
    if (query && !context_is_deferred(context))
        tracked->has_gated = false;
    bind(visit, object, value);
    return true;
}

static void STDMETHODCALLTYPE set_predication11(Context *self, ID3D11Predicate *predicate,
                                                BOOL value)
{
    struct visit visit = visit_begin(self, API_D3D11, predicate ? CALLER : NULL);
    if (!visit.context || set_predication(&visit, predicate, value))
        REAL(self)->SetPredication(self, predicate, value);
    visit_end(&visit);
}

static void STDMETHODCALLTYPE set_predication10(ID3D10Device *self, ID3D10Predicate *predicate,
                                                BOOL value)
{
    struct visit visit = visit_begin(self, API_D3D10, predicate ? CALLER : NULL);
    if (!visit.context || set_predication(&visit, predicate, value))
        REAL(self)->SetPredication(self, predicate, value);
    visit_end(&visit);
}

static void STDMETHODCALLTYPE clear_state11(Context *self)
{
    struct visit visit = visit_begin(self, API_D3D11, NULL);
    if (visit.context)
        context_clear(visit.context);
    else
        REAL(self)->ClearState(self);
    visit_end(&visit);
}

static void STDMETHODCALLTYPE clear_state10(ID3D10Device *self)
{
    struct visit visit = visit_begin(self, API_D3D10, NULL);
    REAL(self)->ClearState(self);
    if (visit.context)
        context_bind(visit.context, (struct binding){0});
    visit_end(&visit);
}

/* What we know of a context state that the runtime does not give back, kept as its private data. */
struct state_notes {
    UINT stream_offsets[D3D11_SO_BUFFER_SLOT_COUNT];
    uint32_t set_site;
    enum api set_api;
};

static void swap_notes(struct visit *visit, ID3DDeviceContextState *from,
                       ID3DDeviceContextState *to)
{
    static const GUID NOTES_KEY = {
        0x4d07b9e1, 0xa25c, 0x47f3, {0x93, 0x58, 0xce, 0x21, 0x6a, 0x0f, 0xb7, 0x84}};
    struct context *context = visit->context;
    struct state_notes notes = {.set_site = context->binding.site, .set_api = context->binding_api};
    memcpy(notes.stream_offsets, context->stream_offsets, sizeof(notes.stream_offsets));
    if (from)
        from->lpVtbl->SetPrivateData(from, &NOTES_KEY, sizeof(notes), &notes);
    notes = (struct state_notes){.set_api = API_D3D11};
    to->lpVtbl->GetPrivateData(to, &NOTES_KEY, &(UINT){sizeof(notes)}, &notes);
    memcpy(context->stream_offsets, notes.stream_offsets, sizeof(notes.stream_offsets));
    visit->site = notes.set_site;
    visit->api = notes.set_api;
}

/* The predicate is part of the state that is swapped. */
static void STDMETHODCALLTYPE swap_state(ID3D11DeviceContext1 *self, ID3DDeviceContextState *state,
                                         ID3DDeviceContextState **previous)
{
    struct visit visit = visit_begin(self, API_D3D11, NULL);
    ID3DDeviceContextState *swapped_out = NULL;
    REAL(self)->SwapDeviceContextState(self, state, previous ? previous : &swapped_out);
    if (state && visit.context && !context_is_deferred(visit.context)) {
        ID3D11Predicate *predicate = NULL;
        BOOL value = FALSE;
        swap_notes(&visit, previous ? *previous : swapped_out, state);
        REAL(self)->GetPredication(self, &predicate, &value);
        bind(&visit, predicate, value);
        d3d11_release(predicate);
    }
    d3d11_release(swapped_out);
    visit_end(&visit);
}

static struct player *player_of(const struct visit *visit)
{
    return visit->context && !context_is_deferred(visit->context) ? &visit->context->device->player
                                                                  : NULL;
}

static struct visit begin_flush(const void *self, enum api api)
{
    struct visit visit = visit_begin(self, api, NULL);
    if (player_of(&visit))
        player_interrupt(player_of(&visit));
    return visit;
}

/* With nothing left to submit, polling is free on every runtime. */
static void end_flush(const struct visit *visit)
{
    if (player_of(visit)) {
        player_deliver(player_of(visit), POLL, true);
        timeline_note_flush(&player_of(visit)->timeline);
        session_count_submission();
    }
    visit_end(visit);
}

static void STDMETHODCALLTYPE flush11(Context *self)
{
    struct visit visit = begin_flush(self, API_D3D11);
    REAL(self)->Flush(self);
    end_flush(&visit);
}

static void STDMETHODCALLTYPE flush_with_event(ID3D11DeviceContext3 *self, D3D11_CONTEXT_TYPE type,
                                               HANDLE event)
{
    struct visit visit = begin_flush(self, API_D3D11);
    REAL(self)->Flush1(self, type, event);
    end_flush(&visit);
}

static void STDMETHODCALLTYPE flush10(ID3D10Device *self)
{
    struct visit visit = begin_flush(self, API_D3D10);
    REAL(self)->Flush(self);
    end_flush(&visit);
}

void context_end_frame(struct context *context)
{
    struct visit visit = visit_context(context, context->binding_api, NULL);
    struct player *player = &context->device->player;
    struct tracked_query *bound = (struct tracked_query *)context->binding.query;
    visit.site = context->binding.site;
    if (bound && bound->has_gated && visit.site)
        message_report(visit_call(&visit), RULE_PREDICATE_LEFT_SET,
                       "SetPredication: %s is still set at Present",
                       query_quote(&bound->base).text);
    player_interrupt(player);
    meter_note_present(&player->meter);
    timeline_note_present(&player->timeline);
    player_deliver(player, PEEK, true);
    visit_end(&visit);
}

static const struct hook hooks10[] = {
    HOOK(ID3D10Device, SetPredication, set_predication10),
    HOOK(ID3D10Device, ClearState, clear_state10),
    HOOK(ID3D10Device, Flush, flush10),
};

const struct hook_set context_hooks10 = {hooks10, COUNT_OF(hooks10)};

static void hook_context(struct context *context)
{
    static const struct hook hooks[] = {
        HOOK(ID3D11DeviceContext, SetPredication, set_predication11),
        HOOK(ID3D11DeviceContext, ClearState, clear_state11),
        HOOK(ID3D11DeviceContext, Flush, flush11),
        HOOK(ID3D11DeviceContext1, SwapDeviceContextState, swap_state),
        HOOK(ID3D11DeviceContext3, Flush1, flush_with_event),
    };
    const struct hook_set sets[] = {
        {hooks, COUNT_OF(hooks)}, call_hooks11, range_hooks11,   read_hooks11,
        recording11_hooks,        replay_hooks, annotation_hooks};
    Context *object = context->object;
    size_t slots =
        !d3d11_serves_as(object, &IID_ID3D11DeviceContext1)   ? SLOTS_OF(ID3D11DeviceContext)
        : !d3d11_serves_as(object, &IID_ID3D11DeviceContext2) ? SLOTS_OF(ID3D11DeviceContext1)
        : !d3d11_serves_as(object, &IID_ID3D11DeviceContext3) ? SLOTS_OF(ID3D11DeviceContext2)
                                                              : SLOTS_OF(ID3D11DeviceContext3);
    vtable_patch(object, slots, sets, COUNT_OF(sets));
    context_hook_annotation(context);
}

static void context_destroyed(void *state)
{
    struct context *context = state;
    registry_remove(context->annotation, TRACKED_RECORDER);
    vtable_forget(context->annotation);
    ARRAY_EACH(query, &context->open_queries) {
        ((struct tracked_query *)*query)->open_on_deferred--;
        ref_drop(*query);
    }
    free(context->open_queries.items);
    ref_drop(context->recording);
    ref_drop(context->binding.query);
    if (context->on_destroyed)
        context->on_destroyed(context->device);
}

struct context *context_track(struct device11 *device, Context *object,
                              void (*on_destroyed)(struct device11 *device))
{
    struct context *context = mem_zeroed(1, sizeof(*context));
    ref_init(&context->ref, free);
    context->device = device;
    context->object = object;
    context->on_destroyed = on_destroyed;
    context->binding_api = API_D3D11;
    if (context_is_deferred(context)) {
        context->recording = recording11_create();
        context_expect_lists();
    }
    hook_context(context);
    return com_track(object, TRACKED_RECORDER, context, context_destroyed);
}
