/* Direct3D 12's entry points, and the ID3D12Debug that switches our info queues on. */
#include "layer/d3d12/device.h"
#include "layer/entry_points.h"

enum {
    CREATE_DEVICE,
    GET_DEBUG_INTERFACE
};

static HRESULT WINAPI create_device(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid,
                                    void **device)
{
    HRESULT result =
        REAL_ENTRY(d3d12_entry_points[CREATE_DEVICE], create_device)(adapter, level, iid, device);
    if (result == S_OK && device)
        d3d12_attach(*device, D3D12_DEFAULT_TRAITS);
    return result;
}

static HRESULT STDMETHODCALLTYPE debug_query(void *self, REFIID iid, void **object)
{
    /* ID3D12Debug, and versions 1, 3, 4, 5 and 6. All have EnableDebugLayer first. */
    static const IID versions[] = {
        {0x344488b7, 0x6846, 0x474b, {0xb9, 0x89, 0xf0, 0x27, 0x44, 0x82, 0x45, 0xe0}},
        {0xaffaa4ca, 0x63fe, 0x4d8e, {0xb8, 0xad, 0x15, 0x90, 0x00, 0xaf, 0x43, 0x04}},
        {0x5cf4e58f, 0xf671, 0x4ff1, {0xa5, 0x42, 0x36, 0x86, 0xe3, 0xd1, 0x53, 0xd1}},
        {0x014b816e, 0x9ec5, 0x4a2f, {0xa8, 0x45, 0xff, 0xbe, 0x44, 0x1c, 0xe1, 0x3a}},
        {0x548d6b12, 0x09fa, 0x40e0, {0x90, 0x69, 0x5d, 0xcd, 0x58, 0x9a, 0x52, 0xc9}},
        {0x82a816d6, 0x5d01, 0x4157, {0x97, 0xd0, 0x49, 0x75, 0x46, 0x3f, 0xd1, 0xed}},
    };
    bool known = IsEqualGUID(iid, &IID_IUnknown);
    for (size_t i = 0; i < COUNT_OF(versions); i++)
        known |= IsEqualGUID(iid, &versions[i]);
    if (object)
        *object = known ? self : NULL;
    return !known ? E_NOINTERFACE : object ? S_OK : S_FALSE;
}

/* The object is static, and its other settings are for checks that are not ours. */
static ULONG STDMETHODCALLTYPE debug_ignore(void *self)
{
    return 0;
}

static void STDMETHODCALLTYPE debug_enable(void *self)
{
    d3d12_enable_debug_layer(true);
}

static void STDMETHODCALLTYPE debug_disable(void *self)
{
    d3d12_enable_debug_layer(false);
}

static HRESULT WINAPI get_debug_interface(REFIID iid, void **object)
{
    static void *const methods[] = {
        debug_query,  debug_ignore, debug_ignore,  debug_enable, debug_ignore,
        debug_ignore, debug_ignore, debug_disable, debug_ignore, debug_ignore,
    };
    static const void *debug = methods;
    HRESULT result = debug_query(&debug, iid, object);
    return SUCCEEDED(result) ? result
                             : REAL_ENTRY(d3d12_entry_points[GET_DEBUG_INTERFACE],
                                          get_debug_interface)(iid, object);
}

struct entry_point d3d12_entry_points[] = {
    [CREATE_DEVICE] = {"D3D12CreateDevice", create_device},
    [GET_DEBUG_INTERFACE] = {"D3D12GetDebugInterface", get_debug_interface},
    {NULL},
};
