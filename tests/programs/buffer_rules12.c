/* More scenarios like those of rules12.c: how a predicate's buffer is made and written. */
#include "tests/programs/rules12.h"

enum {
    PAGE = 65536
};

static ID3D12Heap *new_heap(void)
{
    const D3D12_HEAP_DESC desc = {
        (UINT64)2 * PAGE, {D3D12_HEAP_TYPE_DEFAULT}, 0, D3D12_HEAP_FLAG_ALLOW_ONLY_BUFFERS};
    void *heap = NULL;
    ON(rig.device, CreateHeap, &desc, &IID_ID3D12Heap, &heap);
    return rig12_keep(&rig, heap);
}

static ID3D12Resource *placed_buffer(ID3D12Heap *heap, uint64_t offset)
{
    const D3D12_RESOURCE_DESC desc = d3d12_desc(plain_buffer(16));
    void *buffer = NULL;
    ON(rig.device, CreatePlacedResource, heap, offset, &desc, STATE(COMMON), NULL,
       &IID_ID3D12Resource, &buffer);
    return rig12_keep(&rig, buffer);
}

static D3D12_RESOURCE_BARRIER access_barrier(ID3D12Resource *buffer)
{
    return (D3D12_RESOURCE_BARRIER){.Type = D3D12_RESOURCE_BARRIER_TYPE_UAV, .UAV = {buffer}};
}

struct view {
    D3D12_GPU_DESCRIPTOR_HANDLE gpu;
    D3D12_CPU_DESCRIPTOR_HANDLE cpu;
};

/* Also sets the descriptor heap, so that the layer cannot tell which UAVs a shader reaches. */
static struct view set_view(ID3D12Resource *buffer)
{
    const D3D12_UNORDERED_ACCESS_VIEW_DESC desc = {DXGI_FORMAT_R32_UINT, D3D12_UAV_DIMENSION_BUFFER,
                                                   .Buffer = {0, 4}};
    ID3D12DescriptorHeap *heaps[2];
    for (int visible = 0; visible < 2; visible++) {
        heaps[visible] =
            rig12_keep(&rig, d3d12_descriptors(rig.device, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV,
                                               1, visible));
        ON(rig.device, CreateUnorderedAccessView, buffer, NULL, &desc,
           d3d12_cpu_handle(heaps[visible]));
    }
    LIST(SetDescriptorHeaps, 1, &heaps[1]);
    return (struct view){d3d12_gpu_handle(heaps[1]), d3d12_cpu_handle(heaps[0])};
}

static void store_in(ID3D12Resource *buffer)
{
    rig12_bind_store(&rig, rig.list, buffer, 0, 1);
    LIST(Dispatch, 1, 1, 1);
}

static void starts_as_zeroes(void)
{
    ID3D12Resource *buffer = committed_buffer(8, 0, WRONG ? HEAP_FLAG_NOT_ZEROED : 0);
    /* starts_as_zeroes fires predicate-never-written */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void shader_may_write(void)
{
    ID3D12Resource *buffer = committed_buffer(8, WRONG ? 0 : ALLOWS_VIEWS, HEAP_FLAG_NOT_ZEROED);
    /* shader_may_write fires predicate-never-written */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void stream_output_may_write(void)
{
    ID3D12Resource *buffer = committed_buffer(8, 0, HEAP_FLAG_NOT_ZEROED);
    if (!WRONG)
        LIST(SOSetTargets, 0, 1, &(D3D12_STREAM_OUTPUT_BUFFER_VIEW){0});
    /* stream_output_may_write fires predicate-never-written */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void later_alias_writes(void)
{
    ID3D12Heap *heap = new_heap();
    ID3D12Resource *buffer = placed_buffer(heap, 0);
    LIST(CopyBufferRegion, placed_buffer(heap, WRONG ? PAGE : 0), 0, flags_buffer(), 0, 16);
    next_frame();
    /* later_alias_writes fires predicate-never-written */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void earlier_alias_wrote(void)
{
    ID3D12Heap *heap = new_heap();
    LIST(CopyBufferRegion, placed_buffer(heap, WRONG ? 0 : PAGE), 0, flags_buffer(), 0, 16);
    next_frame();
    /* earlier_alias_wrote fires predicate-never-written */
    LIST(SetPredication, placed_buffer(heap, PAGE), 0, IF_ZERO);
    finish();
}

static void copy_then_predicate(void)
{
    ID3D12Resource *buffer = plain_buffer(16);
    /* copy_then_predicate recalls CopyResource */
    LIST(CopyResource, buffer, flags_buffer());
    if (!WRONG)
        d3d12_transition(rig.list, buffer, STATE(COPY_DEST), STATE(PREDICATION));
    /* copy_then_predicate fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void barrier_to_other_state(void)
{
    ID3D12Resource *buffer = plain_buffer(16);
    D3D12_RESOURCE_BARRIER barrier =
        d3d12_transition_of(buffer, STATE(COMMON), WRONG ? STATE(COPY_SOURCE) : STATE(PREDICATION));
    /* barrier_to_other_state recalls ResourceBarrier */
    LIST(ResourceBarrier, 1, &barrier);
    /* barrier_to_other_state fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void clear_then_predicate(void)
{
    ID3D12Resource *buffer = committed_buffer(16, ALLOWS_VIEWS, 0);
    struct view view = set_view(buffer);
    /* clear_then_predicate recalls ClearUnorderedAccessViewUint */
    LIST(ClearUnorderedAccessViewUint, view.gpu, view.cpu, buffer, (UINT[4]){1}, 0, NULL);
    if (!WRONG)
        d3d12_transition(rig.list, buffer, STATE(UNORDERED_ACCESS), STATE(PREDICATION));
    /* clear_then_predicate fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void predicate_then_clear(void)
{
    ID3D12Resource *buffer = committed_buffer(16, ALLOWS_VIEWS, 0);
    struct view view = set_view(buffer);
    /* predicate_then_clear recalls SetPredication */
    LIST(SetPredication, buffer, 0, IF_NOT_ZERO);
    if (!WRONG)
        d3d12_transition(rig.list, buffer, STATE(PREDICATION), STATE(UNORDERED_ACCESS));
    /* predicate_then_clear fires buffer-wrong-state */
    LIST(ClearUnorderedAccessViewUint, view.gpu, view.cpu, buffer, (UINT[4]){1}, 0, NULL);
    finish();
}

static void dispatch_then_predicate(void)
{
    ID3D12Resource *buffer = committed_buffer(16, ALLOWS_VIEWS, 0);
    store_in(buffer);
    if (!WRONG)
        d3d12_transition(rig.list, buffer, STATE(UNORDERED_ACCESS), STATE(PREDICATION));
    /* dispatch_then_predicate fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void dispatch_writes_elsewhere(void)
{
    ID3D12Resource *buffer = committed_buffer(16, ALLOWS_VIEWS, 0);
    rig12_bind_store(&rig, rig.list, buffer, 0, 1);
    store_in(WRONG ? buffer : committed_buffer(16, ALLOWS_VIEWS, 0));
    /* dispatch_writes_elsewhere fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

/* The draw's shaders do not use the root UAV. */
static void bound_and_unused(void)
{
    ID3D12Resource *buffer = committed_buffer(16, ALLOWS_VIEWS, 0);
    D3D12_RESOURCE_BARRIER barrier = access_barrier(NULL);
    LIST(SetComputeRootSignature, rig.compute_root);
    LIST(SetComputeRootUnorderedAccessView, ROOT_UAV, ID3D12Resource_GetGPUVirtualAddress(buffer));
    LIST(DrawInstanced, 3, 1, 0, 0);
    if (WRONG)
        store_in(buffer);
    LIST(ResourceBarrier, 1, &barrier);
    /* bound_and_unused fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

/* After the buffer has decayed, the same barrier is idle. */
static void only_an_access_barrier(void)
{
    ID3D12Resource *buffer = committed_buffer(16, ALLOWS_VIEWS, 0);
    D3D12_RESOURCE_BARRIER barrier = access_barrier(buffer);
    set_view(buffer);
    store_in(buffer);
    if (!WRONG)
        next_frame();
    /* only_an_access_barrier recalls the UAV barrier */
    LIST(ResourceBarrier, 1, &barrier);
    /* only_an_access_barrier fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void access_barrier_after_transition(void)
{
    ID3D12Resource *buffer = committed_buffer(16, ALLOWS_VIEWS, 0);
    D3D12_RESOURCE_BARRIER barriers[] = {
        d3d12_transition_of(buffer, STATE(UNORDERED_ACCESS), STATE(COMMON)),
        access_barrier(buffer)};
    set_view(buffer);
    store_in(buffer);
    LIST(ResourceBarrier, 2 - WRONG, barriers + WRONG);
    /* access_barrier_after_transition fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void same_state(void)
{
    ID3D12Resource *buffer = plain_buffer(8);
    D3D12_RESOURCE_BARRIER barrier = d3d12_transition_of(
        buffer, STATE(INDIRECT_ARGUMENT), WRONG ? STATE(PREDICATION) : STATE(GENERIC_READ));
    /* same_state fires barrier-same-state */
    LIST(ResourceBarrier, 1, &barrier);
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(starts_as_zeroes),
        SCENARIO(shader_may_write),
        SCENARIO(stream_output_may_write),
        SCENARIO(later_alias_writes),
        SCENARIO(earlier_alias_wrote),
        SCENARIO(copy_then_predicate),
        SCENARIO(barrier_to_other_state),
        SCENARIO(clear_then_predicate),
        SCENARIO(predicate_then_clear),
        SCENARIO(dispatch_then_predicate),
        SCENARIO(dispatch_writes_elsewhere),
        SCENARIO(bound_and_unused),
        SCENARIO(only_an_access_barrier),
        SCENARIO(access_barrier_after_transition),
        SCENARIO(same_state),
    };
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
