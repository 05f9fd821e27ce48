/* Asks Wine's vkd3d, and the Vulkan library that it has loaded, which driver a device runs on. */
#include "d3dkit/d3d12.h"
#include "layer/platform.h"

static void *function_in(HMODULE module, const char *name)
{
    return module ? (void *)GetProcAddress(module, name) : NULL;
}

bool platform_vulkan_driver(void *device, struct vulkan_driver *driver)
{
    /* VkPhysicalDeviceProperties, which MinGW's headers lack, with room to spare. */
    struct properties {
        struct vulkan_driver start;
        uint64_t rest[128];
    } properties;
    HMODULE runtime = NULL;
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                           GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                       (const char *)((ID3D12Device *)device)->lpVtbl->AddRef, &runtime);
    void *(*physical_device_of)(void *) = function_in(runtime, "vkd3d_get_vk_physical_device");
    void(WINAPI * describe)(void *, struct properties *) =
        function_in(GetModuleHandleA("winevulkan.dll"), "vkGetPhysicalDeviceProperties");
    if (!physical_device_of || !describe)
        return false;
    describe(physical_device_of(device), &properties);
    *driver = properties.start;
    return true;
}
