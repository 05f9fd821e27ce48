/* Modules on Linux. */
#include <dlfcn.h>
#include <link.h>

#include "base/elf/files.h"
#include "base/text.h"
#include "layer/platform.h"

char *platform_program_path(void)
{
    char *path = realpath("/proc/self/exe", NULL);
    return path ? path : mem_string("");
}

char *platform_module_of(const void *address, uint64_t *offset)
{
    struct dl_find_object found;
    if (_dl_find_object((void *)address, &found) != 0)
        return NULL;
    const struct link_map *module = found.dlfo_link_map;
    *offset = (uintptr_t)address - module->l_addr;
    return *module->l_name ? path_absolute(NULL, module->l_name) : platform_program_path();
}

bool platform_same_module(const void *address, const void *other)
{
    struct dl_find_object first, second;
    return _dl_find_object((void *)address, &first) == 0 &&
           _dl_find_object((void *)other, &second) == 0 &&
           first.dlfo_link_map == second.dlfo_link_map;
}

void platform_pin(const void *address)
{
    Dl_info info;
    if (dladdr(address, &info))
        dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}
