/* The root of the adapter for Direct3D 10 and 11. Every runtime builds the two on the same objects,
 * so one struct serves a device by either interface, and our own calls all use Direct3D 11's. */
#pragma once

#include "backend/d3d11/player.h"
#include "backend/vtable.h"
#include "layer/d3d11/com.h"

struct device11 {
    struct player player; /* its meter has the count, the device and the immediate context */
    struct context *immediate;
    ID3D10Device *interface10;
    struct info_queue info_queue;
    struct tear_off debug;

    /* Taken in this order around the immediate context. A program may hold the first itself. */
    ID3D10Multithread *runtime_lock;
    struct os_mutex mutex;
    uint64_t last_thread;
    atomic_bool ended;
};

/* Starts watching a device, given by any of its interfaces. */
void d3d11_attach(void *unknown, enum api api, bool debug);

/* Finds it by its ID3D11Device or ID3D10Device. */
static inline struct device11 *device11_of(const void *object)
{
    return registry_find(object, TRACKED_DEVICE);
}

/* The program has released something of the device's. Once only our own objects hold it, this logs
 * what is pending and lets go of them. `device` may be NULL. */
ULONG device11_release_child(struct device11 *device, void *child);
