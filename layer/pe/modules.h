/* The modules of a Windows process. The loader's own answers wait for its lock, which a thread in
 * DllMain may hold while it waits for a Direct3D call. So we keep a list of our own. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <windows.h>

struct module {
    char *base;
    size_t size;
    WCHAR *path;
    void *_Atomic unwind_index; /* the unwinder's; freed with the module */
};

/* These are called with the loader's lock held. `loaded` comes for every mapped module before the
 * next DllMain of any, and again before its own, when its imports are sure to be bound. `imports`
 * is as `loaded`, but follows it for all the modules that are found together. */
struct module_observer {
    void (*loaded)(const struct module *module);
    void (*imports)(const struct module *module);
    void (*unloaded)(const struct module *module);
};

/* Call it once, from DllMain. The observer hears of the modules that are already loaded too. */
void modules_observe(const struct module_observer *observer);

/* NULL if no module holds the address. It is good for as long as the module stays loaded. */
struct module *module_at(const void *address);

/* The address of `size` bytes at an offset in the module, or NULL if they are not all inside it. */
static inline void *module_bytes(const struct module *module, size_t offset, size_t size)
{
    return offset && offset <= module->size && size <= module->size - offset ? module->base + offset
                                                                             : NULL;
}

/* NULL if they are not of our word size, as a library of resources or of .NET code need not be. */
const IMAGE_NT_HEADERS *module_headers(const struct module *module);

/* One of IMAGE_DIRECTORY_ENTRY_*. All zeroes if there is none. */
IMAGE_DATA_DIRECTORY module_directory(const struct module *module, unsigned entry);
