#include "layer/pe/reach.h"

#include <stdint.h>

enum {
    GRANULARITY = 1 << 16
};

void *reach_allocate(HANDLE process, char *base, size_t size)
{
    /* With 32-bit addresses the sum wraps round, so every place is in reach. */
    if (sizeof(void *) == sizeof(DWORD))
        return VirtualAllocEx(process, NULL, size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);

    MEMORY_BASIC_INFORMATION region;
    for (char *at = base; (size_t)(at - base) + size < INT32_MAX &&
                          VirtualQueryEx(process, at, &region, sizeof(region));) {
        void *pages =
            region.State == MEM_FREE && region.RegionSize >= size
                ? VirtualAllocEx(process, at, size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE)
                : NULL;
        if (pages)
            return pages;
        at += region.State == MEM_FREE ? 1 : region.RegionSize;
        at += -(uintptr_t)at % GRANULARITY;
    }
    return NULL;
}
