#include <dlfcn.h>

#include "tests/programs/proton/double.h"

void *library_function(enum library library, const char *name)
{
    const char *file =
        library == LIBRARY_CORE ? "libvkd3d-proton-d3d12core.so" : "libvkd3d-proton-d3d12.so";
    void *handle = dlopen(file, RTLD_NOW);
    return handle ? dlsym(handle, name) : NULL;
}
