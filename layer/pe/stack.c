/* Modules on Windows. */
#include "base/memory.h"
#include "base/pe/paths.h"
#include "layer/platform.h"

static char *path_of_module(HMODULE module)
{
    enum {
        LONGEST_PATH = 32768
    };
    WCHAR *wide = mem_zeroed(LONGEST_PATH, sizeof(WCHAR));
    GetModuleFileNameW(module, wide, LONGEST_PATH - 1);
    char *path = path_to_unix(wide);
    free(wide);
    return path;
}

char *platform_program_path(void)
{
    return path_of_module(NULL);
}

char *platform_module_of(const void *address, uint64_t *offset)
{
    HMODULE module;
    if (!GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                                GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                            address, &module))
        return NULL;
    *offset = (uintptr_t)address - (uintptr_t)module;
    return path_of_module(module);
}

void platform_pin(const void *address)
{
    HMODULE module;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       address, &module);
}
