/* A round of GPU bookkeeping: gather values into scratch memory, combine some of them in a shader,
 * and scatter the values or the results. However many values there are, it takes a few barriers,
 * and neighbours share a copy or a dispatch. All zeroes is an empty batch. */
#pragma once

#include "backend/d3d12/objects.h"

struct combine_job {
    uint32_t count, offset, addend, adds, clamps;
};

/* The state of a buffer that the program keeps with enhanced barriers. Ours must be so too. */
#define STATE_ENHANCED 0x80000000U

/* A buffer is in `state` before and after the batch. */
struct batch_copy {
    ID3D12Resource *buffer;
    uint32_t state;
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
    bool precedes_predicates; /* the runtime must not move a predicate's read ahead of it */
};

/* These three give where in the scratch memory the bytes will be. */
uint32_t batch_reserve(struct batch *batch, uint32_t size);
uint32_t batch_gather(struct batch *batch, struct batch_copy copy);
uint32_t batch_resolve(struct batch *batch, ID3D12QueryHeap *heap, D3D12_QUERY_TYPE type,
                       uint32_t first, uint32_t count);

/* For scratch memory that is reserved already. */
void batch_gather_into(struct batch *batch, struct batch_copy copy);
void batch_combine(struct batch *batch, struct combine_job job);
void batch_scatter(struct batch *batch, struct batch_copy copy);

/* Records the batch, with scratch memory from `arenas`, and empties it. */
bool batch_record(struct batch *batch, struct gpu *gpu, CommandList *list,
                  D3D12_COMMAND_LIST_TYPE type, struct arena arenas[2]);

/* Records only the gathering, into memory that is in `state`. */
void batch_record_gather(const struct batch *batch, CommandList *list, struct slice into,
                         uint32_t state);
void batch_free(struct batch *batch);

void buffer_transition(CommandList *list, ID3D12Resource *buffer, uint32_t before, uint32_t after);

/* A runtime that moves reads stops at a barrier to PREDICATION and nothing else. This makes one, on
 * a buffer of ours. */
void buffer_stop_moved_reads(CommandList *list, ID3D12Resource *buffer, uint32_t state);
