/* Writes what reaches each named queue, a line at a time:
 *
 *     QUEUE Execute LIST...      and after it, for each list,
 *     QUEUE list LIST            and for each of its calls,
 *     QUEUE call METHOD ARGUMENT...
 *     QUEUE Signal FENCE VALUE   or Wait, or UpdateTileMappings with a resource and its count of
 * regions
 *
 * The caller keeps other threads out meanwhile. */
#pragma once

#include "tests/double12/list.h"

/* With NULL, nothing is written. */
void trace_init(const char *path);
void trace_submission(ID3D12CommandQueue *queue, UINT count, struct list *const *lists);
void trace_operation(ID3D12CommandQueue *queue, const char *operation, void *object,
                     uint64_t value);
