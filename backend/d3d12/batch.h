/* A round of GPU bookkeeping: gather values into scratch memory, combine some of them in a shader,
 * and scatter the values or the results. However many values there are, it takes a few barriers,
 * and neighbours share a copy or a dispatch. All zeroes is an empty batch. */
#pragma once

#include "backend/d3d12/objects.h"

struct combine_job {
    uint32_t count, offset, addend, adds, clamps;
};

/* A buffer is in `state` before and after the batch. */
struct batch_copy {
    ID3D12Resource *buffer;
    D3D12_RESOURCE_STATES state;
    uint64_t offset;
    uint32_t scratch, size;
    bool of_result;
};

struct batch_resolve {
    ID3D12QueryHeap *heap;
    D3D12_QUERY_TYPE type;
    uint32_t first, count, scratch;
};

struct batch_copies {
    struct batch_copy *items;
    size_t count, capacity;
};

struct batch {
    uint32_t size;
    struct batch_copies inputs, outputs;
    ARRAY(struct batch_resolve) resolves;
    ARRAY(struct combine_job) jobs;
};

/* These two give where in the scratch memory the bytes will be. */
uint32_t batch_gather(struct batch *batch, ID3D12Resource *buffer, D3D12_RESOURCE_STATES state,
                      uint64_t offset, uint32_t size);
uint32_t batch_resolve(struct batch *batch, ID3D12QueryHeap *heap, D3D12_QUERY_TYPE type,
                       uint32_t first, uint32_t count);

void batch_combine(struct batch *batch, struct combine_job job);
void batch_scatter(struct batch *batch, struct batch_copy copy);

/* Records the batch, with scratch memory from `arenas`, and empties it. */
bool batch_record(struct batch *batch, struct gpu *gpu, CommandList *list,
                  D3D12_COMMAND_LIST_TYPE type, struct arena arenas[2]);
void batch_free(struct batch *batch);
