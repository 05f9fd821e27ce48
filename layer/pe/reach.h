/* A module's tables give places as unsigned 32-bit offsets from its base. Whatever we add to them
 * must lie within that reach. */
#pragma once

#include <windows.h>

/* Zeroed, writable pages in `process`, for VirtualFreeEx; NULL if there is no room in reach. */
void *reach_allocate(HANDLE process, char *base, size_t size);
