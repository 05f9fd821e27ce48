#include "d3dkit/window.h"

DXGI_SWAP_CHAIN_DESC window_chain_desc(UINT width, UINT height)
{
    return (DXGI_SWAP_CHAIN_DESC){
        .BufferDesc = {width, height, .Format = DXGI_FORMAT_R8G8B8A8_UNORM},
        .SampleDesc.Count = 1,
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 2,
        .OutputWindow = CreateWindowA("static", "", WS_POPUP, 0, 0, (int)width, (int)height, NULL,
                                      NULL, NULL, NULL),
        .Windowed = TRUE,
    };
}

IDXGISwapChain *window_swap_chain(void *device, UINT width, UINT height)
{
    DXGI_SWAP_CHAIN_DESC desc = window_chain_desc(width, height);
    IDXGIFactory *factory = NULL;
    IDXGISwapChain *chain = NULL;
    /* Direct3D 12 takes only the flip model. */
    if (!d3d11_as(device, &IID_IDXGIDevice))
        desc.SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD;
    if (SUCCEEDED(CreateDXGIFactory1(&IID_IDXGIFactory, (void **)&factory)))
        IDXGIFactory_CreateSwapChain(factory, device, &desc, &chain);
    d3d11_release(factory);
    return chain;
}

void window_present(IDXGISwapChain *chain, Context *context, ID3D11Texture2D *picture)
{
    ID3D11Resource *back_buffer = NULL;
    if (SUCCEEDED(IDXGISwapChain_GetBuffer(chain, 0, &IID_ID3D11Resource, (void **)&back_buffer)))
        ID3D11DeviceContext_CopyResource(context, back_buffer, (ID3D11Resource *)picture);
    d3d11_release(back_buffer);
    IDXGISwapChain_Present(chain, 0, 0);
}
