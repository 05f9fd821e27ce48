#include "layer/d3d12/checks.h"

#include <inttypes.h>

static bool fits(uint64_t offset, uint64_t size, uint64_t total)
{
    return offset <= total && size <= total - offset;
}

enum rule check_predication(const D3D12_RESOURCE_DESC *resource, uint64_t offset,
                            D3D12_PREDICATION_OP operation)
{
    if (resource->Dimension != D3D12_RESOURCE_DIMENSION_BUFFER)
        return RULE_NOT_A_BUFFER;
    if (offset % 8)
        return RULE_OFFSET_UNALIGNED;
    if (!fits(offset, 8, resource->Width))
        return RULE_OFFSET_OUT_OF_RANGE;
    if (operation != D3D12_PREDICATION_OP_EQUAL_ZERO &&
        operation != D3D12_PREDICATION_OP_NOT_EQUAL_ZERO)
        return RULE_INVALID_OP;
    return RULE_NONE;
}

bool query_suits_heap(D3D12_QUERY_TYPE type, D3D12_QUERY_HEAP_TYPE heap)
{
    switch ((int)heap) {
    case D3D12_QUERY_HEAP_TYPE_OCCLUSION:
        return type == D3D12_QUERY_TYPE_OCCLUSION || type == D3D12_QUERY_TYPE_BINARY_OCCLUSION;
    case D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS:
        return type == D3D12_QUERY_TYPE_PIPELINE_STATISTICS;
    case D3D12_QUERY_HEAP_TYPE_SO_STATISTICS:
        return type >= D3D12_QUERY_TYPE_SO_STATISTICS_STREAM0 &&
               type <= D3D12_QUERY_TYPE_SO_STATISTICS_STREAM3;
    default:
        return type == D3D12_QUERY_TYPE_TIMESTAMP;
    }
}

bool query_suits_list(D3D12_QUERY_TYPE type, D3D12_QUERY_HEAP_TYPE heap,
                      D3D12_COMMAND_LIST_TYPE list)
{
    if (list == D3D12_COMMAND_LIST_TYPE_COPY)
        return (int)heap == HEAP_TYPE_COPY_QUEUE_TIMESTAMP;
    return list == D3D12_COMMAND_LIST_TYPE_DIRECT || type == D3D12_QUERY_TYPE_TIMESTAMP;
}

enum rule check_query(const D3D12_QUERY_HEAP_DESC *heap, D3D12_COMMAND_LIST_TYPE list,
                      D3D12_QUERY_TYPE type, uint32_t index)
{
    if (index >= heap->Count)
        return RULE_QUERY_INDEX_OUT_OF_RANGE;
    if (!query_suits_heap(type, heap->Type) || !query_suits_list(type, heap->Type, list))
        return RULE_QUERY_TYPE_MISMATCH;
    return RULE_NONE;
}

enum rule check_resolve(const D3D12_QUERY_HEAP_DESC *heap, uint32_t first, uint32_t count,
                        uint32_t result_size, const D3D12_RESOURCE_DESC *target, uint64_t offset)
{
    if (offset % 8)
        return RULE_RESOLVE_UNALIGNED;
    if (!target || target->Dimension != D3D12_RESOURCE_DIMENSION_BUFFER ||
        !fits(first, count, heap->Count) ||
        !fits(offset, (uint64_t)count * result_size, target->Width))
        return RULE_RESOLVE_OUT_OF_RANGE;
    return RULE_NONE;
}

const char *query_type_name(D3D12_QUERY_TYPE type)
{
    static const char *const names[] = {
        "OCCLUSION",
        "BINARY_OCCLUSION",
        "TIMESTAMP",
        "PIPELINE_STATISTICS",
        "SO_STATISTICS_STREAM0",
        "SO_STATISTICS_STREAM1",
        "SO_STATISTICS_STREAM2",
        "SO_STATISTICS_STREAM3",
    };
    return (size_t)type < sizeof(names) / sizeof(*names) ? names[type] : "unknown";
}

static uint32_t skip_while(const bool *issued, bool value, uint32_t index, uint32_t end)
{
    while (index < end && issued[index] == value)
        index++;
    return index;
}

void describe_unissued(struct text *out, const bool *issued, uint32_t first, uint32_t end)
{
    enum {
        MAX_RANGES = 16
    };
    uint32_t start = skip_while(issued, true, first, end);
    for (int ranges = 0; start < end && ranges < MAX_RANGES; ranges++) {
        uint32_t stop = skip_while(issued, false, start, end),
                 next = skip_while(issued, true, stop, end);
        text_add_format(out, "%s%" PRIu32, !ranges ? "" : next < end ? ", " : " and ", start);
        if (stop - start > 1)
            text_add_format(out, " to %" PRIu32, stop - 1);
        start = next;
    }
    uint32_t others = 0;
    for (; start < end; start++)
        others += !issued[start];
    if (others)
        text_add_format(out, " and %" PRIu32 " more", others);
}
