#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "conformance/suite.h"
#include "d3dkit/d3d12.h"

void describe_d3d12(void *device)
{
    /* The library's file name ends in its version. */
    Dl_info library;
    char *path = dladdr(*(void **)device, &library) ? realpath(library.dli_fname, NULL) : NULL;
    printf("runtime\t%s\n", path ? strrchr(path, '/') + 1 : "vkd3d");
    free(path);

    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(vkd3d_get_vk_physical_device(device), &properties);
    suite_print_driver(properties.deviceName, properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU);
}
