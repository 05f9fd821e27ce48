#include "backend/d3d12/batch.h"

#include "backend/vtable.h"
#include "base/map.h"

enum {
    THREADS_PER_GROUP = 64,
    VIEW_ALIGNMENT = 256
};

static uint32_t reserve(struct batch *batch, uint32_t size)
{
    uint32_t scratch = batch->size;
    batch->size += (size + 7) & ~7U;
    return scratch;
}

static void add_copy(struct batch_copies *copies, struct batch_copy copy)
{
    struct batch_copy *last = copies->count ? ARRAY_LAST(copies) : NULL;
    if (last && last->buffer == copy.buffer && last->of_result == copy.of_result &&
        last->offset + last->size == copy.offset && last->scratch + last->size == copy.scratch)
        last->size += copy.size;
    else
        *ARRAY_ADD(copies) = copy;
}

uint32_t batch_gather(struct batch *batch, ID3D12Resource *buffer, D3D12_RESOURCE_STATES state,
                      uint64_t offset, uint32_t size)
{
    uint32_t scratch = reserve(batch, size);
    add_copy(&batch->inputs, (struct batch_copy){buffer, state, offset, scratch, size});
    return scratch;
}

uint32_t batch_resolve(struct batch *batch, ID3D12QueryHeap *heap, D3D12_QUERY_TYPE type,
                       uint32_t first, uint32_t count)
{
    uint32_t size = query_result_size(type), scratch = reserve(batch, count * size);
    struct batch_resolve *last = batch->resolves.count ? ARRAY_LAST(&batch->resolves) : NULL;
    if (last && last->heap == heap && last->type == type && last->first + last->count == first &&
        last->scratch + last->count * size == scratch)
        last->count += count;
    else
        *ARRAY_ADD(&batch->resolves) = (struct batch_resolve){heap, type, first, count, scratch};
    return scratch;
}

void batch_combine(struct batch *batch, struct combine_job job)
{
    struct combine_job *last = batch->jobs.count ? ARRAY_LAST(&batch->jobs) : NULL;
    if (last && !last->adds && !job.adds && last->clamps == job.clamps &&
        last->offset + last->count * 8 == job.offset)
        last->count += job.count;
    else
        *ARRAY_ADD(&batch->jobs) = job;
}

void batch_scatter(struct batch *batch, struct batch_copy copy)
{
    add_copy(&batch->outputs, copy);
}

static void transition(CommandList *list, ID3D12Resource *buffer, D3D12_RESOURCE_STATES before,
                       D3D12_RESOURCE_STATES after)
{
    D3D12_RESOURCE_BARRIER barrier = d3d12_transition_of(buffer, before, after);
    REAL(list)->ResourceBarrier(list, 1, &barrier);
}

/* Moves each of the buffers into `state` or back, once. */
static void transition_all(CommandList *list, const struct batch_copies *copies,
                           D3D12_RESOURCE_STATES state, bool back)
{
    struct map done = {0};
    ARRAY_EACH(copy, copies) {
        if ((copy->state & state) || map_get(&done, (uintptr_t)copy->buffer))
            continue;
        map_put(&done, (uintptr_t)copy->buffer, 1);
        transition(list, copy->buffer, back ? state : copy->state, back ? copy->state : state);
    }
    map_free(&done);
}

static void gather(const struct batch *batch, CommandList *list, struct slice values,
                   D3D12_RESOURCE_STATES resting)
{
    ID3D12Resource *scratch = values.page->object;
    transition(list, scratch, resting, D3D12_RESOURCE_STATE_COPY_DEST);
    transition_all(list, &batch->inputs, D3D12_RESOURCE_STATE_COPY_SOURCE, false);
    ARRAY_EACH(input, &batch->inputs)
        REAL(list)->CopyBufferRegion(list, scratch, values.offset + input->scratch, input->buffer,
                                     input->offset, input->size);
    ARRAY_EACH(resolve, &batch->resolves)
        REAL(list)->ResolveQueryData(list, resolve->heap, resolve->type, resolve->first,
                                     resolve->count, scratch, values.offset + resolve->scratch);
    transition_all(list, &batch->inputs, D3D12_RESOURCE_STATE_COPY_SOURCE, true);
    transition(list, scratch, D3D12_RESOURCE_STATE_COPY_DEST, resting);
}

static D3D12_GPU_VIRTUAL_ADDRESS address_of(struct slice slice)
{
    return ID3D12Resource_GetGPUVirtualAddress((ID3D12Resource *)slice.page->object) + slice.offset;
}

static void combine(const struct batch *batch, CommandList *list, struct slice values,
                    struct slice results, D3D12_RESOURCE_STATES resting)
{
    transition(list, results.page->object, resting, D3D12_RESOURCE_STATE_UNORDERED_ACCESS);
    REAL(list)->SetComputeRootShaderResourceView(list, ROOT_SRV, address_of(values));
    REAL(list)->SetComputeRootUnorderedAccessView(list, ROOT_UAV, address_of(results));
    ARRAY_EACH(job, &batch->jobs) {
        REAL(list)->SetComputeRoot32BitConstants(list, ROOT_CONSTANTS, sizeof(*job) / 4, job, 0);
        REAL(list)->Dispatch(list, (job->count + THREADS_PER_GROUP - 1) / THREADS_PER_GROUP, 1, 1);
    }
    transition(list, results.page->object, D3D12_RESOURCE_STATE_UNORDERED_ACCESS, resting);
}

static void scatter(const struct batch *batch, CommandList *list, struct slice values,
                    struct slice results)
{
    transition_all(list, &batch->outputs, D3D12_RESOURCE_STATE_COPY_DEST, false);
    ARRAY_EACH(output, &batch->outputs) {
        struct slice from = output->of_result ? results : values;
        if (from.page)
            REAL(list)->CopyBufferRegion(list, output->buffer, output->offset, from.page->object,
                                         from.offset + output->scratch, output->size);
    }
    transition_all(list, &batch->outputs, D3D12_RESOURCE_STATE_COPY_DEST, true);
}

bool batch_record(struct batch *batch, struct gpu *gpu, CommandList *list,
                  D3D12_COMMAND_LIST_TYPE type, struct arena arenas[2])
{
    struct slice values = arena_take(gpu, &arenas[0], PAGE_DEVICE, batch->size, VIEW_ALIGNMENT),
                 results = {0};
    if (batch->jobs.count && gpu_bind_combine(gpu, list))
        results = arena_take(gpu, &arenas[1], PAGE_DEVICE, batch->size, VIEW_ALIGNMENT);
    bool possible = values.page && (results.page || !batch->jobs.count);
    if (possible) {
        gather(batch, list, values, page_resting_state(type));
        if (results.page)
            combine(batch, list, values, results, page_resting_state(type));
        scatter(batch, list, values, results);
    }
    batch->size = 0;
    batch->inputs.count = batch->outputs.count = batch->resolves.count = batch->jobs.count = 0;
    return possible;
}

void batch_free(struct batch *batch)
{
    free(batch->inputs.items);
    free(batch->outputs.items);
    free(batch->resolves.items);
    free(batch->jobs.items);
}
