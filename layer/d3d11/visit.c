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

struct visit visit_context(struct context *context, enum api api, const struct frame *caller)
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

static void note_sharing(ID3D10Multithread *lock, bool is_shared)
{
    struct device11 *device = device11_of(lock);
    if (device)
        device->is_shared = is_shared;
}

static BOOL STDMETHODCALLTYPE set_protected(ID3D10Multithread *self, BOOL protects)
{
    note_sharing(self, protects);
    return REAL(self)->SetMultithreadProtected(self, protects);
}

/* wined3d always says yes, so a program that asks first never sets it. */
static BOOL STDMETHODCALLTYPE get_protected(ID3D10Multithread *self)
{
    BOOL is_protected = REAL(self)->GetMultithreadProtected(self);
    if (is_protected && !hooks_suspended())
        note_sharing(self, true);
    return is_protected;
}

void visit_hook_lock(ID3D10Multithread *lock)
{
    static const struct hook hooks[] = {
        HOOK(ID3D10Multithread, SetMultithreadProtected, set_protected),
        HOOK(ID3D10Multithread, GetMultithreadProtected, get_protected)};
    vtable_patch(lock, SLOTS_OF(ID3D10Multithread), &(struct hook_set){hooks, COUNT_OF(hooks)}, 1);
}
