/* Every method of a list but Close and Reset. The hooks come from the table in
 * backend/d3d12/methods.h. Each call is shown to the rules, and then goes to the list's recording.
 */
#include "backend/d3d12/work.h"
#include "base/map.h"
#include "layer/d3d12/list.h"
#include "layer/log.h"

static struct tracked_resource *resource_at(struct list *list, const struct call *call,
                                            size_t index)
{
    return resource_of(list->device, (ID3D12Resource *)call_data(call, index));
}

static bool admit_predicate(struct list *list, struct call *call, const struct frame *caller)
{
    struct tracked_resource *buffer = resource_at(list, call, 0);
    if (buffer || !list->open || !list->recording)
        call->site = site_at(caller);
    if (!validate_set_predication(&list->validation, buffer, call->arguments[1].u64,
                                  call->arguments[2].u32, call->site))
        return false;
    if (buffer) {
        call->object = name_publish(&buffer->name, NOUN_BUFFER);
        if (recording_repeats_predication(list->recording, call))
            log_habit(API_D3D12, HABIT_REDUNDANT_SET, call->site, 1, 0);
    }
    return true;
}

static void count_single_resolves(struct list *list, const struct call *call)
{
    bool *is_chained = &list->single_resolves.follows_predicated_query;
    D3D12_QUERY_TYPE type = call->arguments[1].u32;
    if (!list->open || !list->recording ||
        (type != D3D12_QUERY_TYPE_OCCLUSION && type != D3D12_QUERY_TYPE_BINARY_OCCLUSION))
        return;
    uint64_t query = hash_pair((uintptr_t)call->arguments[0].ptr, call->arguments[2].u32);
    bool is_resolve = call->method == METHOD_ResolveQueryData;
    if (!is_resolve)
        *is_chained = recording_is_predicated(list->recording) ||
                      (*is_chained && call->method == METHOD_EndQuery);
    else if (call->arguments[3].u32 == 1 && !*is_chained &&
             query != list->single_resolves.last_query && !list->single_resolves.count++)
        list->single_resolves.site = call->site;
    list->single_resolves.last_query = is_resolve ? query : 0;
}

static bool admit_query(struct list *list, struct call *call, const struct frame *caller)
{
    const union argument *arguments = call->arguments;
    struct query_use query = {registry_find(arguments[0].ptr, TRACKED_QUERIES), arguments[1].u32,
                              arguments[2].u32, call->site = site_at(caller)};
    count_single_resolves(list, call);
    if (arguments[0].ptr && !query.heap)
        return validate_list(&list->validation, method_table[call->method].name, query.site);
    if (call->method == METHOD_BeginQuery)
        return validate_begin_query(&list->validation, &query);
    if (call->method == METHOD_EndQuery)
        return validate_end_query(&list->validation, &query);
    return validate_resolve(&list->validation, &query, arguments[3].u32, resource_at(list, call, 4),
                            arguments[5].u64);
}

/* Gives false for a call that breaks a rule, and must not reach the runtime. */
static bool admit(struct list *list, struct call *call, const struct frame *caller)
{
    switch (call->method) {
    case METHOD_SetPredication:
        return admit_predicate(list, call, caller);
    case METHOD_BeginQuery:
    case METHOD_EndQuery:
    case METHOD_ResolveQueryData:
        return admit_query(list, call, caller);
    case METHOD_BeginEvent:
        marker_push(&list->markers,
                    device_event_name(list->device, &list->markers, call->arguments[0].u32,
                                      call_data(call, 1), call->arguments[2].u32));
        return true;
    case METHOD_EndEvent:
        marker_pop(&list->markers);
        return true;
    default:
        return true;
    }
}

static void note_command(struct list *list, const struct call *call, const struct frame *caller)
{
    struct validation *rules = &list->validation;
    const char *name = method_table[call->method].name;
    if (call->method == METHOD_ExecuteIndirect) {
        note_indirect(rules, resource_at(list, call, 2), resource_at(list, call, 4));
    } else if (call->method == METHOD_Dispatch) {
        note_dispatch(rules);
    } else if (call->method == METHOD_ClearUnorderedAccessViewUint ||
               call->method == METHOD_ClearUnorderedAccessViewFloat) {
        note_access_clear(rules, name, resource_at(list, call, 2), caller);
    } else if (call_is(call, SHADERS)) {
        note_draw(rules);
    } else {
        struct buffer_copy copy = buffer_copy_of(&list->device->gpu, call);
        note_copy(rules, name, (struct tracked_resource *)copy.target, copy.offset, copy.size,
                  (struct tracked_resource *)copy.source, caller);
    }
}

/* We track every descriptor heap but those of samplers. */
static bool sets_view_heap(const struct call *call)
{
    void *const *heaps = call->method == METHOD_SetDescriptorHeaps ? call_data(call, 1) : NULL;
    bool sets = false;
    for (uint32_t i = 0; heaps && i < call->arguments[0].u32; i++)
        sets |= registry_find(heaps[i], TRACKED_VIEW_HEAP) != NULL;
    return sets;
}

/* Tells the rules of what they judge at submission. */
static void note(struct list *list, const struct call *call, const struct frame *caller)
{
    struct validation *rules = &list->validation;
    if (method_table[call->method].kind == COMMAND)
        note_command(list, call, caller);
    else if (call_is(call, ANYWHERE) || call->method == METHOD_SOSetTargets)
        note_unseen_write(rules);
    else if (call->method == METHOD_ResourceBarrier)
        note_barriers(rules, call_length(call, 0, 1), call_data(call, 1), caller);
    else if (call->method == METHOD_Barrier)
        note_enhanced_barriers(rules, call_length(call, 0, 1), call_data(call, 1), caller);
    else if (call->method == METHOD_SetComputeRootUnorderedAccessView)
        note_root_access_view(rules, call->arguments[0].u32, call->arguments[1].u64, caller);
    else if (sets_view_heap(call) || call->method == METHOD_SetGraphicsRootUnorderedAccessView)
        note_unseen_views(rules);
}

static void note_bundle(struct list *list, const struct list *bundle, const struct frame *caller)
{
    note_unseen_views(&list->validation);
    if (bundle)
        ARRAY_EACH(call, &bundle->calls.calls)
            if (method_table[call->method].kind != STATE)
                note(list, call, caller);
}

/* The real bundle gets the call too, unless we will be making it in the runtime's place. */
static void add_to_bundle(struct list *bundle, const struct call *call)
{
    bool is_kept = call_is(call, BUNDLE);
    if (is_kept)
        call_log_add(&bundle->calls, call);
    if (!is_kept || device_is_native(bundle->device) ||
        bundle->device->gpu.behaviour.executes_bundles == FINDING_YES)
        call_make(bundle->object, call);
}

static void record(struct list *list, struct call *call, const struct frame *caller)
{
    /* A bundle cannot know yet whether it will run under a predicate. */
    if (method_table[call->method].kind == COMMAND &&
        (!list->recording || recording_is_predicated(list->recording) ||
         (list->device->gpu.options->audit == AUDIT_ALL && call_is(call, PASS))))
        call->site = site_at(caller);
    call->marker = list->markers.current;
    if (!list->recording) {
        add_to_bundle(list, call);
        return;
    }
    if (call->method == METHOD_ExecuteBundle)
        note_bundle(list, list_of(call->arguments[0].ptr), caller);
    else
        note(list, call, caller);
    recording_add(list->recording, call);
}

static void take_call(CommandList *self, struct call *call, const struct frame *caller)
{
    struct list *list = list_of(self);
    if (!list || list->in_call) {
        call_make(self, call);
        return;
    }
    if (!admit(list, call, caller))
        return;
    list->in_call = true;
    if (list->open)
        record(list, call, caller);
    else
        call_make(self, call);
    list->in_call = false;
}

#define PARAMETER(type, index) , ARGUMENT_TYPE(type) argument##index
#define STORE(type, index) call.arguments[index].type = argument##index;

#define X(name, types, ...) \
    static void STDMETHODCALLTYPE hook_##name(CommandList *self EACH_PARAMETER(PARAMETER, types)) \
    { \
        struct call call = {METHOD_##name}; \
        EACH_PARAMETER(STORE, types) \
        take_call(self, &call, CALLER); \
    }
LIST_METHODS(X)
#undef X

static const struct hook hooks[] = {
#define X(name, ...) {METHOD_##name, hook_##name},
    LIST_METHODS(X)
#undef X
};

const struct hook_set list_call_hooks = {hooks, COUNT_OF(hooks)};
