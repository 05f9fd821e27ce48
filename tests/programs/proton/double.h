/* A test double of the ways into vkd3d-proton. Like it, it is two libraries: the front, which a
 * program loads, and the core, whose D3D12GetInterface the front looks up by name. The work is done
 * by vkd3d: Wine's as it is, and on Linux Debian's, turned into the System V convention. */
#pragma once

#include "d3dkit/d3d12_factory.h"

/* From elf/ or pe/. */
enum library {
    LIBRARY_FRONT,
    LIBRARY_CORE
};

void *library_function(enum library library, const char *name);

/* Makes a device of vkd3d's where the layer cannot see it. */
HRESULT unseen_create_device(D3D_FEATURE_LEVEL level, REFIID iid, void **device);

/* IUnknown, for an object that is static and has one vtable. */
static inline HRESULT STDMETHODCALLTYPE static_query(IUnknown *self, REFIID iid, void **object)
{
    *object = self;
    return S_OK;
}

static inline ULONG STDMETHODCALLTYPE static_count(IUnknown *self)
{
    return 1;
}
