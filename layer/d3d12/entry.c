/* Direct3D 12's entry points, its device factories, and the ID3D12Debug that switches our info
 * queues on. */
#include "backend/vtable.h"
#include "base/map.h"
#include "base/os.h"
#include "d3dkit/d3d12_factory.h"
#include "layer/d3d12/device.h"
#include "layer/entry_points.h"
#include "layer/platform.h"

enum {
    CREATE_DEVICE,
    GET_DEBUG_INTERFACE,
    GET_INTERFACE
};

/* Adds to how many devices this thread has been given, and gives the sum. */
static uint64_t count_devices(uint64_t more)
{
    static struct os_mutex mutex;
    static struct map by_thread;
    os_lock(&mutex);
    uint64_t count = map_get(&by_thread, os_thread_id()) + more;
    if (more)
        map_put(&by_thread, os_thread_id(), count);
    os_unlock(&mutex);
    return count;
}

/* If a device was made inside this call, this one's is the same or a wrapper's around it. */
static HRESULT attach_if_made(HRESULT result, void **device, uint64_t count_before)
{
    if (result == S_OK && device && count_devices(1) == count_before + 1)
        d3d12_attach(*device, D3D12_DEFAULT_TRAITS);
    return result;
}

static HRESULT WINAPI create_device(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid,
                                    void **device)
{
    uint64_t before = count_devices(0);
    HRESULT result =
        REAL_ENTRY(d3d12_entry_points[CREATE_DEVICE], create_device)(adapter, level, iid, device);
    return attach_if_made(result, device, before);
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

/* The object is static. */
static ULONG STDMETHODCALLTYPE debug_count(void *self)
{
    return 0;
}

/* Its other settings are for checks that are not ours. A 32-bit method pops its own arguments. */
static void STDMETHODCALLTYPE debug_ignore(void *self, UINT setting)
{
}

static void STDMETHODCALLTYPE debug_enable(void *self)
{
    d3d12_enable_debug_layer(true);
}

static void STDMETHODCALLTYPE debug_disable(void *self)
{
    d3d12_enable_debug_layer(false);
}

static HRESULT our_debug_interface(REFIID iid, void **object)
{
    static void *const methods[] = {
        debug_query,  debug_count,  debug_count,   debug_enable, debug_ignore,
        debug_ignore, debug_ignore, debug_disable, debug_ignore, debug_ignore,
    };
    static const void *debug = methods;
    return debug_query(&debug, iid, object);
}

static HRESULT our_class(const GUID *class_id, REFIID iid, void **object)
{
    return IsEqualGUID(class_id, &DEBUG_CLASS) ? our_debug_interface(iid, object) : E_NOINTERFACE;
}

static HRESULT WINAPI get_debug_interface(REFIID iid, void **object)
{
    HRESULT result = our_debug_interface(iid, object);
    return SUCCEEDED(result) ? result
                             : REAL_ENTRY(d3d12_entry_points[GET_DEBUG_INTERFACE],
                                          get_debug_interface)(iid, object);
}

/* The program may have asked for any of the object's interfaces, and go on to this one later. */
static void hook_interface(IUnknown *object, REFIID iid, size_t slots, struct hook_set hooks)
{
    IUnknown *wanted = NULL;
    if (FAILED(IUnknown_QueryInterface(object, iid, (void **)&wanted)))
        return;
    platform_pin(wanted->lpVtbl);
    vtable_patch(wanted, slots, &hooks, 1);
    IUnknown_Release(wanted);
}

static HRESULT STDMETHODCALLTYPE factory_get_interface(void *self, const GUID *class_id, REFIID iid,
                                                       void **object)
{
    HRESULT result = our_class(class_id, iid, object);
    return SUCCEEDED(result) ? result
                             : REAL((DeviceFactory *)self)
                                   ->GetConfigurationInterface(self, class_id, iid, object);
}

static HRESULT STDMETHODCALLTYPE factory_create_device(void *self, IUnknown *adapter,
                                                       D3D_FEATURE_LEVEL level, REFIID iid,
                                                       void **device)
{
    uint64_t before = count_devices(0);
    HRESULT result = REAL((DeviceFactory *)self)->CreateDevice(self, adapter, level, iid, device);
    return attach_if_made(result, device, before);
}

static void hook_factory(IUnknown *factory)
{
    static const struct hook hooks[] = {
        HOOK(DeviceFactory, CreateDevice, factory_create_device),
        HOOK(DeviceFactory, GetConfigurationInterface, factory_get_interface),
    };
    hook_interface(factory, &DEVICE_FACTORY_IID, SLOTS_OF(DeviceFactory),
                   (struct hook_set){hooks, COUNT_OF(hooks)});
}

static HRESULT STDMETHODCALLTYPE create_factory(void *self, UINT version, const char *path,
                                                REFIID iid, void **factory)
{
    HRESULT result =
        REAL((SdkConfiguration *)self)->CreateDeviceFactory(self, version, path, iid, factory);
    if (result == S_OK && factory)
        hook_factory(*factory);
    return result;
}

static void hook_configuration(IUnknown *configuration)
{
    static const struct hook hook = HOOK(SdkConfiguration, CreateDeviceFactory, create_factory);
    hook_interface(configuration, &SDK_CONFIGURATION1_IID, SLOTS_OF(SdkConfiguration),
                   (struct hook_set){&hook, 1});
}

static HRESULT WINAPI get_interface(const GUID *class_id, REFIID iid, void **object)
{
    HRESULT result = our_class(class_id, iid, object);
    if (SUCCEEDED(result))
        return result;
    result = REAL_ENTRY(d3d12_entry_points[GET_INTERFACE], get_interface)(class_id, iid, object);
    if (result != S_OK || !object)
        return result;
    if (IsEqualGUID(class_id, &DEVICE_FACTORY_CLASS))
        hook_factory(*object);
    else if (IsEqualGUID(class_id, &SDK_CONFIGURATION_CLASS))
        hook_configuration(*object);
    return result;
}

struct entry_point d3d12_entry_points[] = {
    [CREATE_DEVICE] = {"D3D12CreateDevice", create_device},
    [GET_DEBUG_INTERFACE] = {"D3D12GetDebugInterface", get_debug_interface},
    [GET_INTERFACE] = {"D3D12GetInterface", get_interface},
    {NULL},
};
