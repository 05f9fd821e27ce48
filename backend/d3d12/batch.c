#include "backend/d3d12/batch.h"

#include "backend/d3d12/methods.h"
#include "base/map.h"

enum {
    THREADS_PER_GROUP = 64,
    VIEW_ALIGNMENT = 256
};

uint32_t batch_reserve(struct batch *batch, uint32_t size)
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

uint32_t batch_gather(struct batch *batch, struct batch_copy copy)
{
    copy.scratch = batch_reserve(batch, copy.size);
    add_copy(&batch->inputs, copy);
    return copy.scratch;
}

void batch_gather_into(struct batch *batch, struct batch_copy copy)
{
    add_copy(&batch->inputs, copy);
}

uint32_t batch_resolve(struct batch *batch, ID3D12QueryHeap *heap, D3D12_QUERY_TYPE type,
                       uint32_t first, uint32_t count)
{
    uint32_t size = query_result_size(type), scratch = batch_reserve(batch, count * size);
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

/* With enhanced barriers we need not know how the program last used the buffer, or will next. */
static void enhanced_transition(CommandList *list, ID3D12Resource *buffer, bool back,
                                uint32_t access)
{
    const struct buffer_barrier barrier = {
        back ? (struct global_barrier){BARRIER_SYNC_COPY, BARRIER_SYNC_ALL, access,
                                       BARRIER_ACCESS_COMMON}
             : (struct global_barrier){BARRIER_SYNC_ALL, BARRIER_SYNC_COPY, BARRIER_ACCESS_COMMON,
                                       access},
        buffer, 0, UINT64_MAX};
    struct barrier_group group = {BARRIERS_BUFFER, 1, .buffers = &barrier};
    call_make(list, &(struct call){METHOD_Barrier, .arguments = {{.u32 = 1}, {.ptr = &group}}});
}

void buffer_transition(CommandList *list, ID3D12Resource *buffer, uint32_t before, uint32_t after)
{
    D3D12_RESOURCE_BARRIER barrier = d3d12_transition_of(buffer, before, after);
    if ((before | after) & STATE_ENHANCED)
        enhanced_transition(list, buffer, after & STATE_ENHANCED,
                            (before | after) & ~STATE_ENHANCED);
    else
        REAL(list)->ResourceBarrier(list, 1, &barrier);
}

void buffer_stop_moved_reads(CommandList *list, ID3D12Resource *buffer, uint32_t state)
{
    const uint32_t exact = D3D12_RESOURCE_STATE_PREDICATION;
    const uint32_t other = state == exact ? exact | D3D12_RESOURCE_STATE_COPY_SOURCE : exact;
    buffer_transition(list, buffer, state, other);
    buffer_transition(list, buffer, other, state);
}

static uint32_t scratch_state(D3D12_COMMAND_LIST_TYPE type)
{
    return D3D12_RESOURCE_STATE_COPY_SOURCE |
           (type == D3D12_COMMAND_LIST_TYPE_COPY ? 0
                                                 : D3D12_RESOURCE_STATE_NON_PIXEL_SHADER_RESOURCE);
}

/* Moves each of the buffers into `state` or back, once. */
static void transition_all(CommandList *list, const struct batch_copies *copies, uint32_t state,
                           bool back)
{
    struct map done = {0};
    ARRAY_EACH(copy, copies) {
        if ((copy->state & state) || map_get(&done, (uintptr_t)copy->buffer))
            continue;
        map_put(&done, (uintptr_t)copy->buffer, 1);
        buffer_transition(list, copy->buffer, back ? state : copy->state,
                          back ? copy->state : state);
    }
    map_free(&done);
}

void batch_record_gather(const struct batch *batch, CommandList *list, struct slice into,
                         uint32_t state)
{
    ID3D12Resource *scratch = into.page->object;
    buffer_transition(list, scratch, state, D3D12_RESOURCE_STATE_COPY_DEST);
    transition_all(list, &batch->inputs, D3D12_RESOURCE_STATE_COPY_SOURCE, false);
    ARRAY_EACH(input, &batch->inputs)
        REAL(list)->CopyBufferRegion(list, scratch, into.offset + input->scratch, input->buffer,
                                     input->offset, input->size);
    ARRAY_EACH(resolve, &batch->resolves)
        REAL(list)->ResolveQueryData(list, resolve->heap, resolve->type, resolve->first,
                                     resolve->count, scratch, into.offset + resolve->scratch);
    transition_all(list, &batch->inputs, D3D12_RESOURCE_STATE_COPY_SOURCE, true);
    buffer_transition(list, scratch, D3D12_RESOURCE_STATE_COPY_DEST, state);
}

static D3D12_GPU_VIRTUAL_ADDRESS address_of(struct slice slice)
{
    ID3D12Resource *buffer = slice.page->object;
    return REAL(buffer)->GetGPUVirtualAddress(buffer) + slice.offset;
}

static void combine(const struct batch *batch, CommandList *list, struct slice values,
                    struct slice results, uint32_t resting)
{
    buffer_transition(list, results.page->object, resting, D3D12_RESOURCE_STATE_UNORDERED_ACCESS);
    REAL(list)->SetComputeRootShaderResourceView(list, ROOT_SRV, address_of(values));
    REAL(list)->SetComputeRootUnorderedAccessView(list, ROOT_UAV, address_of(results));
    ARRAY_EACH(job, &batch->jobs) {
        REAL(list)->SetComputeRoot32BitConstants(list, ROOT_CONSTANTS, sizeof(*job) / 4, job, 0);
        REAL(list)->Dispatch(list, (job->count + THREADS_PER_GROUP - 1) / THREADS_PER_GROUP, 1, 1);
    }
    buffer_transition(list, results.page->object, D3D12_RESOURCE_STATE_UNORDERED_ACCESS, resting);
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
        batch_record_gather(batch, list, values, scratch_state(type));
        if (results.page)
            combine(batch, list, values, results, scratch_state(type));
        scatter(batch, list, values, results);
        if (batch->precedes_predicates && type != D3D12_COMMAND_LIST_TYPE_COPY)
            buffer_stop_moved_reads(list, values.page->object, scratch_state(type));
    }
    batch->size = 0;
    batch->precedes_predicates = false;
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
