/* The double's entry points. See double.h. */
#include "tests/programs/proton/double.h"

get_interface_function D3D12GetInterface;

static HRESULT ask_core(const GUID *class_id, REFIID iid, void **object)
{
    get_interface_function *get = library_function(LIBRARY_CORE, "D3D12GetInterface");
    return get(class_id, iid, object);
}

static HRESULT STDMETHODCALLTYPE create_factory(void *self, UINT version, const char *path,
                                                REFIID iid, void **factory)
{
    return ask_core(&DEVICE_FACTORY_CLASS, iid, factory);
}

HRESULT WINAPI D3D12GetInterface(const GUID *class_id, REFIID iid, void **object)
{
    static const SdkConfigurationVtbl methods = {{static_query, static_count, static_count},
                                                 .CreateDeviceFactory = create_factory};
    static SdkConfiguration configuration = {&methods};
    if (!IsEqualGUID(class_id, &SDK_CONFIGURATION_CLASS))
        return ask_core(class_id, iid, object);
    return object ? static_query((IUnknown *)&configuration, iid, object) : S_FALSE;
}

/* vkd3d's header makes this name a macro, for its versioned function. */
#undef D3D12CreateDevice

HRESULT WINAPI D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid,
                                 void **device)
{
    DeviceFactory *factory;
    HRESULT result = ask_core(&DEVICE_FACTORY_CLASS, &DEVICE_FACTORY_IID, (void **)&factory);
    return FAILED(result) ? result
                          : factory->lpVtbl->CreateDevice(factory, adapter, level, iid, device);
}
