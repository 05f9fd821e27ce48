#include "d3dkit/rig12.h"

#include <string.h>

void *rig12_keep(struct rig12 *rig, void *object)
{
    rig->failed |= !kept_add(&rig->kept, object);
    return object;
}

bool rig12_init(struct rig12 *rig, ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type)
{
    *rig = (struct rig12){.device = device, .type = type};
    rig->queue = rig12_keep(rig, d3d12_queue(device, type));
    rig->fence = rig12_keep(rig, d3d12_fence(device));
    rig->compute_root = rig12_keep(rig, d3d12_root_signature(device, false));
    rig->graphics_root = rig12_keep(rig, d3d12_root_signature(device, true));
    rig->allocator = rig12_keep(rig, d3d12_allocator(device, type));
    rig->list = rig12_keep(rig, rig->allocator ? d3d12_list(device, type, rig->allocator) : NULL);
    return !rig->failed;
}

void rig12_free(struct rig12 *rig)
{
    kept_release(&rig->kept, d3d12_release);
}

HRESULT rig12_submit(struct rig12 *rig)
{
    HRESULT result = ID3D12GraphicsCommandList_Close(rig->list);
    if (SUCCEEDED(result))
        ID3D12CommandQueue_ExecuteCommandLists(rig->queue, 1, (ID3D12CommandList **)&rig->list);
    return result;
}

bool rig12_wait(struct rig12 *rig)
{
    if (FAILED(ID3D12CommandQueue_Signal(rig->queue, rig->fence, ++rig->fence_value)))
        return false;
    if (rig->event) {
        ID3D12Fence_SetEventOnCompletion(rig->fence, rig->fence_value, rig->event);
        rig->await_event(rig->event);
    }
    return d3d12_poll_fence(rig->device, rig->fence, rig->fence_value);
}

void rig12_reopen(struct rig12 *rig)
{
    ID3D12CommandAllocator_Reset(rig->allocator);
    ID3D12GraphicsCommandList_Reset(rig->list, rig->allocator, NULL);
}

HRESULT rig12_run(struct rig12 *rig)
{
    HRESULT result = rig12_submit(rig);
    if (!rig12_wait(rig) && SUCCEEDED(result))
        result = E_FAIL;
    rig12_reopen(rig);
    return result;
}

void rig12_read(struct rig12 *rig, ID3D12Resource *resource, D3D12_RESOURCE_STATES state, void *out,
                size_t size)
{
    D3D12_RESOURCE_DESC desc = d3d12_desc(resource);
    D3D12_TEXTURE_COPY_LOCATION to = {.Type = D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT};
    UINT64 row_size, total;
    ID3D12Device_GetCopyableFootprints(rig->device, &desc, 0, 1, 0, &to.PlacedFootprint, NULL,
                                       &row_size, &total);
    to.pResource = d3d12_buffer(rig->device, D3D12_HEAP_TYPE_READBACK, total, 0);
    const char *rows = d3d12_map(to.pResource);
    memset(out, 0, size);
    rig->failed |= !rows;
    if (!rows)
        return;

    if (state != D3D12_RESOURCE_STATE_COPY_SOURCE)
        d3d12_transition(rig->list, resource, state, D3D12_RESOURCE_STATE_COPY_SOURCE);
    if (desc.Dimension == D3D12_RESOURCE_DIMENSION_BUFFER)
        ID3D12GraphicsCommandList_CopyResource(rig->list, to.pResource, resource);
    else
        ID3D12GraphicsCommandList_CopyTextureRegion(
            rig->list, &to, 0, 0, 0, &(D3D12_TEXTURE_COPY_LOCATION){.pResource = resource}, NULL);
    if (state != D3D12_RESOURCE_STATE_COPY_SOURCE)
        d3d12_transition(rig->list, resource, D3D12_RESOURCE_STATE_COPY_SOURCE, state);
    rig12_run(rig);

    for (size_t done = 0; done < size;
         done += row_size, rows += to.PlacedFootprint.Footprint.RowPitch)
        memcpy((char *)out + done, rows, size - done < row_size ? size - done : row_size);
    d3d12_release(to.pResource);
}

uint32_t rig12_read_word(struct rig12 *rig, ID3D12Resource *resource, D3D12_RESOURCE_STATES state)
{
    uint32_t word;
    rig12_read(rig, resource, state, &word, sizeof(word));
    return word;
}

ID3D12Resource *rig12_filled_buffer(struct rig12 *rig, const void *data, size_t size,
                                    D3D12_RESOURCE_FLAGS flags, D3D12_RESOURCE_STATES state)
{
    ID3D12Resource *source = rig12_keep(rig, d3d12_upload(rig->device, data, size));
    ID3D12Resource *buffer =
        rig12_keep(rig, d3d12_buffer(rig->device, D3D12_HEAP_TYPE_DEFAULT, size, flags));
    if (source && buffer) {
        ID3D12GraphicsCommandList_CopyBufferRegion(rig->list, buffer, 0, source, 0, size);
        if (state != D3D12_RESOURCE_STATE_COPY_DEST)
            d3d12_transition(rig->list, buffer, D3D12_RESOURCE_STATE_COPY_DEST, state);
    }
    return buffer;
}

bool rig12_bind_store(struct rig12 *rig, CommandList *list, ID3D12Resource *target, uint32_t offset,
                      uint32_t value)
{
    if (!rig->store)
        rig->store = rig12_keep(rig, d3d12_compute_pipeline(rig->device, rig->compute_root,
                                                            embedded_store_cs_dxbc,
                                                            embedded_store_cs_dxbc_size));
    if (!rig->store)
        return false;
    ID3D12GraphicsCommandList_SetPipelineState(list, rig->store);
    ID3D12GraphicsCommandList_SetComputeRootSignature(list, rig->compute_root);
    ID3D12GraphicsCommandList_SetComputeRoot32BitConstants(list, ROOT_CONSTANTS, 2,
                                                           ((uint32_t[]){offset, value}), 0);
    ID3D12GraphicsCommandList_SetComputeRootUnorderedAccessView(
        list, ROOT_UAV, ID3D12Resource_GetGPUVirtualAddress(target));
    return true;
}

D3D12_GRAPHICS_PIPELINE_STATE_DESC rig12_pipeline_desc(const struct rig12 *rig)
{
    static const D3D12_INPUT_ELEMENT_DESC position = {.SemanticName = "POSITION",
                                                      .Format = DXGI_FORMAT_R32G32B32A32_FLOAT};
    return (D3D12_GRAPHICS_PIPELINE_STATE_DESC){
        .pRootSignature = rig->graphics_root,
        .VS = {embedded_solid_vs_dxbc, embedded_solid_vs_dxbc_size},
        .SampleMask = ~0U,
        .RasterizerState = {D3D12_FILL_MODE_SOLID, D3D12_CULL_MODE_NONE, .DepthClipEnable = TRUE},
        .InputLayout = {&position, 1},
        .PrimitiveTopologyType = D3D12_PRIMITIVE_TOPOLOGY_TYPE_TRIANGLE,
        .SampleDesc.Count = 1,
    };
}

ID3D12PipelineState *rig12_pipeline(struct rig12 *rig,
                                    const D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc)
{
    void *pipeline = NULL;
    ID3D12Device_CreateGraphicsPipelineState(rig->device, desc, &IID_ID3D12PipelineState,
                                             &pipeline);
    return rig12_keep(rig, pipeline);
}

static ID3D12PipelineState *solid_pipeline(struct rig12 *rig, bool writes)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = rig12_pipeline_desc(rig);
    desc.PS = (D3D12_SHADER_BYTECODE){embedded_solid_ps_dxbc, embedded_solid_ps_dxbc_size};
    desc.BlendState.RenderTarget[0].RenderTargetWriteMask =
        writes ? D3D12_COLOR_WRITE_ENABLE_ALL : 0;
    desc.DepthStencilState = (D3D12_DEPTH_STENCIL_DESC){
        TRUE, writes ? D3D12_DEPTH_WRITE_MASK_ALL : D3D12_DEPTH_WRITE_MASK_ZERO,
        D3D12_COMPARISON_FUNC_LESS_EQUAL};
    desc.NumRenderTargets = 1;
    desc.RTVFormats[0] = DXGI_FORMAT_R8G8B8A8_UNORM;
    desc.DSVFormat = DXGI_FORMAT_D32_FLOAT;
    return rig12_pipeline(rig, &desc);
}

bool stage12_init(struct stage12 *stage, struct rig12 *rig, UINT width, UINT height)
{
    ID3D12Device *device = rig->device;
    *stage = (struct stage12){.width = width, .height = height};
    stage->colour = rig12_keep(rig, d3d12_texture(device, DXGI_FORMAT_R8G8B8A8_UNORM, width, height,
                                                  1, D3D12_RESOURCE_STATE_RENDER_TARGET));
    stage->depth = rig12_keep(rig, d3d12_texture(device, DXGI_FORMAT_D32_FLOAT, width, height, 1,
                                                 D3D12_RESOURCE_STATE_DEPTH_WRITE));
    stage->solid = solid_pipeline(rig, true);
    stage->invisible = solid_pipeline(rig, false);
    stage12_set_mesh(stage, rig, test_triangles, 6);
    ID3D12DescriptorHeap *colour_views =
        rig12_keep(rig, d3d12_descriptors(device, D3D12_DESCRIPTOR_HEAP_TYPE_RTV, 1, false));
    ID3D12DescriptorHeap *depth_views =
        rig12_keep(rig, d3d12_descriptors(device, D3D12_DESCRIPTOR_HEAP_TYPE_DSV, 1, false));
    if (rig->failed)
        return false;
    stage->colour_view = d3d12_cpu_handle(colour_views);
    stage->depth_view = d3d12_cpu_handle(depth_views);
    ID3D12Device_CreateRenderTargetView(device, stage->colour, NULL, stage->colour_view);
    ID3D12Device_CreateDepthStencilView(device, stage->depth, NULL, stage->depth_view);
    return true;
}

void stage12_set_mesh(struct stage12 *stage, struct rig12 *rig, const struct vertex *vertices,
                      size_t count)
{
    UINT size = (UINT)(count * sizeof(*vertices));
    ID3D12Resource *buffer = rig12_keep(rig, d3d12_upload(rig->device, vertices, size));
    if (buffer)
        stage->vertices = (D3D12_VERTEX_BUFFER_VIEW){ID3D12Resource_GetGPUVirtualAddress(buffer),
                                                     size, sizeof(*vertices)};
}

void stage12_clear(const struct stage12 *stage, CommandList *list, const float colour[4])
{
    ID3D12GraphicsCommandList_ClearRenderTargetView(list, stage->colour_view, colour, 0, NULL);
    ID3D12GraphicsCommandList_ClearDepthStencilView(list, stage->depth_view, D3D12_CLEAR_FLAG_DEPTH,
                                                    1, 0, 0, NULL);
}

void stage12_set_constants(CommandList *list, const struct solid_constants *constants)
{
    ID3D12GraphicsCommandList_SetGraphicsRoot32BitConstants(list, ROOT_CONSTANTS,
                                                            sizeof(*constants) / 4, constants, 0);
}

void stage12_bind(const struct stage12 *stage, const struct rig12 *rig, CommandList *list)
{
    const D3D12_VIEWPORT viewport = {0, 0, (float)stage->width, (float)stage->height, 0, 1};
    const D3D12_RECT scissor = {0, 0, (LONG)stage->width, (LONG)stage->height};
    ID3D12GraphicsCommandList_OMSetRenderTargets(list, 1, &stage->colour_view, FALSE,
                                                 &stage->depth_view);
    ID3D12GraphicsCommandList_RSSetViewports(list, 1, &viewport);
    ID3D12GraphicsCommandList_RSSetScissorRects(list, 1, &scissor);
    ID3D12GraphicsCommandList_SetGraphicsRootSignature(list, rig->graphics_root);
    ID3D12GraphicsCommandList_SetPipelineState(list, stage->solid);
    ID3D12GraphicsCommandList_IASetPrimitiveTopology(list, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D12GraphicsCommandList_IASetVertexBuffers(list, 0, 1, &stage->vertices);
    stage12_set_constants(list, &plain_green);
    /* Mesa 22's lavapipe crashes in a BeginQuery that follows root constants and no draw. */
    ID3D12GraphicsCommandList_DrawInstanced(list, 0, 0, 0, 0);
}
