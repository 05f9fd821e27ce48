/* A context's life, its predicate, its frames and its event markers. */
#include "layer/d3d11/context.h"

#include "layer/log.h"
#include "layer/session.h"

struct visit visit_begin(const void *object, enum api api, void **caller)
{
    struct context *context = hooks_suspended() ? NULL : registry_find(object, TRACKED_RECORDER);
    hooks_suspend();
    if (context && !context_is_deferred(context)) {
        struct device11 *device = context->device;
        if (device->runtime_lock)
            ID3D10Multithread_Enter(device->runtime_lock);
        os_lock(&device->mutex);
        device->last_thread = os_thread_id();
    }
    return (struct visit){context, api, caller, 0};
}

void visit_end(const struct visit *visit)
{
    if (visit->context && !context_is_deferred(visit->context)) {
        struct device11 *device = visit->context->device;
        os_unlock(&device->mutex);
        if (device->runtime_lock)
            ID3D10Multithread_Leave(device->runtime_lock);
    }
    hooks_resume();
}

uint32_t visit_site(struct visit *visit)
{
    if (!visit->site)
        visit->site = site_at(visit->caller);
    return visit->site;
}

struct call_info visit_call(struct visit *visit)
{
    return (struct call_info){visit->api, visit_site(visit),
                              visit->context->device->info_queue.store};
}

void context_bind(struct context *context, struct binding binding)
{
    if (!binding.query && !context->binding.query)
        return;
    ref_take(binding.query);
    ref_drop(context->binding.query);
    context->binding = binding;
    if (context_is_deferred(context))
        recorder_add(&context->recorder, &(struct cue){.kind = CUE_SET, .binding = binding});
    else
        player_set(&context->device->player, binding);
}

void context_check_issued(struct call_info call, struct query *query)
{
    if (!query->range)
        message_report(call, RULE_PREDICATE_NEVER_ISSUED,
                       "SetPredication: %s has never been issued", query_quote(query).text);
}

static struct binding binding_of(struct visit *visit, struct tracked_query *query, BOOL value)
{
    if (!query)
        return (struct binding){0};
    visit->context->binding_api = visit->api;
    return (struct binding){&query->base, value, name_publish(&query->name, NOUN_PREDICATE),
                            visit_site(visit)};
}

/* Gives whether the runtime should have the call too. It keeps the binding for GetPredication. */
static bool set_predication(struct visit *visit, const void *object, BOOL value)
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
        log_habit(visit->api, HABIT_REDUNDANT_SET, visit_site(visit), 1, 0);
    context_bind(context, binding_of(visit, tracked, value));
    return true;
}

static void STDMETHODCALLTYPE set_predication11(Context *self, ID3D11Predicate *predicate,
                                                BOOL value)
{
    struct visit visit = visit_begin(self, API_D3D11, CALLER);
    if (!visit.context || set_predication(&visit, predicate, value))
        REAL(self)->SetPredication(self, predicate, value);
    visit_end(&visit);
}

static void STDMETHODCALLTYPE set_predication10(ID3D10Device *self, ID3D10Predicate *predicate,
                                                BOOL value)
{
    struct visit visit = visit_begin(self, API_D3D10, CALLER);
    if (!visit.context || set_predication(&visit, predicate, value))
        REAL(self)->SetPredication(self, predicate, value);
    visit_end(&visit);
}

static void end_with_no_predicate(const struct visit *visit)
{
    if (visit->context)
        context_bind(visit->context, (struct binding){0});
    visit_end(visit);
}

static void STDMETHODCALLTYPE clear_state11(Context *self)
{
    struct visit visit = visit_begin(self, API_D3D11, CALLER);
    REAL(self)->ClearState(self);
    end_with_no_predicate(&visit);
}

static void STDMETHODCALLTYPE clear_state10(ID3D10Device *self)
{
    struct visit visit = visit_begin(self, API_D3D10, CALLER);
    REAL(self)->ClearState(self);
    end_with_no_predicate(&visit);
}

/* The predicate is part of the state that is swapped. */
static void STDMETHODCALLTYPE swap_state(ID3D11DeviceContext1 *self, ID3DDeviceContextState *state,
                                         ID3DDeviceContextState **previous)
{
    struct visit visit = visit_begin(self, API_D3D11, CALLER);
    REAL(self)->SwapDeviceContextState(self, state, previous);
    if (visit.context) {
        ID3D11Predicate *predicate = NULL;
        BOOL value = FALSE;
        ID3D11DeviceContext1_GetPredication(self, &predicate, &value);
        context_bind(visit.context, binding_of(&visit, query_of(predicate), value));
        d3d11_release(predicate);
    }
    visit_end(&visit);
}

static struct visit begin_flush(const void *self, enum api api)
{
    struct visit visit = visit_begin(self, api, NULL);
    if (visit.context && !context_is_deferred(visit.context)) {
        player_sync(&visit.context->device->player, PEEK);
        session_count_submission();
    }
    return visit;
}

static void STDMETHODCALLTYPE flush11(Context *self)
{
    struct visit visit = begin_flush(self, API_D3D11);
    REAL(self)->Flush(self);
    visit_end(&visit);
}

static void STDMETHODCALLTYPE flush_with_event(ID3D11DeviceContext3 *self, D3D11_CONTEXT_TYPE type,
                                               HANDLE event)
{
    struct visit visit = begin_flush(self, API_D3D11);
    REAL(self)->Flush1(self, type, event);
    visit_end(&visit);
}

static void STDMETHODCALLTYPE flush10(ID3D10Device *self)
{
    struct visit visit = begin_flush(self, API_D3D10);
    REAL(self)->Flush(self);
    visit_end(&visit);
}

void context_end_frame(struct context *context)
{
    struct visit visit = visit_begin(context->object, context->binding_api, NULL);
    struct player *player = &context->device->player;
    visit.site = context->binding.site;
    if (visit.context && context->binding.query && player->has_gated && visit.site)
        message_report(visit_call(&visit), RULE_PREDICATE_LEFT_SET,
                       "SetPredication: %s is still set at Present",
                       query_quote(context->binding.query).text);
    player_sync(player, PEEK);
    visit_end(&visit);
}

static HRESULT STDMETHODCALLTYPE map(Context *self, ID3D11Resource *resource, UINT subresource,
                                     D3D11_MAP type, UINT flags, D3D11_MAPPED_SUBRESOURCE *mapped)
{
    struct context *context = hooks_suspended() ? NULL : registry_find(self, TRACKED_RECORDER);
    bool deferred = context && context_is_deferred(context),
         reads = type == D3D11_MAP_READ || type == D3D11_MAP_READ_WRITE;
    hooks_suspend();
    HRESULT result =
        deferred ? recorder_map(&context->recorder, resource, subresource, type, flags, mapped)
                 : REAL(self)->Map(self, resource, subresource, type, flags, mapped);
    hooks_resume();
    /* The program has seen the GPU get this far, so the log should too. */
    if (context && !deferred && reads) {
        struct visit visit = visit_begin(self, API_D3D11, NULL);
        player_sync(&context->device->player, PEEK);
        visit_end(&visit);
    }
    return result;
}

static void STDMETHODCALLTYPE unmap(Context *self, ID3D11Resource *resource, UINT subresource)
{
    struct context *context = hooks_suspended() ? NULL : registry_find(self, TRACKED_RECORDER);
    hooks_suspend();
    if (context && context_is_deferred(context))
        recorder_unmap(&context->recorder, resource, subresource);
    else
        REAL(self)->Unmap(self, resource, subresource);
    hooks_resume();
}

/* `self` is a context or its annotation. The visit is left open. */
static struct visit mark(const void *self, bool begins, const WCHAR *name)
{
    struct visit visit = visit_begin(self, API_D3D11, NULL);
    if (visit.context && begins)
        marker_push(&visit.context->markers,
                    name ? text_from_units(name, sizeof(WCHAR), MAX_NAME_UNITS)
                         : mem_string("event"));
    else if (visit.context)
        marker_pop(&visit.context->markers);
    return visit;
}

static void STDMETHODCALLTYPE begin_event(ID3D11DeviceContext2 *self, const WCHAR *name, int data)
{
    struct visit visit = mark(self, true, name);
    REAL(self)->BeginEventInt(self, name, data);
    visit_end(&visit);
}

static void STDMETHODCALLTYPE end_event(ID3D11DeviceContext2 *self)
{
    struct visit visit = mark(self, false, NULL);
    REAL(self)->EndEvent(self);
    visit_end(&visit);
}

/* MinGW's headers leave ID3DUserDefinedAnnotation without a C vtable. */
enum {
    SLOT_BeginEvent = 3,
    SLOT_EndEvent,
    ANNOTATION_SLOTS = 7
};

static INT STDMETHODCALLTYPE begin_annotation(void *self, const WCHAR *name)
{
    struct visit visit = mark(self, true, name);
    INT depth = REAL_SLOT(self, SLOT_BeginEvent, begin_annotation)(self, name);
    visit_end(&visit);
    return depth;
}

static INT STDMETHODCALLTYPE end_annotation(void *self)
{
    struct visit visit = mark(self, false, NULL);
    INT depth = REAL_SLOT(self, SLOT_EndEvent, end_annotation)(self);
    visit_end(&visit);
    return depth;
}

static ULONG STDMETHODCALLTYPE release(Context *self)
{
    struct context *context = registry_find(self, TRACKED_RECORDER);
    return device11_release_child(context ? context->device : NULL, self);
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
        HOOK(ID3D11DeviceContext, Map, map),
        HOOK(ID3D11DeviceContext, Unmap, unmap),
        HOOK(ID3D11DeviceContext, Release, release),
        HOOK(ID3D11DeviceContext1, SwapDeviceContextState, swap_state),
        HOOK(ID3D11DeviceContext2, BeginEventInt, begin_event),
        HOOK(ID3D11DeviceContext2, EndEvent, end_event),
        HOOK(ID3D11DeviceContext3, Flush1, flush_with_event),
    };
    static const struct hook annotation_hooks[] = {{SLOT_BeginEvent, begin_annotation},
                                                   {SLOT_EndEvent, end_annotation}};
    const struct hook_set sets[] = {
        {hooks, COUNT_OF(hooks)}, command_hooks11, range_hooks11, list_hooks};
    Context *object = context->object;
    if (REAL(object) == object->lpVtbl)
        vtable_patch(object,
                     !d3d11_as(object, &IID_ID3D11DeviceContext1)   ? SLOTS_OF(ID3D11DeviceContext)
                     : !d3d11_as(object, &IID_ID3D11DeviceContext2) ? SLOTS_OF(ID3D11DeviceContext1)
                     : !d3d11_as(object, &IID_ID3D11DeviceContext3)
                         ? SLOTS_OF(ID3D11DeviceContext2)
                         : SLOTS_OF(ID3D11DeviceContext3),
                     sets, COUNT_OF(sets));
    context->annotation = d3d11_as(object, &IID_ID3DUserDefinedAnnotation);
    if (context->annotation) {
        registry_add(context->annotation, TRACKED_RECORDER, context);
        vtable_patch(context->annotation, ANNOTATION_SLOTS,
                     &(struct hook_set){annotation_hooks, COUNT_OF(annotation_hooks)}, 1);
    }
}

static void context_destroyed(void *state)
{
    struct context *context = state;
    registry_remove(context->annotation, TRACKED_RECORDER);
    ARRAY_EACH(query, &context->open_queries) {
        ((struct tracked_query *)*query)->open_on_deferred--;
        ref_drop(*query);
    }
    free(context->open_queries.items);
    ref_drop(recorder_finish(&context->recorder));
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
    context->object = context->recorder.context = object;
    context->on_destroyed = on_destroyed;
    context->binding_api = API_D3D11;
    hook_context(context);
    return com_track(object, TRACKED_RECORDER, context, context_destroyed);
}
