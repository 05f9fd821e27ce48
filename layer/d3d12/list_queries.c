/* BeginQuery, EndQuery and ResolveQueryData. */
#include "layer/d3d12/list.h"

/* Gives the list if the call is ours to check. If not, `self` becomes the list to make it on as it
 * is, or NULL. */
static struct list *admit(CommandList **self, const char *method, ID3D12QueryHeap *heap,
                          struct query_use *query)
{
    struct list *list = list_of(*self);
    if (!list)
        return NULL;
    *self = NULL;
    query->heap = registry_find(heap, TRACKED_QUERIES);
    if (query->heap || !heap)
        return list;
    if (validate_list(&list->validation, method, query->site))
        *self = recording_list(list->recording);
    return NULL;
}

#define CALL_OF(query) \
    (&(struct query_call){&(query).heap->base, (query).type, (query).index, (query).site})

static void STDMETHODCALLTYPE begin_query(CommandList *self, ID3D12QueryHeap *heap,
                                          D3D12_QUERY_TYPE type, UINT index)
{
    struct query_use query = {.type = type, .index = index, .site = site_at(CALLER)};
    struct list *list = admit(&self, "BeginQuery", heap, &query);
    if (self)
        REAL(self)->BeginQuery(self, heap, type, index);
    if (list && validate_begin_query(&list->validation, &query))
        recording_begin_query(list->recording, CALL_OF(query));
}

static void STDMETHODCALLTYPE end_query(CommandList *self, ID3D12QueryHeap *heap,
                                        D3D12_QUERY_TYPE type, UINT index)
{
    struct query_use query = {.type = type, .index = index, .site = site_at(CALLER)};
    struct list *list = admit(&self, "EndQuery", heap, &query);
    if (self)
        REAL(self)->EndQuery(self, heap, type, index);
    if (list && validate_end_query(&list->validation, &query))
        recording_end_query(list->recording, CALL_OF(query));
}

void list_end_open_queries(struct list *list, uint32_t site)
{
    while (list->validation.open_queries.count) {
        struct query_use query = validation_end_open_query(&list->validation, site);
        recording_end_query(list->recording, CALL_OF(query));
    }
}

static void STDMETHODCALLTYPE resolve_queries(CommandList *self, ID3D12QueryHeap *heap,
                                              D3D12_QUERY_TYPE type, UINT first, UINT count,
                                              ID3D12Resource *buffer, UINT64 offset)
{
    struct query_use query = {.type = type, .index = first, .site = site_at(CALLER)};
    struct list *list = admit(&self, "ResolveQueryData", heap, &query);
    if (self)
        REAL(self)->ResolveQueryData(self, heap, type, first, count, buffer, offset);
    struct tracked_resource *target = list ? resource_of(list->device, buffer) : NULL;
    if (list && validate_resolve(&list->validation, &query, count, target, offset))
        recording_resolve(list->recording, CALL_OF(query), count, (struct resource *)target,
                          offset);
}

static const struct hook hooks[] = {
    LIST_HOOK(BeginQuery, begin_query),
    LIST_HOOK(EndQuery, end_query),
    LIST_HOOK(ResolveQueryData, resolve_queries),
};

const struct hook_set list_query_hooks = {hooks, COUNT_OF(hooks)};
