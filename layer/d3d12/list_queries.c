/* BeginQuery, EndQuery and ResolveQueryData, with the rules that apply as they are recorded. A call
 * that breaks one does not reach the runtime, which crashes on several. */
#include <inttypes.h>

#include "layer/d3d12/checks.h"
#include "layer/d3d12/list.h"

/* Gives the list if the call is ours to check. If not, `self` becomes the list to make it on as it
 * is, or NULL. */
static struct list *admit(CommandList **self, const char *method, ID3D12QueryHeap *heap,
                          struct query_call *call)
{
    struct list *list = list_of(*self);
    if (!list)
        return NULL;
    *self = NULL;
    if (!list_accepts(list, method, call->site))
        return NULL;
    call->heap = registry_find(heap, TRACKED_QUERIES);
    if (!heap)
        LIST_REPORT(list, RULE_QUERY_TYPE_MISMATCH, call->site, "%s: the query heap is NULL",
                    method);
    else if (!call->heap)
        *self = recording_list(list->recording);
    return call->heap ? list : NULL;
}

static bool passes(struct list *list, const char *method, const struct query_call *call,
                   enum rule broken)
{
    if (broken == RULE_QUERY_INDEX_OUT_OF_RANGE)
        LIST_REPORT(list, broken, call->site, "%s: index %" PRIu32 " is past the %u queries of %s",
                    method, call->index, call->heap->desc.Count, heap_quote(call->heap).text);
    else if (broken != RULE_NONE && !query_suits_heap(call->type, call->heap->desc.Type))
        LIST_REPORT(list, broken, call->site, "%s: %s was not made for %s queries", method,
                    heap_quote(call->heap).text, query_type_name(call->type));
    else if (broken != RULE_NONE)
        LIST_REPORT(list, broken, call->site, "%s: a %s list cannot use the %s queries of %s",
                    method, list->type == D3D12_COMMAND_LIST_TYPE_COPY ? "copy" : "compute",
                    query_type_name(call->type), heap_quote(call->heap).text);
    return broken == RULE_NONE;
}

static void STDMETHODCALLTYPE begin_query(CommandList *self, ID3D12QueryHeap *heap,
                                          D3D12_QUERY_TYPE type, UINT index)
{
    struct query_call call = {.type = type, .index = index, .site = site_at(CALLER)};
    struct list *list = admit(&self, "BeginQuery", heap, &call);
    if (self)
        REAL(self)->BeginQuery(self, heap, type, index);
    if (!list ||
        !passes(list, "BeginQuery", &call, check_query(&call.heap->desc, list->type, type, index)))
        return;
    if (type == D3D12_QUERY_TYPE_TIMESTAMP)
        LIST_REPORT(list, RULE_QUERY_BEGIN_UNSUPPORTED, call.site,
                    "BeginQuery: query %u of %s is a timestamp", index, heap_quote(call.heap).text);
    else if (recording_open_query(list->recording, call.heap, index))
        LIST_REPORT(list, RULE_QUERY_BEGIN_TWICE, call.site,
                    "BeginQuery: query %u of %s has already begun", index,
                    heap_quote(call.heap).text);
    else
        recording_begin_query(list->recording, &call);
}

static void finish_query(struct list *list, const struct query_call *call)
{
    list_add_event(list, (struct event){.kind = EVENT_END_QUERY,
                                        .heap = (struct tracked_heap *)call->heap,
                                        .first = call->index});
    recording_end_query(list->recording, call);
}

static void STDMETHODCALLTYPE end_query(CommandList *self, ID3D12QueryHeap *heap,
                                        D3D12_QUERY_TYPE type, UINT index)
{
    struct query_call call = {.type = type, .index = index, .site = site_at(CALLER)};
    struct list *list = admit(&self, "EndQuery", heap, &call);
    if (self)
        REAL(self)->EndQuery(self, heap, type, index);
    if (!list)
        return;
    const struct query_call *begun = recording_open_query(list->recording, call.heap, index);
    if (begun && begun->type != type) {
        /* It is ended all the same, so that one mistake draws one message. */
        LIST_REPORT(list, RULE_QUERY_TYPE_MISMATCH, call.site,
                    "EndQuery: query %u of %s began as %s and ends as %s", index,
                    heap_quote(call.heap).text, query_type_name(begun->type),
                    query_type_name(type));
    } else if (!passes(list, "EndQuery", &call,
                       check_query(&call.heap->desc, list->type, type, index))) {
        return;
    } else if (!begun && type != D3D12_QUERY_TYPE_TIMESTAMP) {
        LIST_REPORT(list, RULE_QUERY_END_WITHOUT_BEGIN, call.site,
                    "EndQuery: query %u of %s has not begun in this list", index,
                    heap_quote(call.heap).text);
        return;
    }
    finish_query(list, &call);
}

void list_end_open_queries(struct list *list, uint32_t site)
{
    for (const struct query_call *open; (open = recording_open_query(list->recording, NULL, 0));) {
        struct query_call call = *open;
        LIST_REPORT(list, RULE_QUERY_OPEN_AT_CLOSE, site,
                    "Close: query %" PRIu32 " of %s has begun and not ended", call.index,
                    heap_quote(call.heap).text);
        finish_query(list, &call);
    }
}

static void report_resolve(struct list *list, enum rule rule, const struct query_call *first,
                           UINT count, struct tracked_resource *target, uint64_t offset)
{
    if (rule == RULE_RESOLVE_UNALIGNED)
        LIST_REPORT(list, rule, first->site,
                    "ResolveQueryData: offset %" PRIu64 " is not a multiple of 8", offset);
    else if (!target || !resource_is_buffer(&target->base))
        LIST_REPORT(list, rule, first->site, "ResolveQueryData: the target, %s, is not a buffer",
                    target ? resource_quote(target).text : "NULL");
    else if ((uint64_t)first->index + count > first->heap->desc.Count)
        LIST_REPORT(list, rule, first->site,
                    "ResolveQueryData: %u queries from index %" PRIu32 " are past the %u of %s",
                    count, first->index, first->heap->desc.Count, heap_quote(first->heap).text);
    else
        LIST_REPORT(list, rule, first->site,
                    "ResolveQueryData: %" PRIu64 " bytes at offset %" PRIu64
                    " do not fit in %s, which has %" PRIu64,
                    (uint64_t)count * query_result_size(first->type), offset,
                    resource_quote(target).text, (uint64_t)target->base.desc.Width);
}

static void STDMETHODCALLTYPE resolve_queries(CommandList *self, ID3D12QueryHeap *heap,
                                              D3D12_QUERY_TYPE type, UINT first, UINT count,
                                              ID3D12Resource *buffer, UINT64 offset)
{
    struct query_call call = {.type = type, .index = first, .site = site_at(CALLER)};
    struct list *list = admit(&self, "ResolveQueryData", heap, &call);
    if (self)
        REAL(self)->ResolveQueryData(self, heap, type, first, count, buffer, offset);
    if (!list || !passes(list, "ResolveQueryData", &call,
                         check_query(&call.heap->desc, list->type, type, 0)))
        return;
    struct tracked_resource *target = resource_of(list->device, buffer);
    enum rule broken = check_resolve(&call.heap->desc, first, count, query_result_size(type),
                                     target ? &target->base.desc : NULL, offset);
    if (broken != RULE_NONE) {
        report_resolve(list, broken, &call, count, target, offset);
        return;
    }
    list_add_event(list, (struct event){
                             .kind = EVENT_RESOLVE,
                             .site = call.site,
                             .buffer = target,
                             .heap = (struct tracked_heap *)call.heap,
                             .offset = offset,
                             .size = (uint64_t)count * query_result_size(type),
                             .first = first,
                             .count = count,
                         });
    recording_resolve(list->recording, &call, count, (struct resource *)target, offset);
}

static const struct hook hooks[] = {
    LIST_HOOK(BeginQuery, begin_query),
    LIST_HOOK(EndQuery, end_query),
    LIST_HOOK(ResolveQueryData, resolve_queries),
};

const struct hook_set list_query_hooks = {hooks, COUNT_OF(hooks)};
