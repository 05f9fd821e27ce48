/* Direct3D 10's and 11's entry points. */
#include "layer/d3d11/device.h"
#include "layer/d3d11/dxgi.h"
#include "layer/entry_points.h"

enum {
    CREATE_11,
    CREATE_11_WITH_CHAIN,
    CREATE_10,
    CREATE_10_WITH_CHAIN,
    CREATE_10_1,
    CREATE_10_1_WITH_CHAIN,
    CREATE_10_CORE
};

/* We are the debug layer, so the runtime is not asked for one. Both versions use this bit. */
enum {
    DEBUG_FLAG = D3D11_CREATE_DEVICE_DEBUG
};

/* Gives the real entry point's result, and what there had been before it. */
#define CREATE(index, hook, ...) \
    __extension__({ \
        struct creation creation = {S_OK, d3d11_device_count(), dxgi_chain_count()}; \
        creation.result = REAL_ENTRY(d3d11_entry_points[index], hook)(__VA_ARGS__); \
        creation; \
    })

struct creation {
    HRESULT result;
    uint64_t devices_before, chains_before;
};

static HRESULT created(struct creation creation, enum api api, UINT flags, void *device_out,
                       Context **context, IDXGISwapChain **chain)
{
    if (creation.result != S_OK || hooks_suspended())
        return creation.result;
    void *device = device_out ? *(void **)device_out : NULL, *found = NULL;
    if (!device && context && *context)
        ID3D11DeviceContext_GetDevice(*context, (ID3D11Device **)&found);
    else if (!device && chain && *chain)
        IDXGISwapChain_GetDevice(*chain, &IID_ID3D11Device, &found);
    if (device || found)
        d3d11_attach(device ? device : found, api, flags & DEBUG_FLAG, creation.devices_before);
    d3d11_release(found);
    if (chain && *chain && dxgi_chain_count() == creation.chains_before)
        dxgi_hook_swap_chain(*chain);
    return S_OK;
}

static HRESULT WINAPI create_11(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software,
                                UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                UINT sdk, ID3D11Device **device, D3D_FEATURE_LEVEL *level,
                                Context **context)
{
    struct creation made =
        CREATE(CREATE_11, create_11, adapter, type, software, flags & ~DEBUG_FLAG, levels,
               level_count, sdk, device, level, context);
    return created(made, API_D3D11, flags, device, context, NULL);
}

static HRESULT WINAPI create_11_with_chain(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type,
                                           HMODULE software, UINT flags,
                                           const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                           UINT sdk, const DXGI_SWAP_CHAIN_DESC *desc,
                                           IDXGISwapChain **chain, ID3D11Device **device,
                                           D3D_FEATURE_LEVEL *level, Context **context)
{
    struct creation made =
        CREATE(CREATE_11_WITH_CHAIN, create_11_with_chain, adapter, type, software,
               flags & ~DEBUG_FLAG, levels, level_count, sdk, desc, chain, device, level, context);
    return created(made, API_D3D11, flags, device, context, chain);
}

static HRESULT WINAPI create_10(IDXGIAdapter *adapter, UINT type, HMODULE software, UINT flags,
                                UINT sdk, void **device)
{
    struct creation made =
        CREATE(CREATE_10, create_10, adapter, type, software, flags & ~DEBUG_FLAG, sdk, device);
    return created(made, API_D3D10, flags, device, NULL, NULL);
}

static HRESULT WINAPI create_10_with_chain(IDXGIAdapter *adapter, UINT type, HMODULE software,
                                           UINT flags, UINT sdk, DXGI_SWAP_CHAIN_DESC *desc,
                                           IDXGISwapChain **chain, void **device)
{
    struct creation made = CREATE(CREATE_10_WITH_CHAIN, create_10_with_chain, adapter, type,
                                  software, flags & ~DEBUG_FLAG, sdk, desc, chain, device);
    return created(made, API_D3D10, flags, device, NULL, chain);
}

static HRESULT WINAPI create_10_1(IDXGIAdapter *adapter, UINT type, HMODULE software, UINT flags,
                                  UINT level, UINT sdk, void **device)
{
    struct creation made = CREATE(CREATE_10_1, create_10_1, adapter, type, software,
                                  flags & ~DEBUG_FLAG, level, sdk, device);
    return created(made, API_D3D10, flags, device, NULL, NULL);
}

static HRESULT WINAPI create_10_1_with_chain(IDXGIAdapter *adapter, UINT type, HMODULE software,
                                             UINT flags, UINT level, UINT sdk,
                                             DXGI_SWAP_CHAIN_DESC *desc, IDXGISwapChain **chain,
                                             void **device)
{
    struct creation made = CREATE(CREATE_10_1_WITH_CHAIN, create_10_1_with_chain, adapter, type,
                                  software, flags & ~DEBUG_FLAG, level, sdk, desc, chain, device);
    return created(made, API_D3D10, flags, device, NULL, chain);
}

static HRESULT WINAPI create_10_core(IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags,
                                     D3D_FEATURE_LEVEL level, void **device)
{
    struct creation made = CREATE(CREATE_10_CORE, create_10_core, factory, adapter,
                                  flags & ~DEBUG_FLAG, level, device);
    return created(made, API_D3D10, flags, device, NULL, NULL);
}

struct entry_point d3d11_entry_points[] = {
    [CREATE_11] = {"D3D11CreateDevice", create_11},
    [CREATE_11_WITH_CHAIN] = {"D3D11CreateDeviceAndSwapChain", create_11_with_chain},
    [CREATE_10] = {"D3D10CreateDevice", create_10},
    [CREATE_10_WITH_CHAIN] = {"D3D10CreateDeviceAndSwapChain", create_10_with_chain},
    [CREATE_10_1] = {"D3D10CreateDevice1", create_10_1},
    [CREATE_10_1_WITH_CHAIN] = {"D3D10CreateDeviceAndSwapChain1", create_10_1_with_chain},
    [CREATE_10_CORE] = {"D3D10CoreCreateDevice", create_10_core},
    {NULL},
};
