#include "conformance/trials12.h"

enum {
    SIDE = 4
};

/* The bits of 0.25F. Every trial that does not draw leaves this in place of something else. */
static const uint32_t MARK = 0x3e800000;
static const uint32_t ZEROES[SIDE];

/* Has the one command in its body recorded under the predicate. */
#define UNDER(rig, predicate, command) \
    do { \
        ID3D12GraphicsCommandList_SetPredication((rig)->list, (predicate).buffer, \
                                                 (predicate).offset, (predicate).operation); \
        command; \
        ID3D12GraphicsCommandList_SetPredication((rig)->list, NULL, 0, 0); \
    } while (0)

struct predicate12 predicate12_of(struct rig12 *rig, uint64_t value, D3D12_PREDICATION_OP operation)
{
    return (struct predicate12){rig12_keep(rig, d3d12_upload(rig->device, &value, sizeof(value))),
                                0, operation};
}

static enum trace look(struct rig12 *rig, ID3D12Resource *resource, D3D12_RESOURCE_STATES state,
                       uint32_t trace)
{
    uint32_t word = rig12_read_word(rig, resource, state);
    return rig->failed ? TRACE_UNTRIED : word == trace ? TRACE_PRESENT : TRACE_ABSENT;
}

static ID3D12CommandSignature *draw_signature(struct rig12 *rig)
{
    const D3D12_COMMAND_SIGNATURE_DESC desc = {
        sizeof(D3D12_DRAW_ARGUMENTS), 1,
        &(D3D12_INDIRECT_ARGUMENT_DESC){D3D12_INDIRECT_ARGUMENT_TYPE_DRAW}};
    void *signature = NULL;
    ID3D12Device_CreateCommandSignature(rig->device, &desc, NULL, &IID_ID3D12CommandSignature,
                                        &signature);
    return rig12_keep(rig, signature);
}

static bool set_stage(struct stage12 *stage, struct rig12 *rig)
{
    if (!stage12_init(stage, rig, SIDE, SIDE))
        return false;
    stage12_clear(stage, rig->list, COLOUR_BLACK);
    stage12_bind(stage, rig, rig->list);
    return true;
}

static enum trace try_on_stage(struct rig12 *rig, enum command command,
                               struct predicate12 predicate)
{
    static const uint32_t indices[] = {0, 1, 2};
    CommandList *list = rig->list;
    struct stage12 stage;
    ID3D12Resource *index_buffer =
        rig12_keep(rig, d3d12_upload(rig->device, indices, sizeof(indices)));
    ID3D12Resource *arguments =
        rig12_keep(rig, d3d12_upload(rig->device, &(D3D12_DRAW_ARGUMENTS){3, 2},
                                     sizeof(D3D12_DRAW_ARGUMENTS)));
    ID3D12CommandSignature *signature = draw_signature(rig);
    if (!set_stage(&stage, rig))
        return TRACE_UNTRIED;
    ID3D12GraphicsCommandList_IASetIndexBuffer(
        list, (&(D3D12_INDEX_BUFFER_VIEW){ID3D12Resource_GetGPUVirtualAddress(index_buffer),
                                          sizeof(indices), DXGI_FORMAT_R32_UINT}));

    switch (command) {
    case COMMAND_DrawInstanced:
        UNDER(rig, predicate, ID3D12GraphicsCommandList_DrawInstanced(list, 3, 2, 0, 0));
        break;
    case COMMAND_DrawIndexedInstanced:
        UNDER(rig, predicate, ID3D12GraphicsCommandList_DrawIndexedInstanced(list, 3, 2, 0, 0, 0));
        break;
    case COMMAND_ExecuteIndirect:
        UNDER(rig, predicate,
              ID3D12GraphicsCommandList_ExecuteIndirect(list, signature, 1, arguments, 0, NULL, 0));
        break;
    case COMMAND_ClearRenderTargetView:
        UNDER(rig, predicate,
              ID3D12GraphicsCommandList_ClearRenderTargetView(list, stage.colour_view, COLOUR_GREEN,
                                                              0, NULL));
        break;
    default:
        UNDER(rig, predicate,
              ID3D12GraphicsCommandList_ClearDepthStencilView(
                  list, stage.depth_view, D3D12_CLEAR_FLAG_DEPTH, 0.25F, 0, 0, NULL));
        return look(rig, stage.depth, D3D12_RESOURCE_STATE_DEPTH_WRITE, MARK);
    }
    return look(rig, stage.colour, D3D12_RESOURCE_STATE_RENDER_TARGET, PIXEL_GREEN);
}

static ID3D12Resource *writable_buffer(struct rig12 *rig)
{
    return rig12_filled_buffer(rig, ZEROES, sizeof(ZEROES),
                               D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS,
                               D3D12_RESOURCE_STATE_UNORDERED_ACCESS);
}

static enum trace try_dispatch(struct rig12 *rig, struct predicate12 predicate)
{
    ID3D12Resource *target = writable_buffer(rig);
    if (rig->failed)
        return TRACE_UNTRIED;
    rig12_bind_store(rig, rig->list, target, 0, MARK);
    UNDER(rig, predicate, ID3D12GraphicsCommandList_Dispatch(rig->list, 2, 3, 1));
    return look(rig, target, D3D12_RESOURCE_STATE_UNORDERED_ACCESS, MARK);
}

static enum trace try_clear_access(struct rig12 *rig, bool as_float, struct predicate12 predicate)
{
    const D3D12_UNORDERED_ACCESS_VIEW_DESC view = {
        .Format = as_float ? DXGI_FORMAT_R32_FLOAT : DXGI_FORMAT_R32_UINT,
        .ViewDimension = D3D12_UAV_DIMENSION_BUFFER,
        .Buffer.NumElements = SIDE,
    };
    ID3D12Resource *target = writable_buffer(rig);
    ID3D12DescriptorHeap *visible = rig12_keep(
        rig, d3d12_descriptors(rig->device, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 1, true));
    ID3D12DescriptorHeap *hidden = rig12_keep(
        rig, d3d12_descriptors(rig->device, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 1, false));
    if (rig->failed)
        return TRACE_UNTRIED;
    D3D12_GPU_DESCRIPTOR_HANDLE gpu = d3d12_gpu_handle(visible);
    D3D12_CPU_DESCRIPTOR_HANDLE cpu = d3d12_cpu_handle(hidden);
    ID3D12Device_CreateUnorderedAccessView(rig->device, target, NULL, &view,
                                           d3d12_cpu_handle(visible));
    ID3D12Device_CreateUnorderedAccessView(rig->device, target, NULL, &view, cpu);
    ID3D12GraphicsCommandList_SetDescriptorHeaps(rig->list, 1, &visible);
    if (as_float)
        UNDER(rig, predicate,
              ID3D12GraphicsCommandList_ClearUnorderedAccessViewFloat(
                  rig->list, gpu, cpu, target, ((float[4]){0.25F}), 0, NULL));
    else
        UNDER(rig, predicate,
              ID3D12GraphicsCommandList_ClearUnorderedAccessViewUint(rig->list, gpu, cpu, target,
                                                                     ((UINT[4]){MARK}), 0, NULL));
    return look(rig, target, D3D12_RESOURCE_STATE_UNORDERED_ACCESS, MARK);
}

static enum trace try_copy_buffer(struct rig12 *rig, bool whole, struct predicate12 predicate)
{
    const uint32_t marks[SIDE] = {MARK};
    ID3D12Resource *source = rig12_keep(rig, d3d12_upload(rig->device, marks, sizeof(marks)));
    ID3D12Resource *target =
        rig12_filled_buffer(rig, ZEROES, sizeof(ZEROES), 0, D3D12_RESOURCE_STATE_COPY_SOURCE);
    if (rig->failed)
        return TRACE_UNTRIED;
    d3d12_transition(rig->list, target, D3D12_RESOURCE_STATE_COPY_SOURCE,
                     D3D12_RESOURCE_STATE_COPY_DEST);
    if (whole)
        UNDER(rig, predicate, ID3D12GraphicsCommandList_CopyResource(rig->list, target, source));
    else
        UNDER(rig, predicate,
              ID3D12GraphicsCommandList_CopyBufferRegion(rig->list, target, 0, source, 0, 8));
    return look(rig, target, D3D12_RESOURCE_STATE_COPY_DEST, MARK);
}

static ID3D12Resource *cleared_texture(struct rig12 *rig, UINT samples, const float colour[4],
                                       D3D12_RESOURCE_STATES state)
{
    ID3D12Resource *texture =
        rig12_keep(rig, d3d12_texture(rig->device, DXGI_FORMAT_R8G8B8A8_UNORM, SIDE, SIDE, samples,
                                      D3D12_RESOURCE_STATE_RENDER_TARGET));
    ID3D12DescriptorHeap *views =
        rig12_keep(rig, d3d12_descriptors(rig->device, D3D12_DESCRIPTOR_HEAP_TYPE_RTV, 1, false));
    if (!rig->failed) {
        ID3D12Device_CreateRenderTargetView(rig->device, texture, NULL, d3d12_cpu_handle(views));
        ID3D12GraphicsCommandList_ClearRenderTargetView(rig->list, d3d12_cpu_handle(views), colour,
                                                        0, NULL);
        d3d12_transition(rig->list, texture, D3D12_RESOURCE_STATE_RENDER_TARGET, state);
    }
    return texture;
}

static enum trace try_between_textures(struct rig12 *rig, bool resolves,
                                       struct predicate12 predicate)
{
    D3D12_RESOURCE_STATES state =
        resolves ? D3D12_RESOURCE_STATE_RESOLVE_DEST : D3D12_RESOURCE_STATE_COPY_DEST;
    D3D12_TEXTURE_COPY_LOCATION to = {cleared_texture(rig, 1, COLOUR_BLACK, state)};
    D3D12_TEXTURE_COPY_LOCATION from = {cleared_texture(
        rig, resolves ? 4 : 1, COLOUR_GREEN,
        resolves ? D3D12_RESOURCE_STATE_RESOLVE_SOURCE : D3D12_RESOURCE_STATE_COPY_SOURCE)};
    if (rig->failed)
        return TRACE_UNTRIED;
    if (resolves)
        UNDER(rig, predicate,
              ID3D12GraphicsCommandList_ResolveSubresource(
                  rig->list, to.pResource, 0, from.pResource, 0, DXGI_FORMAT_R8G8B8A8_UNORM));
    else
        UNDER(rig, predicate,
              ID3D12GraphicsCommandList_CopyTextureRegion(rig->list, &to, 0, 0, 0, &from,
                                                          (&(D3D12_BOX){0, 0, 0, 2, 3, 1})));
    return look(rig, to.pResource, state, PIXEL_GREEN);
}

enum trace trial12(struct rig12 *rig, enum command command, struct predicate12 predicate)
{
    rig->failed = false;
    switch (command) {
    case COMMAND_DrawInstanced:
    case COMMAND_DrawIndexedInstanced:
    case COMMAND_ExecuteIndirect:
    case COMMAND_ClearRenderTargetView:
    case COMMAND_ClearDepthStencilView:
        return try_on_stage(rig, command, predicate);
    case COMMAND_Dispatch:
        return try_dispatch(rig, predicate);
    case COMMAND_ClearUnorderedAccessViewUint:
    case COMMAND_ClearUnorderedAccessViewFloat:
        return try_clear_access(rig, command == COMMAND_ClearUnorderedAccessViewFloat, predicate);
    case COMMAND_CopyResource:
    case COMMAND_CopyBufferRegion:
        return try_copy_buffer(rig, command == COMMAND_CopyResource, predicate);
    case COMMAND_CopyTextureRegion:
    case COMMAND_ResolveSubresource:
        return try_between_textures(rig, command == COMMAND_ResolveSubresource, predicate);
    default:
        return TRACE_UNTRIED;
    }
}

enum trace trial12_bundle(struct rig12 *rig, struct predicate12 predicate)
{
    struct stage12 stage;
    ID3D12CommandAllocator *allocator =
        rig12_keep(rig, d3d12_allocator(rig->device, D3D12_COMMAND_LIST_TYPE_BUNDLE));
    CommandList *bundle = rig12_keep(
        rig, allocator ? d3d12_list(rig->device, D3D12_COMMAND_LIST_TYPE_BUNDLE, allocator) : NULL);
    if (!set_stage(&stage, rig))
        return TRACE_UNTRIED;
    ID3D12GraphicsCommandList_SetPipelineState(bundle, stage.solid);
    ID3D12GraphicsCommandList_SetGraphicsRootSignature(bundle, rig->graphics_root);
    ID3D12GraphicsCommandList_IASetPrimitiveTopology(bundle, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D12GraphicsCommandList_DrawInstanced(bundle, 3, 1, 0, 0);
    ID3D12GraphicsCommandList_Close(bundle);
    UNDER(rig, predicate, ID3D12GraphicsCommandList_ExecuteBundle(rig->list, bundle));
    return look(rig, stage.colour, D3D12_RESOURCE_STATE_RENDER_TARGET, PIXEL_GREEN);
}

static void overwrite_and_dispatch(struct rig12 *rig, ID3D12Resource *value, ID3D12Resource *zero)
{
    d3d12_transition(rig->list, value, D3D12_RESOURCE_STATE_PREDICATION,
                     D3D12_RESOURCE_STATE_COPY_DEST);
    ID3D12GraphicsCommandList_CopyBufferRegion(rig->list, value, 0, zero, 0, 8);
    d3d12_transition(rig->list, value, D3D12_RESOURCE_STATE_COPY_DEST,
                     D3D12_RESOURCE_STATE_PREDICATION);
    ID3D12GraphicsCommandList_Dispatch(rig->list, 1, 1, 1);
}

enum trace trial12_overwritten(struct rig12 *rig)
{
    struct predicate12 one = {
        rig12_filled_buffer(rig, &(uint64_t){1}, 8, 0, D3D12_RESOURCE_STATE_PREDICATION), 0,
        D3D12_PREDICATION_OP_EQUAL_ZERO};
    ID3D12Resource *zero = predicate12_of(rig, 0, 0).buffer, *target = writable_buffer(rig);
    if (rig->failed)
        return TRACE_UNTRIED;
    rig12_bind_store(rig, rig->list, target, 0, MARK);
    UNDER(rig, one, overwrite_and_dispatch(rig, one.buffer, zero));
    return look(rig, target, D3D12_RESOURCE_STATE_UNORDERED_ACCESS, MARK);
}
