#include "layer/elf/vkd3d.h"

#include "d3dkit/d3d12.h"

#include "backend/d3d12/flush.h"
#include "backend/vtable.h"
#include "base/os.h"
#include "layer/d3d12/device.h"
#include "layer/session.h"

enum {
    CREATE_INSTANCE,
    CREATE_DEVICE,
    CREATE_DEVICE_VERSIONED,
    ACQUIRE_QUEUE
};

#define REAL_VKD3D(index, hook) REAL_ENTRY(native_d3d12_entry_points[index], hook)

/* vkd3d has the program supply the function that sets an event. We stand in front of it to get
 * events of our own, and to log what the program is about to hear of. It takes no context, so each
 * distinct function needs a relay of its own. */
static _Atomic PFN_vkd3d_signal_event program_signals[2];

static HRESULT relay(size_t index, HANDLE event)
{
    if (os_event_set_handle(event))
        return S_OK;
    d3d12_log_finished_work();
    return program_signals[index](event);
}

static HRESULT first_relay(HANDLE event)
{
    return relay(0, event);
}

static HRESULT second_relay(HANDLE event)
{
    return relay(1, event);
}

static struct runtime_traits adapt(struct vkd3d_instance_create_info *info)
{
    static const PFN_vkd3d_signal_event relays[] = {first_relay, second_relay};
    bool is_relayed = false;
    for (size_t i = 0; i < COUNT_OF(relays) && info->pfn_signal_event && !is_relayed; i++) {
        PFN_vkd3d_signal_event taken = NULL;
        is_relayed =
            info->pfn_signal_event == relays[i] ||
            atomic_compare_exchange_strong(&program_signals[i], &taken, info->pfn_signal_event) ||
            taken == info->pfn_signal_event;
        if (is_relayed)
            info->pfn_signal_event = relays[i];
    }
    return (struct runtime_traits){info->wchar_size == 2 ? 2 : 4,
                                   is_relayed ? EVENTS_BY_CALLBACK : EVENTS_UNUSABLE};
}

static struct os_mutex instances_mutex;
static struct map instances; /* to their traits, a byte each */

static HRESULT create_instance(const struct vkd3d_instance_create_info *info,
                               struct vkd3d_instance **instance)
{
    if (!info || !instance)
        return REAL_VKD3D(CREATE_INSTANCE, create_instance)(info, instance);
    struct vkd3d_instance_create_info adapted = *info;
    struct runtime_traits traits = adapt(&adapted);
    HRESULT result = REAL_VKD3D(CREATE_INSTANCE, create_instance)(&adapted, instance);
    if (SUCCEEDED(result)) {
        os_lock(&instances_mutex);
        map_put(&instances, (uintptr_t)*instance, traits.wchar_size << 8 | traits.events);
        os_unlock(&instances_mutex);
    }
    return result;
}

static struct runtime_traits traits_of(const struct vkd3d_instance *instance)
{
    os_lock(&instances_mutex);
    uint64_t packed = map_get(&instances, (uintptr_t)instance);
    os_unlock(&instances_mutex);
    return packed ? (struct runtime_traits){packed >> 8, packed & 0xff} : D3D12_DEFAULT_TRAITS;
}

static HRESULT create_device(const struct vkd3d_device_create_info *info, REFIID iid, void **device)
{
    if (!info)
        return REAL_VKD3D(CREATE_DEVICE, create_device)(info, iid, device);
    struct vkd3d_device_create_info adapted = *info;
    struct vkd3d_instance_create_info instance_info;
    struct runtime_traits traits = traits_of(info->instance);
    if (info->instance_create_info) {
        instance_info = *info->instance_create_info;
        adapted.instance_create_info = &instance_info;
        traits = adapt(&instance_info);
    }
    HRESULT result = REAL_VKD3D(CREATE_DEVICE, create_device)(&adapted, iid, device);
    if (result == S_OK && device)
        d3d12_attach(*device, traits);
    return result;
}

/* This calls vkd3d_create_device, and so the hook above, unless RTLD_DEEPBIND bound it past us. */
static HRESULT WINAPI create_device_versioned(IUnknown *adapter, D3D_FEATURE_LEVEL level,
                                              REFIID iid, void **device,
                                              enum vkd3d_api_version version)
{
    HRESULT result = REAL_VKD3D(CREATE_DEVICE_VERSIONED,
                                create_device_versioned)(adapter, level, iid, device, version);
    if (result == S_OK && device)
        d3d12_attach(*device, D3D12_DEFAULT_TRAITS);
    return result;
}

/* There is no swap chain here: taking the Vulkan queue is how a program presents. */
static VkQueue acquire_queue(ID3D12CommandQueue *queue)
{
    d3d12_flush_for_outside_use(queue, true);
    session_count_present();
    return REAL_VKD3D(ACQUIRE_QUEUE, acquire_queue)(queue);
}

struct entry_point native_d3d12_entry_points[] = {
    [CREATE_INSTANCE] = {"vkd3d_create_instance", create_instance},
    [CREATE_DEVICE] = {"vkd3d_create_device", create_device},
    [CREATE_DEVICE_VERSIONED] = {"D3D12CreateDeviceVKD3D", create_device_versioned},
    [ACQUIRE_QUEUE] = {"vkd3d_acquire_vk_queue", acquire_queue},
    {NULL},
};
