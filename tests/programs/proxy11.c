/* To be put beside a program as d3d11.dll or dxgi.dll. It loads the system's, and puts objects of
 * its own in front of the device, or of the factory and its swap chains. Each keeps its own count,
 * and has only the methods that the tests call. All kinds share their first three. */
#include <stdio.h>
#include <stdlib.h>

#include "backend/vtable.h"
#include "d3dkit/d3d11.h"
#include "tests/programs/parameters.h"

struct front {
    void *const *methods;
    IUnknown *inner;
    const IID *iid;
    _Atomic ULONG count;
};

static void *from_system(const char *library, const char *name)
{
    char path[MAX_PATH];
    snprintf(path, sizeof(path), "C:\\windows\\system32\\%s", library);
    return (void *)GetProcAddress(LoadLibraryA(path), name);
}

static ULONG STDMETHODCALLTYPE add_ref(struct front *self)
{
    IUnknown_AddRef(self->inner);
    return ++self->count;
}

static ULONG STDMETHODCALLTYPE release(struct front *self)
{
    IUnknown_Release(self->inner);
    ULONG count = --self->count;
    if (!count)
        *self = (struct front){0}; /* so that a use after this crashes */
    return count;
}

static HRESULT STDMETHODCALLTYPE query(struct front *self, REFIID iid, void **object)
{
    if (!IsEqualGUID(iid, self->iid))
        return IUnknown_QueryInterface(self->inner, iid, object);
    add_ref(self);
    *object = self;
    return S_OK;
}

static HRESULT wrap(HRESULT result, void **object, void *const *methods, const IID *iid)
{
    struct front *front = result == S_OK && object ? malloc(sizeof(*front)) : NULL;
    if (front) {
        *front = (struct front){methods, *object, iid, 1};
        *object = front;
        puts("wrapped");
    }
    return result;
}

// clang-format off
#define DEVICE_METHODS(X) \
    X(ID3D11Device, CreateBuffer, 3) X(ID3D11Device, CreateTexture2D, 3) \
    X(ID3D11Device, CreateRenderTargetView, 3) X(ID3D11Device, CreateDepthStencilView, 3) \
    X(ID3D11Device, CreateInputLayout, 5) X(ID3D11Device, CreateVertexShader, 4) \
    X(ID3D11Device, CreatePixelShader, 4) X(ID3D11Device, CreateBlendState, 2) \
    X(ID3D11Device, CreateDepthStencilState, 2) X(ID3D11Device, CreateRasterizerState, 2) \
    X(ID3D11Device, CreateQuery, 2) X(ID3D11Device, CreatePredicate, 2) \
    X(ID3D11Device, SetPrivateDataInterface, 2) X(ID3D11Device, GetImmediateContext, 1)
#define FACTORY_METHODS(X) X(IDXGIFactory, EnumAdapters, 2)
#define CHAIN_METHODS(X) X(IDXGISwapChain, Present, 2)
// clang-format on

#define X(interface, method, count) \
    static HRESULT STDMETHODCALLTYPE pass_##method(LIST_##count(void *)) \
    { \
        self = ((struct front *)self)->inner; \
        return (*(__typeof__(&pass_##method) **)self)[SLOT_OF(interface, method)](LIST_##count()); \
    }
DEVICE_METHODS(X)
FACTORY_METHODS(X)
CHAIN_METHODS(X)
#undef X

#define X(interface, method, count) [SLOT_OF(interface, method)] = pass_##method,

static HRESULT STDMETHODCALLTYPE create_chain(struct front *self, IUnknown *device,
                                              DXGI_SWAP_CHAIN_DESC *desc, void **chain)
{
    static void *const methods[] = {query, add_ref, release, CHAIN_METHODS(X)};
    return wrap(
        IDXGIFactory_CreateSwapChain((IDXGIFactory *)self->inner, device, desc, (void *)chain),
        chain, methods, &IID_IDXGISwapChain);
}

HRESULT WINAPI CreateDXGIFactory1(REFIID iid, void **factory)
{
    static void *const methods[] = {query, add_ref, release,
                                    FACTORY_METHODS(X)[SLOT_OF(IDXGIFactory, CreateSwapChain)] =
                                        create_chain};
    __typeof__(&CreateDXGIFactory1) create = from_system("dxgi.dll", "CreateDXGIFactory1");
    return wrap(create(iid, factory), factory, methods, &IID_IDXGIFactory);
}

HRESULT WINAPI D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software,
                                 UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                 UINT sdk, ID3D11Device **device, D3D_FEATURE_LEVEL *level,
                                 Context **context)
{
    static void *const methods[] = {query, add_ref, release, DEVICE_METHODS(X)};
    __typeof__(&D3D11CreateDevice) create = from_system("d3d11.dll", "D3D11CreateDevice");
    return wrap(
        create(adapter, type, software, flags, levels, level_count, sdk, device, level, context),
        (void **)device, methods, &IID_ID3D11Device);
}

/* Wine's two libraries call these in one another. */
#define PASS_EXPORT(library, name, count) \
    HRESULT WINAPI name(LIST_##count(void *)); \
    HRESULT WINAPI name(LIST_##count(void *)) \
    { \
        return ((__typeof__(&(name)))from_system(library, #name))(LIST_##count()); \
    }

PASS_EXPORT("dxgi.dll", DXGID3D10CreateDevice, 6)
PASS_EXPORT("dxgi.dll", DXGID3D10RegisterLayers, 1)

HRESULT WINAPI D3D11CoreRegisterLayers(void);

HRESULT WINAPI D3D11CoreRegisterLayers(void)
{
    return ((HRESULT(WINAPI *)(void))from_system("d3d11.dll", "D3D11CoreRegisterLayers"))();
}
