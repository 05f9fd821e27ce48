/* Puts the double in place before the program starts, and so before the layer sees a device. */
#include <dlfcn.h>

#include "tests/double12/list.h"
#include "tests/double12/queue.h"
#include "tests/double12/trace.h"

enum {
    FEATURE_OPTIONS12 = 41
};

struct options12 {
    int32_t counts_culled_primitives, has_enhanced_barriers, has_relaxed_casting;
};

static HRESULT STDMETHODCALLTYPE check_feature(ID3D12Device *device, D3D12_FEATURE feature,
                                               void *data, UINT size)
{
    if ((int)feature != FEATURE_OPTIONS12 || size != sizeof(struct options12))
        return vkd3d.device.CheckFeatureSupport(device, feature, data, size);
    *(struct options12 *)data = (struct options12){.has_enhanced_barriers = TRUE};
    return S_OK;
}

static HRESULT set_no_event(HANDLE event)
{
    return E_NOTIMPL;
}

/* The layer stands in front of dlsym, but not of dlvsym. */
static ID3D12Device *unseen_device(void *library)
{
    const struct vkd3d_device_create_info info = {
        .type = VKD3D_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .minimum_feature_level = D3D_FEATURE_LEVEL_11_0,
        .instance_create_info =
            &(struct vkd3d_instance_create_info){VKD3D_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                                 .pfn_signal_event = set_no_event, .wchar_size = 2},
    };
    PFN_vkd3d_create_device create = dlvsym(library, "vkd3d_create_device", "VKD3D_1_0");
    void *device;
    if (!create || FAILED(create(&info, &IID_ID3D12Device, &device)))
        double_fail("cannot create a device");
    return device;
}

__attribute__((constructor)) static void install(void)
{
    const char *personality = getenv("DOUBLE12");
    void *library = personality ? dlopen("libvkd3d.so.1", RTLD_LAZY | RTLD_NOLOAD) : NULL;
    if (!library)
        return;
    vkd3d.like_proton = strcmp(personality, "proton") == 0;
    if (!vkd3d.like_proton && strcmp(personality, "plain") != 0)
        double_fail("DOUBLE12 is \"%s\", and must be plain or proton", personality);

    ID3D12Device *device = unseen_device(library);
    ID3D12Fence *fence = d3d12_fence(device);
    ID3D12CommandQueue *queue;
    ID3D12Device_CreateCommandQueue(device, &(D3D12_COMMAND_QUEUE_DESC){0}, &IID_ID3D12CommandQueue,
                                    (void **)&queue);
    runtime_init(device, queue, fence);
    trace_init(getenv("DOUBLE12_TRACE"));
    REPLACE(device, CheckFeatureSupport, check_feature);
    REPLACE(device, CreateCommandList, list_create);
    queue_install(device, queue, fence);
    vkd3d.queue.Release(queue);
    d3d12_release(fence);
    d3d12_release(device);
}
