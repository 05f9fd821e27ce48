#include "tests/double12/machine.h"

#include "base/map.h"
#include "base/os.h"

enum {
    MAX_COUNTERS = sizeof(D3D12_QUERY_DATA_PIPELINE_STATISTICS) / sizeof(uint64_t),
    MAX_OPEN_QUERIES = 31
};

struct result {
    uint64_t counters[MAX_COUNTERS];
};

/* The readback buffer. */
struct read {
    char bytes[sizeof(struct result)];
    struct result open_queries[MAX_OPEN_QUERIES];
};

static struct os_mutex mutex;
static struct map results; /* of every query on any queue, by a hash of its heap and index */

static struct result *result_of(struct query query)
{
    uint64_t key = hash_pair((uintptr_t)query.heap, query.index);
    os_lock(&mutex);
    if (!map_get(&results, key))
        map_put(&results, key, (uintptr_t)mem_zeroed(1, sizeof(struct result)));
    struct result *result = map_get_pointer(&results, key);
    os_unlock(&mutex);
    return result;
}

static size_t counters_of(D3D12_QUERY_TYPE type)
{
    return type == D3D12_QUERY_TYPE_PIPELINE_STATISTICS     ? MAX_COUNTERS
           : type >= D3D12_QUERY_TYPE_SO_STATISTICS_STREAM0 ? 2
                                                            : 1;
}

void machine_init(struct machine *machine, ID3D12Device *device, ID3D12CommandQueue *queue,
                  D3D12_COMMAND_LIST_TYPE type)
{
    *machine = (struct machine){{device}, queue};
    own_discount(device,
                 vkd3d.device.CreateCommandAllocator(device, type, &IID_ID3D12CommandAllocator,
                                                     (void **)&machine->allocator));
    own_discount(device, vkd3d.device.CreateCommandList(device, 0, type, machine->allocator, NULL,
                                                        &IID_ID3D12GraphicsCommandList,
                                                        (void **)&machine->translator.list));
    own_discount(
        device, vkd3d.device.CreateFence(device, 0, 0, &IID_ID3D12Fence, (void **)&machine->fence));
    machine->readback =
        own_buffer(device, D3D12_HEAP_TYPE_READBACK, sizeof(struct read), &machine->read);
}

void machine_free(struct machine *machine)
{
    ID3D12Device *device = machine->translator.device;
    own_release(device, machine->translator.list, machine->translator.list->lpVtbl->Release);
    own_release(device, machine->allocator, vkd3d.allocator.Release);
    own_release(device, machine->fence, vkd3d.fence.Release);
    own_release(device, machine->readback, vkd3d.resource.Release);
    translator_free(&machine->translator);
    free(machine->open_queries.items);
}

/* Ends the open queries, runs the list, and adds what they counted to their results. */
static void run(struct machine *machine)
{
    CommandList *list = machine->translator.list;
    const struct read *read = machine->read;
    const struct query *open = machine->open_queries.items;
    if (machine->open_queries.count > MAX_OPEN_QUERIES)
        double_fail("too many queries are open");
    for (size_t i = 0; i < machine->open_queries.count; i++) {
        INNER(list, EndQuery, open[i].heap, open[i].type, open[i].index);
        INNER(list, ResolveQueryData, open[i].heap, open[i].type, open[i].index, 1,
              machine->readback, offsetof(struct read, open_queries[i]));
    }
    if (FAILED(INNER(list, Close)))
        double_fail("vkd3d refuses a list");
    vkd3d.queue.ExecuteCommandLists(machine->queue, 1, (ID3D12CommandList **)&list);
    vkd3d.queue.Signal(machine->queue, machine->fence, ++machine->stops);
    while (vkd3d.fence.GetCompletedValue(machine->fence) < machine->stops)
        os_sleep_us(20);
    for (size_t i = 0; i < machine->open_queries.count; i++)
        for (size_t counter = 0; counter < counters_of(open[i].type); counter++)
            result_of(open[i])->counters[counter] += read->open_queries[i].counters[counter];
}

/* Queries begin only here, ahead of any binding: see stage12_bind for what lavapipe does else. */
static void reopen(struct machine *machine)
{
    vkd3d.allocator.Reset(machine->allocator);
    INNER(machine->translator.list, Reset, machine->allocator, NULL);
    ARRAY_EACH(query, &machine->open_queries)
        INNER(machine->translator.list, BeginQuery, query->heap, query->type, query->index);
}

void machine_stop(struct machine *machine)
{
    run(machine);
    reopen(machine);
}

const void *machine_read(struct machine *machine, ID3D12Resource *buffer, uint64_t offset,
                         size_t size)
{
    translate(&machine->translator, &(struct call){CALL_Barrier});
    INNER(machine->translator.list, CopyBufferRegion, machine->readback, 0, buffer, offset, size);
    machine_stop(machine);
    return machine->read;
}

void machine_begin_query(struct machine *machine, struct query query)
{
    run(machine);
    *result_of(query) = (struct result){0};
    *ARRAY_ADD(&machine->open_queries) = query;
    reopen(machine);
}

void machine_end_query(struct machine *machine, struct query query)
{
    if (query.type == D3D12_QUERY_TYPE_TIMESTAMP) {
        *result_of(query) = (struct result){0};
        *ARRAY_ADD(&machine->open_queries) = query;
    }
    run(machine);
    ARRAY_EACH(open, &machine->open_queries) {
        if (open->heap == query.heap && open->index == query.index)
            ARRAY_DROP(&machine->open_queries, open);
    }
    reopen(machine);
}

void machine_resolve(struct machine *machine, struct query first, UINT count,
                     ID3D12Resource *target, uint64_t offset)
{
    size_t size = counters_of(first.type) * sizeof(uint64_t);
    for (UINT i = 0; i < count; i++) {
        struct result result = *result_of((struct query){first.heap, first.type, first.index + i});
        if (first.type == D3D12_QUERY_TYPE_BINARY_OCCLUSION)
            result.counters[0] = result.counters[0] != 0;
        translator_write(&machine->translator, target, offset + i * size, &result, size);
    }
}
