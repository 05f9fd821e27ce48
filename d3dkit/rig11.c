#include "d3dkit/rig11.h"

#include <string.h>
#include <unistd.h>

void *rig11_keep(struct rig11 *rig, void *object)
{
    rig->failed |= !kept_add(&rig->kept, object);
    return object;
}

void rig11_init(struct rig11 *rig, ID3D11Device *device)
{
    *rig = (struct rig11){.device = device};
    ID3D11Device_GetImmediateContext(device, &rig->immediate);
    rig->context = rig11_keep(rig, rig->immediate);
}

void rig11_defer(struct rig11 *rig)
{
    Context *deferred = NULL;
    ID3D11Device_CreateDeferredContext(rig->device, 0, &deferred);
    if (rig11_keep(rig, deferred))
        rig->context = deferred;
}

void rig11_free(struct rig11 *rig)
{
    ID3D11DeviceContext_ClearState(rig->immediate);
    kept_release(&rig->kept, d3d11_release);
}

void rig11_run(struct rig11 *rig)
{
    ID3D11CommandList *list = NULL;
    if (rig->context != rig->immediate &&
        SUCCEEDED(ID3D11DeviceContext_FinishCommandList(rig->context, TRUE, &list)))
        ID3D11DeviceContext_ExecuteCommandList(rig->immediate, list, FALSE);
    d3d11_release(list);
}

void rig11_read(struct rig11 *rig, void *resource, UINT level, void *out, size_t size)
{
    ID3D11Texture2D *texture = d3d11_as(resource, &IID_ID3D11Texture2D);
    ID3D11Resource *copy;
    size_t row_size = size;
    if (texture) {
        D3D11_TEXTURE2D_DESC desc;
        ID3D11Texture2D_GetDesc(texture, &desc);
        copy = (void *)d3d11_texture(rig->device, desc.Format, desc.Width >> level,
                                     desc.Height >> level, 1, 0);
        row_size = (size_t)(desc.Width >> level) * 4;
    } else {
        D3D11_BUFFER_DESC desc;
        ID3D11Buffer_GetDesc((ID3D11Buffer *)resource, &desc);
        copy = (void *)d3d11_buffer(rig->device, desc.ByteWidth, 0, 0, NULL);
    }
    rig11_run(rig);
    memset(out, 0, size);
    if (copy)
        ID3D11DeviceContext_CopySubresourceRegion(rig->immediate, copy, 0, 0, 0, 0, resource, level,
                                                  NULL);
    D3D11_MAPPED_SUBRESOURCE mapped;
    if (copy &&
        SUCCEEDED(ID3D11DeviceContext_Map(rig->immediate, copy, 0, D3D11_MAP_READ, 0, &mapped))) {
        const char *row = mapped.pData;
        for (size_t done = 0; done < size; done += row_size, row += mapped.RowPitch)
            memcpy((char *)out + done, row, size - done < row_size ? size - done : row_size);
        ID3D11DeviceContext_Unmap(rig->immediate, copy, 0);
    } else {
        rig->failed = true;
    }
    d3d11_release(copy);
}

uint32_t rig11_read_word(struct rig11 *rig, void *resource)
{
    uint32_t word;
    rig11_read(rig, resource, 0, &word, sizeof(word));
    return word;
}

HRESULT rig11_result(struct rig11 *rig, void *query, void *out, UINT size)
{
    HRESULT result;
    while ((result = ID3D11DeviceContext_GetData(rig->immediate, query, out, size, 0)) == S_FALSE)
        usleep(100);
    return result;
}

ID3D11RenderTargetView *rig11_target_view(struct rig11 *rig, void *texture)
{
    ID3D11RenderTargetView *view = NULL;
    if (texture)
        ID3D11Device_CreateRenderTargetView(rig->device, texture, NULL, &view);
    return rig11_keep(rig, view);
}

static void create_pipeline(struct stage11 *stage, struct rig11 *rig)
{
    static const D3D11_INPUT_ELEMENT_DESC position = {.SemanticName = "POSITION",
                                                      .Format = DXGI_FORMAT_R32G32B32A32_FLOAT};
    static const D3D11_RASTERIZER_DESC both_sides = {D3D11_FILL_SOLID, D3D11_CULL_NONE,
                                                     .DepthClipEnable = TRUE};
    static const D3D11_BLEND_DESC no_colour = {0};
    ID3D11Device *device = rig->device;
    ID3D11Device_CreateVertexShader(device, embedded_solid_vs_dxbc, embedded_solid_vs_dxbc_size,
                                    NULL, &stage->vertex_shader);
    ID3D11Device_CreatePixelShader(device, embedded_solid_ps_dxbc, embedded_solid_ps_dxbc_size,
                                   NULL, &stage->pixel_shader);
    ID3D11Device_CreateInputLayout(device, &position, 1, embedded_solid_vs_dxbc,
                                   embedded_solid_vs_dxbc_size, &stage->layout);
    ID3D11Device_CreateRasterizerState(device, &both_sides, &stage->rasterizer);
    ID3D11Device_CreateBlendState(device, &no_colour, &stage->no_colour);
    for (int writes = 0; writes < 2; writes++) {
        const D3D11_DEPTH_STENCIL_DESC depth = {TRUE, (D3D11_DEPTH_WRITE_MASK)writes,
                                                D3D11_COMPARISON_LESS_EQUAL};
        ID3D11Device_CreateDepthStencilState(device, &depth, &stage->depth_states[writes]);
    }
    void *made[] = {stage->vertex_shader,  stage->pixel_shader, stage->layout,
                    stage->rasterizer,     stage->no_colour,    stage->depth_states[0],
                    stage->depth_states[1]};
    for (size_t i = 0; i < sizeof(made) / sizeof(*made); i++)
        rig11_keep(rig, made[i]);
}

bool stage11_init(struct stage11 *stage, struct rig11 *rig, UINT width, UINT height)
{
    static const D3D11_BUFFER_DESC constants = {sizeof(struct solid_constants), D3D11_USAGE_DYNAMIC,
                                                D3D11_BIND_CONSTANT_BUFFER, D3D11_CPU_ACCESS_WRITE};
    *stage = (struct stage11){.width = width, .height = height};
    stage->colour = rig11_keep(rig, d3d11_texture(rig->device, DXGI_FORMAT_R8G8B8A8_UNORM, width,
                                                  height, 1, D3D11_BIND_RENDER_TARGET));
    stage->depth = rig11_keep(rig, d3d11_texture(rig->device, DXGI_FORMAT_D32_FLOAT, width, height,
                                                 1, D3D11_BIND_DEPTH_STENCIL));
    stage->colour_view = rig11_target_view(rig, stage->colour);
    if (stage->depth)
        ID3D11Device_CreateDepthStencilView(rig->device, (ID3D11Resource *)stage->depth, NULL,
                                            &stage->depth_view);
    rig11_keep(rig, stage->depth_view);
    ID3D11Device_CreateBuffer(rig->device, &constants, NULL, &stage->constants);
    rig11_keep(rig, stage->constants);
    create_pipeline(stage, rig);
    stage11_set_mesh(stage, rig, test_triangles, 6);
    return !rig->failed;
}

void stage11_set_mesh(struct stage11 *stage, struct rig11 *rig, const struct vertex *vertices,
                      size_t count)
{
    stage->vertices = rig11_keep(rig, d3d11_buffer(rig->device, (UINT)(count * sizeof(*vertices)),
                                                   D3D11_BIND_VERTEX_BUFFER, 0, vertices));
}

void stage11_clear(const struct stage11 *stage, Context *context, const float colour[4])
{
    ID3D11DeviceContext_ClearRenderTargetView(context, stage->colour_view, colour);
    ID3D11DeviceContext_ClearDepthStencilView(context, stage->depth_view, D3D11_CLEAR_DEPTH, 1, 0);
}

/* By Map, because UpdateSubresource is itself predicated. */
void stage11_set_constants(const struct stage11 *stage, Context *context,
                           const struct solid_constants *constants)
{
    D3D11_MAPPED_SUBRESOURCE mapped;
    if (FAILED(ID3D11DeviceContext_Map(context, (ID3D11Resource *)stage->constants, 0,
                                       D3D11_MAP_WRITE_DISCARD, 0, &mapped)))
        return;
    memcpy(mapped.pData, constants, sizeof(*constants));
    ID3D11DeviceContext_Unmap(context, (ID3D11Resource *)stage->constants, 0);
}

void stage11_set_writes(const struct stage11 *stage, Context *context, bool writes)
{
    ID3D11DeviceContext_OMSetDepthStencilState(context, stage->depth_states[writes], 0);
    ID3D11DeviceContext_OMSetBlendState(context, writes ? NULL : stage->no_colour, NULL, ~0U);
}

void stage11_bind(const struct stage11 *stage, Context *context)
{
    const D3D11_VIEWPORT viewport = {0, 0, (float)stage->width, (float)stage->height, 0, 1};
    ID3D11DeviceContext_OMSetRenderTargets(context, 1, &stage->colour_view, stage->depth_view);
    ID3D11DeviceContext_RSSetViewports(context, 1, &viewport);
    ID3D11DeviceContext_RSSetState(context, stage->rasterizer);
    ID3D11DeviceContext_IASetInputLayout(context, stage->layout);
    ID3D11DeviceContext_IASetPrimitiveTopology(context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D11DeviceContext_IASetVertexBuffers(context, 0, 1, &stage->vertices,
                                           &(UINT){sizeof(struct vertex)}, &(UINT){0});
    ID3D11DeviceContext_VSSetShader(context, stage->vertex_shader, NULL, 0);
    ID3D11DeviceContext_VSSetConstantBuffers(context, 0, 1, &stage->constants);
    ID3D11DeviceContext_PSSetShader(context, stage->pixel_shader, NULL, 0);
    stage11_set_writes(stage, context, true);
    stage11_set_constants(stage, context, &plain_green);
}

ID3D11Buffer *rig11_start_stream(struct rig11 *rig, UINT points)
{
    static const D3D11_SO_DECLARATION_ENTRY position = {.SemanticName = "SV_Position",
                                                        .ComponentCount = 4};
    ID3D11GeometryShader *streamer = NULL;
    ID3D11Device_CreateGeometryShaderWithStreamOutput(
        rig->device, embedded_solid_vs_dxbc, embedded_solid_vs_dxbc_size, &position, 1,
        &(UINT){sizeof(struct vertex)}, 1, 0, NULL, &streamer);
    ID3D11Buffer *buffer =
        rig11_keep(rig, d3d11_buffer(rig->device, points * (UINT)sizeof(struct vertex),
                                     D3D11_BIND_STREAM_OUTPUT | D3D11_BIND_VERTEX_BUFFER, 0, NULL));
    ID3D11DeviceContext_GSSetShader(rig->context, rig11_keep(rig, streamer), NULL, 0);
    ID3D11DeviceContext_PSSetShader(rig->context, NULL, NULL, 0);
    ID3D11DeviceContext_IASetPrimitiveTopology(rig->context, D3D_PRIMITIVE_TOPOLOGY_POINTLIST);
    ID3D11DeviceContext_SOSetTargets(rig->context, 1, &buffer, &(UINT){0});
    return buffer;
}

void stage11_stop_stream(const struct stage11 *stage, struct rig11 *rig)
{
    ID3D11DeviceContext_PSSetShader(rig->context, stage->pixel_shader, NULL, 0);
    ID3D11DeviceContext_IASetPrimitiveTopology(rig->context, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D11DeviceContext_SOSetTargets(rig->context, 0, NULL, NULL);
    ID3D11DeviceContext_GSSetShader(rig->context, NULL, NULL, 0);
}
