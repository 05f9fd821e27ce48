/* The COM objects that we implement. On Linux, Direct3D 12 and Direct3D 10 and 11 use different
 * calling conventions, so com_tracking.inc and com_info_queue.inc are compiled once for each, by
 * its com.c. Include this through d3d11/com.h or d3d12/com.h, which pick the set. */
#pragma once

#include "layer/message_store.h"
#include "layer/registry.h"

#define com_track COM_NAME(com_track)
#define com_tear_off_query COM_NAME(com_tear_off_query)
#define com_tear_off_add_ref COM_NAME(com_tear_off_add_ref)
#define com_tear_off_release COM_NAME(com_tear_off_release)
#define com_supports COM_NAME(com_supports)
#define info_queue_init COM_NAME(info_queue_init)

/* Registers `state`, which begins with a struct ref, and takes over one reference to it. When the
 * runtime destroys the object, `destroyed` is called unless it is NULL, and the reference is
 * dropped. Gives the object's state, which is another if it had one already. */
void *com_track(void *object, enum tracked_kind kind, void *state, void (*destroyed)(void *state));

bool com_supports(void *object, const IID *iid);

/* One more interface on a device: it shares the device's identity and reference count. */
struct tear_off {
    const void *vtable;
    IUnknown *owner;
};

HRESULT STDMETHODCALLTYPE com_tear_off_query(struct tear_off *self, REFIID iid, void **object);
ULONG STDMETHODCALLTYPE com_tear_off_add_ref(struct tear_off *self);
ULONG STDMETHODCALLTYPE com_tear_off_release(struct tear_off *self);

#define TEAR_OFF_METHODS \
    (void *)com_tear_off_query, (void *)com_tear_off_add_ref, (void *)com_tear_off_release

/* Serves as ID3D10InfoQueue, ID3D11InfoQueue, ID3D12InfoQueue and ID3D12InfoQueue1. */
struct info_queue {
    struct tear_off tear_off;
    struct message_store *store; /* owned; NULL until info_queue_init */
    _Atomic BOOL muted;
};

void info_queue_init(struct info_queue *queue, void *device);
