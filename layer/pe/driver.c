/* Asks Wine, its vkd3d, and the graphics libraries that they have loaded, what a device runs on. */
#include <string.h>

#include "base/os.h"
#include "d3dkit/d3d12.h"
#include "d3dkit/opengl.h"
#include "layer/platform.h"

static void *function_in(HMODULE module, const char *name)
{
    return module ? (void *)GetProcAddress(module, name) : NULL;
}

bool platform_describe_vulkan_device(void *physical, struct vulkan_driver *driver)
{
    /* VkPhysicalDeviceProperties, which MinGW's headers lack, with room to spare. */
    struct properties {
        struct vulkan_driver start;
        uint64_t rest[128];
    } properties;
    void(WINAPI * describe)(void *, struct properties *) =
        function_in(GetModuleHandleA("winevulkan.dll"), "vkGetPhysicalDeviceProperties");
    if (!physical || !describe)
        return false;
    describe(physical, &properties);
    *driver = properties.start;
    return true;
}

bool platform_vulkan_driver(void *device, struct vulkan_driver *driver)
{
    HMODULE runtime = NULL;
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                           GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                       (const char *)((ID3D12Device *)device)->lpVtbl->AddRef, &runtime);
    void *(*physical_device_of)(void *) = function_in(runtime, "vkd3d_get_vk_physical_device");
    return physical_device_of &&
           platform_describe_vulkan_device(physical_device_of(device), driver);
}

const char *platform_wine_version(void)
{
    const char *(*version)(void) = function_in(GetModuleHandleA("ntdll.dll"), "wine_get_version");
    return version ? version() : NULL;
}

/* No lock is held while OpenGL is asked, which may need the loader's. */
void platform_opengl_renderer(char name[256])
{
    static struct os_mutex mutex;
    static char known[256];
    os_lock(&mutex);
    memcpy(name, known, sizeof(known));
    os_unlock(&mutex);
    if (*name || !GetModuleHandleA("wined3d") || !opengl_renderer(name, sizeof(known)))
        return;
    os_lock(&mutex);
    memcpy(known, name, sizeof(known));
    os_unlock(&mutex);
}
