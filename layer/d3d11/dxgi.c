#include "layer/d3d11/dxgi.h"

#include "layer/d3d11/context.h"
#include "layer/entry_points.h"
#include "layer/platform.h"
#include "layer/session.h"

/* A chain's private data: what it was made for, which in Direct3D 12 is the queue that presents. */
static const GUID CREATOR_KEY = {
    0x2f6a90c4, 0x51d7, 0x4b38, {0x8e, 0x03, 0xb9, 0x7c, 0x15, 0xa2, 0x6d, 0xe1}};

static _Atomic uint64_t chain_count, factory_count;

uint64_t dxgi_chain_count(void)
{
    return chain_count;
}

static const void *creator_of(IDXGISwapChain1 *chain)
{
    const void *creator = NULL;
    IDXGISwapChain1_GetPrivateData(chain, &CREATOR_KEY, &(UINT){sizeof(creator)}, &creator);
    return creator;
}

/* NULL for a chain of Direct3D 12's. */
static struct device11 *device_of(IDXGISwapChain1 *chain)
{
    ID3D11Device *object = NULL;
    hooks_suspend();
    IDXGISwapChain1_GetDevice(chain, &IID_ID3D11Device, (void **)&object);
    struct device11 *device = device11_behind(object);
    d3d11_release(object);
    hooks_resume();
    return device;
}

/* One Present may call another: the runtime's own, or a wrapper's. The outermost ends the frame.
 * Overlays draw in between, so on Direct3D 10 and 11 the hooks stay on. Gives what after_present
 * needs. */
static struct presentation {
    struct device11 *device; /* if this Present is the outermost */
    bool suspends;
} before_present(IDXGISwapChain1 *chain, UINT flags)
{
    if (hooks_suspended() || (flags & DXGI_PRESENT_TEST))
        return (struct presentation){0};
    struct device11 *device = device_of(chain);
    if (device && device->presenting_thread == os_thread_id())
        return (struct presentation){0};
    if (device) {
        device->presenting_thread = os_thread_id();
        context_end_frame(device->immediate);
    } else {
        platform_flush_d3d12_queue(creator_of(chain));
        hooks_suspend();
    }
    session_count_present();
    return (struct presentation){device, !device};
}

static HRESULT after_present(struct presentation presentation, HRESULT result)
{
    if (presentation.device)
        presentation.device->presenting_thread = 0;
    if (presentation.suspends)
        hooks_resume();
    return result;
}

static HRESULT STDMETHODCALLTYPE present(IDXGISwapChain1 *self, UINT interval, UINT flags)
{
    struct presentation presentation = before_present(self, flags);
    return after_present(presentation, REAL(self)->Present(self, interval, flags));
}

static HRESULT STDMETHODCALLTYPE present1(IDXGISwapChain1 *self, UINT interval, UINT flags,
                                          const DXGI_PRESENT_PARAMETERS *parameters)
{
    struct presentation presentation = before_present(self, flags);
    return after_present(presentation, REAL(self)->Present1(self, interval, flags, parameters));
}

/* The note is only a help, so it does no harm if a wrapper's count misleads us. */
static ULONG STDMETHODCALLTYPE release(IUnknown *self)
{
    ULONG count = REAL(self)->Release(self);
    if (!count)
        vtable_forget(self);
    return count;
}

static void hook_object(void *object, size_t slots, struct hook_set hooks)
{
    static const struct hook shared[] = {HOOK(IUnknown, Release, release)};
    platform_pin(*(void **)object);
    vtable_patch(object, slots, (struct hook_set[]){hooks, {shared, COUNT_OF(shared)}}, 2);
    vtable_remember(object);
}

void dxgi_hook_swap_chain(void *chain)
{
    static const struct hook hooks[] = {
        HOOK(IDXGISwapChain1, Present, present),
        HOOK(IDXGISwapChain1, Present1, present1),
    };
    chain_count++;
    hook_object(chain,
                d3d11_serves_as(chain, &IID_IDXGISwapChain1) ? SLOTS_OF(IDXGISwapChain1)
                                                             : SLOTS_OF(IDXGISwapChain),
                (struct hook_set){hooks, COUNT_OF(hooks)});
}

static HRESULT chain_created(HRESULT result, IUnknown *creator, void *made)
{
    IDXGISwapChain *chain = SUCCEEDED(result) ? *(void **)made : NULL;
    if (chain) {
        IDXGISwapChain_SetPrivateData(chain, &CREATOR_KEY, sizeof(creator), &creator);
        dxgi_hook_swap_chain(chain);
    }
    return result;
}

static HRESULT STDMETHODCALLTYPE create_chain(IDXGIFactory2 *self, IUnknown *device,
                                              DXGI_SWAP_CHAIN_DESC *desc, IDXGISwapChain **chain)
{
    return chain_created(REAL(self)->CreateSwapChain(self, device, desc, chain), device, chain);
}

static HRESULT STDMETHODCALLTYPE create_chain_for_window(
    IDXGIFactory2 *self, IUnknown *device, HWND window, const DXGI_SWAP_CHAIN_DESC1 *desc,
    const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *fullscreen, IDXGIOutput *output, IDXGISwapChain1 **chain)
{
    return chain_created(
        REAL(self)->CreateSwapChainForHwnd(self, device, window, desc, fullscreen, output, chain),
        device, chain);
}

static HRESULT STDMETHODCALLTYPE create_chain_for_composition(IDXGIFactory2 *self, IUnknown *device,
                                                              const DXGI_SWAP_CHAIN_DESC1 *desc,
                                                              IDXGIOutput *output,
                                                              IDXGISwapChain1 **chain)
{
    return chain_created(
        REAL(self)->CreateSwapChainForComposition(self, device, desc, output, chain), device,
        chain);
}

static void hook_factory(IUnknown *factory)
{
    static const struct hook hooks[] = {
        HOOK(IDXGIFactory2, CreateSwapChain, create_chain),
        HOOK(IDXGIFactory2, CreateSwapChainForHwnd, create_chain_for_window),
        HOOK(IDXGIFactory2, CreateSwapChainForComposition, create_chain_for_composition),
    };
    void *object = NULL;
    if (FAILED(IUnknown_QueryInterface(factory, &IID_IDXGIFactory, &object)))
        return;
    factory_count++;
    hook_object(object,
                d3d11_serves_as(object, &IID_IDXGIFactory2) ? SLOTS_OF(IDXGIFactory2)
                                                            : SLOTS_OF(IDXGIFactory),
                (struct hook_set){hooks, COUNT_OF(hooks)});
    d3d11_release(object);
}

static IDXGIAdapter *adapter_of(ID3D11Device *device)
{
    IDXGIDevice *dxgi = d3d11_as(device, &IID_IDXGIDevice);
    IDXGIAdapter *adapter = NULL;
    return dxgi && SUCCEEDED(IDXGIDevice_GetAdapter(dxgi, &adapter)) ? adapter : NULL;
}

DXGI_ADAPTER_DESC dxgi_describe_adapter(ID3D11Device *device)
{
    IDXGIAdapter *adapter = adapter_of(device);
    DXGI_ADAPTER_DESC desc = {0};
    if (adapter)
        IDXGIAdapter_GetDesc(adapter, &desc);
    d3d11_release(adapter);
    return desc;
}

void dxgi_hook_factory_of(ID3D11Device *device)
{
    IDXGIAdapter *adapter = adapter_of(device);
    void *factory = NULL;
    if (adapter && IDXGIAdapter_GetParent(adapter, &IID_IDXGIFactory, &factory) == S_OK)
        hook_factory(factory);
    d3d11_release(factory);
    d3d11_release(adapter);
}

/* A Direct3D 12 device does not lead to its factory, so on Windows these are hooked too. */
enum {
    CREATE_FACTORY,
    CREATE_FACTORY1,
    CREATE_FACTORY2
};

/* As with chains, it is the innermost call's factory that is hooked. */
static HRESULT factory_created(uint64_t count_before, HRESULT result, void **factory)
{
    if (result == S_OK && factory && factory_count == count_before)
        hook_factory(*factory);
    return result;
}

#define FACTORY_HOOK(hook, index, parameters, ...) \
    static HRESULT WINAPI hook parameters \
    { \
        uint64_t count = factory_count; \
        return factory_created(count, REAL_ENTRY(dxgi_entry_points[index], hook)(__VA_ARGS__), \
                               factory); \
    }

FACTORY_HOOK(create_factory, CREATE_FACTORY, (REFIID iid, void **factory), iid, factory)
FACTORY_HOOK(create_factory1, CREATE_FACTORY1, (REFIID iid, void **factory), iid, factory)
FACTORY_HOOK(create_factory2, CREATE_FACTORY2, (UINT flags, REFIID iid, void **factory), flags, iid,
             factory)

struct entry_point dxgi_entry_points[] = {
    [CREATE_FACTORY] = {"CreateDXGIFactory", create_factory},
    [CREATE_FACTORY1] = {"CreateDXGIFactory1", create_factory1},
    [CREATE_FACTORY2] = {"CreateDXGIFactory2", create_factory2},
    {NULL},
};
