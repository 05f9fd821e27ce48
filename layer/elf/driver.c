/* Asks vkd3d, and the Vulkan loader that it has loaded, which driver a device runs on. */
#include <dlfcn.h>
#include <string.h>

#include "d3dkit/d3d12.h"
#include "layer/platform.h"

static void *loaded_function(const char *library, const char *name)
{
    void *handle = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
    void *function = handle ? dlsym(handle, name) : NULL;
    if (handle)
        dlclose(handle);
    dlerror();
    return function;
}

/* vkd3d takes any pointer for a device of its own, so it must be the library that implements this
 * one, and not merely one that it links. */
static VkPhysicalDevice physical_device_of(ID3D12Device *device)
{
    Dl_info runtime, owner;
    if (!dladdr((void *)device->lpVtbl->AddRef, &runtime))
        return NULL;
    PFN_vkd3d_get_vk_physical_device get =
        loaded_function(runtime.dli_fname, "vkd3d_get_vk_physical_device");
    return get && dladdr((void *)get, &owner) && owner.dli_fbase == runtime.dli_fbase ? get(device)
                                                                                      : NULL;
}

bool platform_describe_vulkan_device(void *physical, struct vulkan_driver *driver)
{
    PFN_vkGetPhysicalDeviceProperties describe =
        loaded_function("libvulkan.so.1", "vkGetPhysicalDeviceProperties");
    if (!physical || !describe)
        return false;
    VkPhysicalDeviceProperties properties;
    describe(physical, &properties);
    memcpy(driver, &properties, sizeof(*driver));
    return true;
}

bool platform_vulkan_driver(void *device, struct vulkan_driver *driver)
{
    return platform_describe_vulkan_device(physical_device_of(device), driver);
}

const char *platform_wine_version(void)
{
    return NULL;
}

/* No runtime for Linux programs uses OpenGL. */
void platform_opengl_renderer(char name[256])
{
    *name = '\0';
}
