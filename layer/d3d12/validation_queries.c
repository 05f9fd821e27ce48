/* BeginQuery, EndQuery and ResolveQueryData. */
#include <inttypes.h>

#include "layer/d3d12/checks.h"
#include "layer/d3d12/validation.h"

#define CORE_REPORT(list, rule, site, ...) \
    message_report(validation_core_fault(list, rule, site), rule, __VA_ARGS__)

static struct call_info fault_since(struct validation *list, enum rule rule, uint32_t site,
                                    const struct query_use *begun)
{
    return call_after(validation_fault(list, rule, site),
                      (struct earlier_call){"BeginQuery", begun->site});
}

static bool is_recordable(struct validation *list, const char *method,
                          const struct query_use *query)
{
    if (!validate_list(list, method, query->site))
        return false;
    if (!query->heap)
        CORE_REPORT(list, RULE_QUERY_TYPE_MISMATCH, query->site, "%s: the query heap is NULL",
                    method);
    return query->heap != NULL;
}

static bool fits_heap_and_list(struct validation *list, const char *method,
                               const struct query_use *query)
{
    const D3D12_QUERY_HEAP_DESC *heap = &query->heap->base.desc;
    enum rule rule = check_query(heap, list->type, query->type, query->index);
    if (rule == RULE_NONE)
        return true;
    struct quoted name = heap_quote(query->heap);
    if (rule == RULE_QUERY_INDEX_OUT_OF_RANGE)
        LIST_REPORT(list, rule, query->site, "%s: index %" PRIu32 " is past the %u queries of %s",
                    method, query->index, heap->Count, name.text);
    else if (!query_suits_heap(query->type, heap->Type))
        CORE_REPORT(list, rule, query->site, "%s: %s was not made for %s queries", method,
                    name.text, query_type_name(query->type));
    else
        CORE_REPORT(list, rule, query->site, "%s: a %s list cannot use the %s queries of %s",
                    method, list->type == D3D12_COMMAND_LIST_TYPE_COPY ? "copy" : "compute",
                    query_type_name(query->type), name.text);
    return false;
}

static struct query_use *find_open(struct validation *list, const struct query_use *query)
{
    ARRAY_EACH(begun, &list->open_queries)
        if (begun->heap == query->heap && begun->index == query->index)
            return begun;
    return NULL;
}

bool validate_begin_query(struct validation *list, const struct query_use *query)
{
    if (!is_recordable(list, "BeginQuery", query) || !fits_heap_and_list(list, "BeginQuery", query))
        return false;
    if (query->type == D3D12_QUERY_TYPE_TIMESTAMP) {
        CORE_REPORT(list, RULE_QUERY_BEGIN_UNSUPPORTED, query->site,
                    "BeginQuery: query %" PRIu32 " of %s is a timestamp", query->index,
                    heap_quote(query->heap).text);
        return false;
    }
    const struct query_use *begun = find_open(list, query);
    if (begun) {
        message_report(fault_since(list, RULE_QUERY_BEGIN_TWICE, query->site, begun),
                       RULE_QUERY_BEGIN_TWICE,
                       "BeginQuery: query %" PRIu32 " of %s has already begun", query->index,
                       heap_quote(query->heap).text);
        return false;
    }
    ref_take(query->heap);
    *ARRAY_ADD(&list->open_queries) = *query;
    return true;
}

static void note_end(struct validation *list, const struct query_use *query)
{
    validation_add_event(
        list, (struct event){.kind = EVENT_END_QUERY, .heap = query->heap, .first = query->index});
}

static void end_range(struct validation *list, struct query_use *begun)
{
    note_end(list, begun);
    ref_drop(begun->heap);
    ARRAY_DROP(&list->open_queries, begun);
}

static void report_other_type(struct validation *list, const struct query_use *begun,
                              const struct query_use *query)
{
    bool suits_heap = query_suits_heap(query->type, query->heap->base.desc.Type);
    struct call_info call =
        suits_heap ? call_on(list->device, query->site)
                   : validation_core_fault(list, RULE_QUERY_TYPE_MISMATCH, query->site);
    message_report(call_after(call, (struct earlier_call){"BeginQuery", begun->site}),
                   RULE_QUERY_TYPE_MISMATCH,
                   "EndQuery: query %" PRIu32 " of %s began as %s and ends as %s", query->index,
                   heap_quote(query->heap).text, query_type_name(begun->type),
                   query_type_name(query->type));
}

bool validate_end_query(struct validation *list, struct query_use *query)
{
    if (!is_recordable(list, "EndQuery", query))
        return false;
    struct query_use *begun = find_open(list, query);
    if (begun) {
        if (begun->type != query->type)
            report_other_type(list, begun, query);
        query->type = begun->type;
        end_range(list, begun);
        return true;
    }
    if (!fits_heap_and_list(list, "EndQuery", query))
        return false;
    if (query->type != D3D12_QUERY_TYPE_TIMESTAMP) {
        LIST_REPORT(list, RULE_QUERY_END_WITHOUT_BEGIN, query->site,
                    "EndQuery: query %" PRIu32 " of %s has not begun in this list", query->index,
                    heap_quote(query->heap).text);
        return false;
    }
    note_end(list, query);
    return true;
}

struct query_use validation_end_open_query(struct validation *list, uint32_t site)
{
    struct query_use begun = list->open_queries.items[0];
    message_report(fault_since(list, RULE_QUERY_OPEN_AT_CLOSE, site, &begun),
                   RULE_QUERY_OPEN_AT_CLOSE,
                   "Close: query %" PRIu32 " of %s has begun and not ended", begun.index,
                   heap_quote(begun.heap).text);
    end_range(list, list->open_queries.items);
    return begun;
}

static void report_resolve(struct validation *list, enum rule rule, const struct query_use *first,
                           uint32_t count, struct tracked_resource *target, uint64_t offset)
{
    if (rule == RULE_RESOLVE_UNALIGNED)
        LIST_REPORT(list, rule, first->site,
                    "ResolveQueryData: offset %" PRIu64 " is not a multiple of 8", offset);
    else if (!target || !resource_is_buffer(&target->base))
        LIST_REPORT(list, rule, first->site, "ResolveQueryData: the target, %s, is not a buffer",
                    target ? resource_quote(target).text : "NULL");
    else if ((uint64_t)first->index + count > first->heap->base.desc.Count)
        LIST_REPORT(list, rule, first->site,
                    "ResolveQueryData: %u queries from index %" PRIu32 " are past the %u of %s",
                    count, first->index, first->heap->base.desc.Count,
                    heap_quote(first->heap).text);
    else
        LIST_REPORT(list, rule, first->site,
                    "ResolveQueryData: %" PRIu64 " bytes at offset %" PRIu64
                    " do not fit in %s, which has %" PRIu64,
                    (uint64_t)count * query_result_size(first->type), offset,
                    resource_quote(target).text, (uint64_t)target->base.desc.Width);
}

bool validate_resolve(struct validation *list, const struct query_use *first, uint32_t count,
                      struct tracked_resource *target, uint64_t offset)
{
    /* The range has a rule of its own. */
    const struct query_use any = {first->heap, first->type, 0, first->site};
    if (!is_recordable(list, "ResolveQueryData", &any) ||
        !fits_heap_and_list(list, "ResolveQueryData", &any))
        return false;
    uint32_t result_size = query_result_size(first->type);
    enum rule broken = check_resolve(&first->heap->base.desc, first->index, count, result_size,
                                     target ? &target->base.desc : NULL, offset);
    if (broken != RULE_NONE || !target) {
        report_resolve(list, broken, first, count, target, offset);
        return false;
    }
    if (!target->receives_queries)
        target->receives_queries = true;
    validation_add_event(list, (struct event){
                                   .kind = EVENT_RESOLVE,
                                   .site = first->site,
                                   .method = "ResolveQueryData",
                                   .buffer = target,
                                   .heap = first->heap,
                                   .offset = offset,
                                   .size = (uint64_t)count * result_size,
                                   .first = first->index,
                                   .count = count,
                               });
    return true;
}
