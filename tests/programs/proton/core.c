/* The double's core: a device factory. See double.h. */
#include "tests/programs/proton/double.h"

get_interface_function D3D12GetInterface;
const UINT D3D12SDKVersion = 616;

static HRESULT STDMETHODCALLTYPE get_configuration(void *self, const GUID *class_id, REFIID iid,
                                                   void **object)
{
    return E_NOINTERFACE;
}

/* There is one device to an adapter, so a second call gives the first again. The tests make no call
 * after they have released it. */
static HRESULT STDMETHODCALLTYPE create_device(void *self, IUnknown *adapter,
                                               D3D_FEATURE_LEVEL level, REFIID iid, void **device)
{
    static IUnknown *existing;
    if (!device)
        return S_FALSE;
    if (existing)
        return IUnknown_QueryInterface(existing, iid, device);
    HRESULT result = unseen_create_device(level, iid, device);
    existing = result == S_OK ? *device : NULL;
    return result;
}

HRESULT WINAPI D3D12GetInterface(const GUID *class_id, REFIID iid, void **object)
{
    static const DeviceFactoryVtbl methods = {{static_query, static_count, static_count},
                                              .GetConfigurationInterface = get_configuration,
                                              .CreateDevice = create_device};
    static DeviceFactory factory = {&methods};
    if (!IsEqualGUID(class_id, &DEVICE_FACTORY_CLASS))
        return E_NOINTERFACE;
    return object ? static_query((IUnknown *)&factory, iid, object) : S_FALSE;
}
