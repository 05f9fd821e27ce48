/* The rules that a call's own arguments decide. Each function gives the first that is broken, or
 * RULE_NONE. They are pure. */
#pragma once

#include "base/text.h"
#include "capture/rules.h"
#include "d3dkit/d3d12.h"

enum {
    HEAP_TYPE_COPY_QUEUE_TIMESTAMP = 5
}; /* newer than Debian's headers */

enum rule check_predication(const D3D12_RESOURCE_DESC *resource, uint64_t offset,
                            D3D12_PREDICATION_OP operation);

bool query_suits_heap(D3D12_QUERY_TYPE type, D3D12_QUERY_HEAP_TYPE heap);
bool query_suits_list(D3D12_QUERY_TYPE type, D3D12_QUERY_HEAP_TYPE heap,
                      D3D12_COMMAND_LIST_TYPE list);

/* For BeginQuery and EndQuery. */
enum rule check_query(const D3D12_QUERY_HEAP_DESC *heap, D3D12_COMMAND_LIST_TYPE list,
                      D3D12_QUERY_TYPE type, uint32_t index);

/* `target` may be NULL. `result_size` is that of one query. */
enum rule check_resolve(const D3D12_QUERY_HEAP_DESC *heap, uint32_t first, uint32_t count,
                        uint32_t result_size, const D3D12_RESOURCE_DESC *target, uint64_t offset);

const char *query_type_name(D3D12_QUERY_TYPE type);

/* Adds the queries from `first` up to `end` that are not issued, as in "1, 4 to 15 and 20". */
void describe_unissued(struct text *out, const bool *issued, uint32_t first, uint32_t end);
