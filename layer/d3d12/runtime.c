#include "layer/d3d12/runtime.h"

#include "backend/d3d12/flush.h"
#include "backend/vtable.h"
#include "layer/d3d12/com.h"
#include "layer/log.h"
#include "layer/platform.h"

static const IID DEVICE1 = {
    0x77acce80, 0x638e, 0x4e65, {0x88, 0x95, 0xc1, 0xf2, 0x33, 0x86, 0x86, 0x3e}};

size_t runtime_device_slots(ID3D12Device *device)
{
    /* Versions 10, 9, 8, 4 and 2: those that add a method that we hook. */
    static const struct version {
        IID iid;
        size_t slots;
    } versions[] = {
        {{0x517f8718, 0xaa66, 0x49f9, {0xb0, 0x2b, 0xa7, 0xab, 0x89, 0xc0, 0x60, 0x31}}, 79},
        {{0x4c80e962, 0xf032, 0x4f60, {0xbc, 0x9e, 0xeb, 0xc2, 0xcf, 0xa1, 0xd8, 0x3c}}, 76},
        {{0x9218e6bb, 0xf944, 0x4f7e, {0xa7, 0x5c, 0xb1, 0xb2, 0xc7, 0xb7, 0x01, 0xf3}}, 73},
        {{0xe865df17, 0xa9ee, 0x46f9, {0xa4, 0x63, 0x30, 0x98, 0x31, 0x5a, 0xa2, 0xe5}}, 57},
        {{0x30baa41e, 0xb15b, 0x475c, {0xa0, 0xbb, 0x1a, 0xf5, 0xc5, 0xb6, 0x43, 0x28}}, 48},
    };
    for (size_t i = 0; i < COUNT_OF(versions); i++)
        if (com_supports(device, &versions[i].iid))
            return versions[i].slots;
    return com_supports(device, &DEVICE1) ? 47 : SLOTS_OF(ID3D12Device);
}

static struct workarounds workarounds_of_vkd3d(ID3D12Device *device,
                                               const struct vulkan_driver *driver)
{
    /* Mesa 25.0 is the first that was seen not to crash. */
    return (struct workarounds){
        .first_use_sets_layout = true,
        .write_masks_set_layout = true,
        .buffers_start_dirty = true,
        .tile_mappings_are_stubs = !com_supports(device, &DEVICE1),
        .may_ignore_early_waits = true,
        .signals_need_vulkan_queue = !com_supports(device, &DEVICE1),
        .signals_must_not_overlap = sizeof(WCHAR) == 2,
        .queries_need_used_pipeline = driver->vendor_id == VULKAN_VENDOR_MESA &&
                                      driver->api_version < VULKAN_VERSION(1, 4, 305),
        .queries_lose_constants = driver->vendor_id == VULKAN_VENDOR_MESA,
    };
}

/* Of vkd3d-proton's ID3D12DXVKInteropDevice. */
enum {
    SLOT_GetVulkanHandles = 7,
    SLOT_LockCommandQueue = 11
};

/* This is how Direct3D 11 on 12, and VR runtimes, submit to the Vulkan queue. */
static HRESULT STDMETHODCALLTYPE lock_queue(IUnknown *self, ID3D12CommandQueue *queue)
{
    d3d12_flush_for_outside_use(queue, true);
    return REAL_SLOT(self, SLOT_LockCommandQueue, lock_queue)(self, queue);
}

static void ask_interop_for_driver(void *interop, struct vulkan_driver *driver)
{
    HRESULT(STDMETHODCALLTYPE *const *methods)
    (void *, void **, void **, void **) = vtable_original(interop);
    void *instance, *physical = NULL, *device;
    if (SUCCEEDED(methods[SLOT_GetVulkanHandles](interop, &instance, &physical, &device)))
        platform_describe_vulkan_device(physical, driver);
}

/* Gives whether the device has it, which is to say that it is vkd3d-proton's. */
static bool hook_interop(ID3D12Device *device, struct vulkan_driver *driver)
{
    static const IID INTEROP = {
        0x39da4e09, 0xbd1c, 0x4198, {0x9f, 0xae, 0x86, 0xbb, 0xe3, 0xbe, 0x41, 0xfd}};
    void *interop = NULL;
    if (FAILED(ID3D12Device_QueryInterface(device, &INTEROP, &interop)))
        return false;
    if (interop != device) {
        ask_interop_for_driver(interop, driver);
        vtable_patch(interop, SLOT_LockCommandQueue + 1,
                     &(struct hook_set){&(struct hook){SLOT_LockCommandQueue, lock_queue}, 1}, 1);
    }
    d3d12_release(interop);
    return true;
}

void runtime_examine(struct gpu *gpu)
{
    struct vulkan_driver driver = {0};
    bool is_proton = hook_interop(gpu->device, &driver);
    bool is_vkd3d = !is_proton && platform_vulkan_driver(gpu->device, &driver);
    if (is_vkd3d)
        gpu->workarounds = workarounds_of_vkd3d(gpu->device, &driver);
    else
        gpu->workarounds.may_ignore_early_waits = !is_proton;
    log_driver(API_D3D12,
               is_proton  ? "vkd3d-proton"
               : is_vkd3d ? "vkd3d"
                          : "an unknown runtime",
               driver.name, driver.device_type == VULKAN_DEVICE_TYPE_CPU);
    probe_behaviour(gpu->device, gpu->options->predication, &gpu->behaviour);
}
