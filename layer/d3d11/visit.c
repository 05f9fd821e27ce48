#include "layer/d3d11/visit.h"

#include "layer/d3d11/context.h"

enum {
    PAUSE_US = 50
};

static void lock_context(struct device11 *device)
{
    if (device->runtime_lock)
        REAL(device->runtime_lock)->Enter(device->runtime_lock);
    os_lock(&device->mutex);
    device->last_thread = os_thread_id();
}

static void unlock_context(struct device11 *device)
{
    os_unlock(&device->mutex);
    if (device->runtime_lock)
        REAL(device->runtime_lock)->Leave(device->runtime_lock);
}

struct context *visit_find(const void *object)
{
    return hooks_suspended() ? NULL : registry_find(object, TRACKED_RECORDER);
}

struct visit visit_context(struct context *context, enum api api, void **caller)
{
    uint32_t site = context && caller ? site_at(caller) : 0;
    hooks_suspend();
    if (context && !context_is_deferred(context))
        lock_context(context->device);
    return (struct visit){context, api, site};
}

void visit_end(const struct visit *visit)
{
    if (visit->context && !context_is_deferred(visit->context))
        unlock_context(visit->context->device);
    hooks_resume();
}

struct call_info visit_call(const struct visit *visit)
{
    return (struct call_info){visit->api, visit->site, visit->context->device->info_queue.store};
}

void visit_pause(struct player *player)
{
    struct device11 *device = (struct device11 *)player;
    bool lets_go = !(device->is_replaying && device->is_shared);
    if (lets_go)
        unlock_context(device);
    os_sleep_us(PAUSE_US);
    if (lets_go)
        lock_context(device);
}

static BOOL STDMETHODCALLTYPE set_protected(ID3D10Multithread *self, BOOL protects)
{
    struct device11 *device = device11_of(self);
    if (device)
        device->is_shared = protects;
    return REAL(self)->SetMultithreadProtected(self, protects);
}

void visit_hook_lock(ID3D10Multithread *lock)
{
    static const struct hook hooks[] = {
        HOOK(ID3D10Multithread, SetMultithreadProtected, set_protected)};
    vtable_patch(lock, SLOTS_OF(ID3D10Multithread), &(struct hook_set){hooks, COUNT_OF(hooks)}, 1);
}
