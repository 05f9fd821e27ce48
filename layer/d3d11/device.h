/* The root of the adapter for Direct3D 10 and 11. Every runtime builds the two on the same objects,
 * so one struct serves a device by either interface, and our own calls all use Direct3D 11's. */
#pragma once

#include "backend/d3d11/player.h"
#include "backend/vtable.h"
#include "layer/d3d11/com.h"

struct device11 {
    struct player player; /* its meter has the count, the device and the immediate context */
    struct context *immediate;
    const void *runtime; /* an address in its library */
    ID3D10Device *interface10;
    struct info_queue info_queue;
    struct tear_off debug10, debug11;
    ARRAY(void *) interfaces; /* by which it is found */
    atomic_bool has_streaming_shaders;
    struct map results_read; /* for results.h */

    /* See visit.h. */
    ID3D10Multithread *runtime_lock;
    struct os_mutex mutex;
    _Atomic uint64_t last_thread, presenting_thread;
    atomic_bool is_shared, is_replaying;

    uint64_t number, creating_thread;
    atomic_bool ended;
};

/* How many devices there have been. */
uint64_t d3d11_device_count(void);

/* Starts watching a device that an entry point has made, given by any of its interfaces. One entry
 * point may call another, as a DLL that wraps the runtime does. Then the inner one has attached the
 * runtime's own device since `count_before`, and the outer one leaves it at that. */
void d3d11_attach(void *unknown, enum api api, bool debug, uint64_t count_before);

/* Finds it by one of the runtime's own interfaces. */
static inline struct device11 *device11_of(const void *object)
{
    return registry_find(object, TRACKED_DEVICE);
}

/* Finds it by an ID3D11Device that may be a wrapper. */
struct device11 *device11_behind(ID3D11Device *object);
