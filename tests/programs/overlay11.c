#include "tests/programs/overlay11.h"

#include <stdlib.h>
#include <string.h>

#include "backend/vtable.h"
#include "tests/programs/parameters.h"

enum {
    LONGEST_VTABLE = 160,
    DEEPEST = 4
};

_Atomic unsigned overlay_calls[DETOUR_COUNT];
bool (*overlay_answers)(enum detour detour, void **arguments, HRESULT *result);
bool overlay_copies_new_objects;

static void *replaced[DETOUR_COUNT];

static bool enter(enum detour detour, void **arguments, HRESULT *result, int *depth)
{
    EXPECT(++*depth < DEEPEST);
    overlay_calls[detour]++;
    return overlay_answers && overlay_answers(detour, arguments, result);
}

static void leave(enum detour detour, void **arguments, HRESULT result)
{
    if (overlay_copies_new_objects && result == S_OK && detour == DEVICE_CreateDeferredContext)
        overlay_copy(OF_DEFERRED, *(void **)arguments[2]);
    if (overlay_copies_new_objects && result == S_OK && detour == FACTORY_CreateSwapChain)
        overlay_copy(OF_CHAIN, *(void **)arguments[3]);
}

#define X(kind, interface, method, count) \
    static HRESULT STDMETHODCALLTYPE hook_##kind##_##method(LIST_##count(void *)) \
    { \
        static _Thread_local int depth; \
        void *arguments[7] = {LIST_##count()}; \
        HRESULT result = S_OK; \
        if (!enter(kind##_##method, arguments, &result, &depth)) \
            result = \
                ((__typeof__(&hook_##kind##_##method))replaced[kind##_##method])(LIST_##count()); \
        leave(kind##_##method, arguments, result); \
        depth--; \
        return result; \
    }
DETOURS(X)
#undef X

static const struct {
    enum overlaid kind;
    size_t slot;
    void *hook;
} detours[DETOUR_COUNT] = {
#define X(kind, interface, method, count) \
    {OF_##kind, SLOT_OF(interface, method), hook_##kind##_##method},
    DETOURS(X)
#undef X
};

static void set_slot(void *object, size_t slot_number, void *method)
{
    void **slot = *(void ***)object + slot_number;
    DWORD protection;
    EXPECT(VirtualProtect(slot, sizeof(*slot), PAGE_EXECUTE_READWRITE, &protection));
    *slot = method;
    VirtualProtect(slot, sizeof(*slot), protection, &protection);
}

void overlay_patch(enum overlaid kind, void *object)
{
    for (size_t i = 0; i < DETOUR_COUNT; i++)
        if (detours[i].kind == kind) {
            replaced[i] = (*(void ***)object)[detours[i].slot];
            set_slot(object, detours[i].slot, detours[i].hook);
        }
}

void overlay_unpatch(enum overlaid kind, void *object)
{
    for (size_t i = 0; i < DETOUR_COUNT; i++)
        if (detours[i].kind == kind)
            set_slot(object, detours[i].slot, replaced[i]);
}

void overlay_copy(enum overlaid kind, void *object)
{
    void **copy = malloc(LONGEST_VTABLE * sizeof(*copy));
    *(void ***)object = memcpy(copy, *(void ***)object, LONGEST_VTABLE * sizeof(*copy));
    overlay_patch(kind, object);
}

/* By the runtime's private entry point, whose arguments are each runtime's own. */
static ID3D11Device *unseen_device(IDXGIFactory *factory)
{
    static const D3D_FEATURE_LEVEL level = D3D_FEATURE_LEVEL_11_0;
    typedef HRESULT(WINAPI * of_wine)(void *, void *, UINT, const void *, UINT, void *);
    typedef HRESULT(WINAPI * of_dxvk)(void *, void *, UINT, void *, UINT, const void *, UINT, UINT,
                                      void *, void *);
    void *create = (void *)GetProcAddress(GetModuleHandleA("d3d11.dll"), "D3D11CoreCreateDevice");
    IDXGIAdapter *adapter = NULL;
    ID3D11Device *device = NULL;
    ON(factory, EnumAdapters, 0, &adapter);
    if (getenv("TEST_DXVK"))
        ((of_dxvk)create)(factory, adapter, D3D_DRIVER_TYPE_UNKNOWN, NULL, 0, &level, 1,
                          D3D11_SDK_VERSION, &device, NULL);
    else
        ((of_wine)create)(factory, adapter, 0, &level, 1, &device);
    d3d11_release(adapter);
    EXPECT(device);
    return device;
}

void overlay_come_first(void)
{
    IDXGIFactory *factory = NULL;
    Context *context = NULL;
    CreateDXGIFactory1(&IID_IDXGIFactory, (void **)&factory);
    ID3D11Device *device = unseen_device(factory);
    ID3D11Query *query = d3d11_query(device, D3D11_QUERY_OCCLUSION);
    ON(device, GetImmediateContext, &context);
    overlay_patch(OF_DEVICE, device);
    overlay_patch(OF_DXGI, d3d11_as(device, &IID_IDXGIDevice));
    if (d3d11_as(device, &IID_ID3D10Device))
        overlay_patch(OF_DEVICE10, d3d11_as(device, &IID_ID3D10Device));
    overlay_patch(OF_CONTEXT, context);
    overlay_patch(OF_QUERY, query);
    overlay_patch(OF_QUERY10, d3d11_as(query, &IID_ID3D10Query));
    overlay_patch(OF_FACTORY, factory);
    void *made[] = {query, context, device, factory};
    for (size_t i = 0; i < sizeof(made) / sizeof(*made); i++)
        d3d11_release(made[i]);
}
