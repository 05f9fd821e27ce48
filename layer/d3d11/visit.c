#include "layer/d3d11/visit.h"

#include "layer/d3d11/context.h"

enum {
    PAUSE_US = 50
};

/* A list is one call to the program, so nothing may come into its middle, where we may be waiting
 * with no lock. */
static bool must_stay_out(const struct device11 *device)
{
    uint64_t thread = device->replaying_thread;
    return thread && thread != os_thread_id();
}

static void enter(ID3D10Multithread *lock, const struct device11 *device)
{
    for (REAL(lock)->Enter(lock); device && must_stay_out(device); REAL(lock)->Enter(lock)) {
        REAL(lock)->Leave(lock);
        os_sleep_us(PAUSE_US);
    }
}

static void lock_context(struct device11 *device, bool enters_lists)
{
    if (device->runtime_lock)
        enter(device->runtime_lock, enters_lists ? NULL : device);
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

static struct visit begin(struct context *context, enum api api, void **caller, bool enters_lists)
{
    uint32_t site = context && caller ? site_at(caller) : 0;
    hooks_suspend();
    if (context && !context_is_deferred(context))
        lock_context(context->device, enters_lists);
    return (struct visit){context, api, site};
}

struct visit visit_context(struct context *context, enum api api, void **caller)
{
    return begin(context, api, caller, false);
}

struct visit visit_to_read(const void *object, enum api api, void **caller)
{
    return begin(visit_find(object), api, caller, true);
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
    unlock_context((struct device11 *)player);
    os_sleep_us(PAUSE_US);
    lock_context((struct device11 *)player, false);
}

static void STDMETHODCALLTYPE enter_hook(ID3D10Multithread *self)
{
    enter(self, device11_of(self));
}

void visit_hook_lock(ID3D10Multithread *lock)
{
    static const struct hook hooks[] = {HOOK(ID3D10Multithread, Enter, enter_hook)};
    vtable_patch(lock, SLOTS_OF(ID3D10Multithread), &(struct hook_set){hooks, COUNT_OF(hooks)}, 1);
}
