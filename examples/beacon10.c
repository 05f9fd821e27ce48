/* Direct3D 10: a lamp that is on screen every other frame, and a flare that is drawn only then. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "d3dkit/shaders.h"
#include "d3dkit/window.h"

enum {
    SIDE = 64,
    FRAMES = 6
};

static ID3D10Device *device;

static void check(HRESULT result)
{
    if (FAILED(result)) {
        fprintf(stderr, "a Direct3D 10 call failed (0x%08lx)\n", result);
        exit(EXIT_FAILURE);
    }
}

static ID3D10Buffer *buffer_of(const void *data, UINT size, UINT bind)
{
    ID3D10Buffer *buffer;
    check(ID3D10Device_CreateBuffer(device,
                                    (&(D3D10_BUFFER_DESC){size, D3D10_USAGE_IMMUTABLE, bind}),
                                    &(D3D10_SUBRESOURCE_DATA){data}, &buffer));
    return buffer;
}

/* The device keeps what is bound, and the process's end frees the rest. */
static void bind_pipeline(void)
{
    static const D3D10_INPUT_ELEMENT_DESC position = {.SemanticName = "POSITION",
                                                      .Format = DXGI_FORMAT_R32G32B32A32_FLOAT};
    ID3D10Buffer *vertices =
        buffer_of(test_triangles, sizeof(test_triangles), D3D10_BIND_VERTEX_BUFFER);
    ID3D10Buffer *constants =
        buffer_of(&plain_green, sizeof(plain_green), D3D10_BIND_CONSTANT_BUFFER);
    ID3D10VertexShader *vertex_shader;
    ID3D10PixelShader *pixel_shader;
    ID3D10InputLayout *layout;
    check(ID3D10Device_CreateVertexShader(device, embedded_solid_vs_dxbc,
                                          embedded_solid_vs_dxbc_size, &vertex_shader));
    check(ID3D10Device_CreatePixelShader(device, embedded_solid_ps_dxbc,
                                         embedded_solid_ps_dxbc_size, &pixel_shader));
    check(ID3D10Device_CreateInputLayout(device, &position, 1, embedded_solid_vs_dxbc,
                                         embedded_solid_vs_dxbc_size, &layout));
    ID3D10Device_IASetInputLayout(device, layout);
    ID3D10Device_IASetPrimitiveTopology(device, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D10Device_IASetVertexBuffers(device, 0, 1, &vertices, &(UINT){sizeof(struct vertex)},
                                    &(UINT){0});
    ID3D10Device_VSSetShader(device, vertex_shader);
    ID3D10Device_VSSetConstantBuffers(device, 0, 1, &constants);
    ID3D10Device_PSSetShader(device, pixel_shader);
    ID3D10Device_RSSetViewports(device, 1, (&(D3D10_VIEWPORT){0, 0, SIDE, SIDE, 0, 1}));
}

static bool is_lit(ID3D10Texture2D *picture)
{
    D3D10_TEXTURE2D_DESC desc;
    D3D10_MAPPED_TEXTURE2D mapped;
    ID3D10Texture2D *copy;
    ID3D10Texture2D_GetDesc(picture, &desc);
    desc.Usage = D3D10_USAGE_STAGING;
    desc.BindFlags = 0;
    desc.CPUAccessFlags = D3D10_CPU_ACCESS_READ;
    check(ID3D10Device_CreateTexture2D(device, &desc, NULL, &copy));
    ID3D10Device_CopyResource(device, (ID3D10Resource *)copy, (ID3D10Resource *)picture);
    check(ID3D10Texture2D_Map(copy, 0, D3D10_MAP_READ, 0, &mapped));
    bool lit = *(const uint32_t *)mapped.pData == PIXEL_GREEN;
    ID3D10Texture2D_Unmap(copy, 0);
    ID3D10Texture2D_Release(copy);
    return lit;
}

int main(void)
{
    DXGI_SWAP_CHAIN_DESC desc = window_chain_desc(SIDE, SIDE);
    IDXGISwapChain *chain;
    ID3D10Texture2D *picture;
    ID3D10RenderTargetView *view;
    ID3D10Predicate *lamp;
    check(D3D10CreateDeviceAndSwapChain(NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, 0,
                                        D3D10_SDK_VERSION, &desc, &chain, &device));
    check(IDXGISwapChain_GetBuffer(chain, 0, &IID_ID3D10Texture2D, (void **)&picture));
    check(ID3D10Device_CreateRenderTargetView(device, (ID3D10Resource *)picture, NULL, &view));
    check(ID3D10Device_CreatePredicate(device, &(D3D10_QUERY_DESC){D3D10_QUERY_OCCLUSION_PREDICATE},
                                       &lamp));
    ID3D10Predicate_SetPrivateData(lamp, &WKPDID_D3DDebugObjectName, strlen("lamp"), "lamp");
    bind_pipeline();

    for (int frame = 0; frame < FRAMES; frame++) {
        ID3D10Device_OMSetRenderTargets(device, 1, &view, NULL);
        ID3D10Predicate_Begin(lamp);
        ID3D10Device_Draw(device, 3, frame % 2 ? HIDDEN_TRIANGLE : VISIBLE_TRIANGLE);
        ID3D10Predicate_End(lamp);

        ID3D10Device_ClearRenderTargetView(device, view, COLOUR_BLACK);
        ID3D10Device_SetPredication(device, lamp, FALSE);
        ID3D10Device_Draw(device, 3, VISIBLE_TRIANGLE);
        ID3D10Device_SetPredication(device, NULL, FALSE);
        printf("frame %d: the flare is %s\n", frame, is_lit(picture) ? "lit" : "dark");
        IDXGISwapChain_Present(chain, 0, 0);
    }
    return EXIT_SUCCESS;
}
