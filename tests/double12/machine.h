/* Runs translated calls on one of vkd3d's queues a few at a time, so that the CPU can look at
 * memory between any two. It keeps the results of queries itself, since they span such stops. */
#pragma once

#include "tests/double12/translator.h"

struct query {
    ID3D12QueryHeap *heap;
    D3D12_QUERY_TYPE type;
    UINT index;
};

struct machine {
    struct translator translator;
    ID3D12CommandQueue *queue;
    ID3D12CommandAllocator *allocator;
    ID3D12Fence *fence;
    uint64_t stops; /* each leaves nothing bound */
    ID3D12Resource *readback;
    void *read;
    ARRAY(struct query) open_queries;
};

void machine_init(struct machine *machine, ID3D12Device *device, ID3D12CommandQueue *queue,
                  D3D12_COMMAND_LIST_TYPE type);
void machine_free(struct machine *machine);

/* Runs what has been translated, and waits for it. */
void machine_stop(struct machine *machine);

/* Stops, and gives a few bytes of a buffer. They last until the next stop. */
const void *machine_read(struct machine *machine, ID3D12Resource *buffer, uint64_t offset,
                         size_t size);

void machine_begin_query(struct machine *machine, struct query query);
void machine_end_query(struct machine *machine, struct query query);
void machine_resolve(struct machine *machine, struct query first, UINT count,
                     ID3D12Resource *target, uint64_t offset);
