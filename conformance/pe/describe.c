/* Wine's DXGI names a card that games will accept, not the one that is there, so the drivers are
 * asked directly. */
#include <stdio.h>

#include "conformance/suite.h"
#include "d3dkit/d3d11.h"
#include "d3dkit/opengl.h"

static void *function_in(const char *library, const char *name)
{
    return (void *)GetProcAddress(LoadLibraryA(library), name);
}

static void print_runtime(const char *name)
{
    const char *(*wine_version)(void) = function_in("ntdll.dll", "wine_get_version");
    printf("runtime\tWine %s %s\n", wine_version ? wine_version() : "?", name);
}

/* MinGW has no Vulkan headers. These are the starts of two of its structs. */
struct instance_info {
    uint32_t type, rest[15];
};

struct device_properties {
    uint32_t versions_and_ids[4], type;
    char name[256];
    uint64_t rest[128];
};

static void print_vulkan_driver(void)
{
    enum {
        INSTANCE_CREATE_INFO = 1,
        DISCRETE = 2,
        CPU = 4,
        MOST_DEVICES = 8
    };
    int(WINAPI * create)(const struct instance_info *, void *, void **) =
        function_in("vulkan-1.dll", "vkCreateInstance");
    int(WINAPI * enumerate)(void *, uint32_t *, void **) =
        function_in("vulkan-1.dll", "vkEnumeratePhysicalDevices");
    void(WINAPI * describe)(void *, struct device_properties *) =
        function_in("vulkan-1.dll", "vkGetPhysicalDeviceProperties");
    void *instance, *devices[MOST_DEVICES];
    uint32_t count = MOST_DEVICES;
    struct device_properties best = {.name = "unknown"}, next;
    if (!create || create(&(struct instance_info){INSTANCE_CREATE_INFO}, NULL, &instance) != 0 ||
        enumerate(instance, &count, devices) < 0)
        count = 0;
    /* The runtimes prefer a discrete card, and take software last. */
    for (uint32_t i = 0; i < count; i++) {
        describe(devices[i], &next);
        if (i == 0 || (best.type == CPU && next.type != CPU) ||
            (best.type != DISCRETE && next.type == DISCRETE))
            best = next;
    }
    suite_print_driver(best.name, best.type == CPU);
}

static void print_opengl_driver(void)
{
    char name[256] = "unknown";
    opengl_renderer(name, sizeof(name));
    suite_print_driver(name, false);
}

void describe_d3d12(void *device)
{
    /* Only vkd3d-proton has ID3D12DeviceExt. None of its interfaces tells its version. */
    static const IID PROTON_EXTENSIONS = {
        0x11ea7a1a, 0x0f6a, 0x49bf, {0xb6, 0x12, 0x3e, 0x30, 0xf8, 0xe2, 0x01, 0xdd}};
    print_runtime(d3d11_as(device, &PROTON_EXTENSIONS) ? "vkd3d-proton"
                  : GetModuleHandleA("wined3d.dll")    ? "vkd3d"
                                                       : "Direct3D 12");
    print_vulkan_driver();
}

void describe_d3d11(void *device)
{
    static const IID DXVK_INTEROP = {
        0xe2ef5fa5, 0xdc21, 0x4af7, {0x90, 0xc4, 0xf6, 0x7e, 0xf6, 0xa0, 0x93, 0x23}};
    bool is_dxvk = d3d11_as(device, &DXVK_INTEROP);
    print_runtime(is_dxvk ? "DXVK" : "wined3d");
    if (is_dxvk || GetModuleHandleA("winevulkan.dll"))
        print_vulkan_driver();
    else
        print_opengl_driver();
}
