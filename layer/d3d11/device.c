#include "layer/d3d11/device.h"

#include "layer/d3d11/context.h"
#include "layer/d3d11/dxgi.h"
#include "layer/d3d11/query.h"
#include "layer/entry_points.h"
#include "layer/log.h"
#include "layer/platform.h"
#include "layer/session.h"

static struct os_mutex devices_mutex;
static ARRAY(struct device11 *) devices;

static void attach_interface10(struct device11 *device, ID3D10Device *object);

static void let_go_if_last(struct device11 *device)
{
    struct meter *meter = &device->player.meter;
    if (!meter->device_references)
        return;
    /* Ours keep it alive, and only this function drops them. */
    os_lock(&devices_mutex);
    bool is_last =
        !device->ended && (REAL(meter->device)->AddRef(meter->device),
                           REAL(meter->device)->Release(meter->device)) <= meter->device_references;
    device->ended |= is_last;
    os_unlock(&devices_mutex);
    if (is_last) {
        player_sync(&device->player, WAIT);
        player_set(&device->player, (struct binding){0});
        meter_release_objects(meter);
    }
}

ULONG device11_release_child(struct device11 *device, void *child)
{
    IUnknown *object = child;
    if (!device || hooks_suspended())
        return REAL(object)->Release(object);
    ref_take(device);
    hooks_suspend();
    ULONG count = REAL(object)->Release(object);
    let_go_if_last(device);
    hooks_resume();
    ref_drop(device);
    return count;
}

static ULONG ours_on(const struct device11 *device)
{
    return device && !hooks_suspended() ? device->player.meter.device_references : 0;
}

static ULONG STDMETHODCALLTYPE add_ref(IUnknown *self)
{
    ULONG ours = ours_on(device11_of(self));
    return REAL(self)->AddRef(self) - ours;
}

static ULONG STDMETHODCALLTYPE release(IUnknown *self)
{
    struct device11 *device = device11_of(self);
    ULONG ours = ours_on(device);
    return device11_release_child(device, self) - ours;
}

static HRESULT STDMETHODCALLTYPE query_interface(IUnknown *self, REFIID iid, void **object)
{
    struct device11 *device = object && !hooks_suspended() ? device11_of(self) : NULL;
    bool wants_queue =
        IsEqualGUID(iid, &IID_ID3D11InfoQueue) || IsEqualGUID(iid, &IID_ID3D10InfoQueue);
    bool wants_debug = IsEqualGUID(iid, &IID_ID3D11Debug) || IsEqualGUID(iid, &IID_ID3D10Debug);
    if (device && device->info_queue.store && (wants_queue || wants_debug)) {
        IUnknown_AddRef(self);
        *object = wants_queue ? &device->info_queue.tear_off : &device->debug;
        return S_OK;
    }
    HRESULT result = REAL(self)->QueryInterface(self, iid, object);
    /* wined3d offers this only once a Direct3D 10 context state has been made. */
    if (device && !device->interface10 && result == S_OK &&
        (IsEqualGUID(iid, &IID_ID3D10Device) || IsEqualGUID(iid, &IID_ID3D10Device1)))
        attach_interface10(device, *object);
    return result;
}

static HRESULT create_deferred(ID3D11Device *self, size_t slot, UINT flags, Context **made)
{
    HRESULT(STDMETHODCALLTYPE *const *methods)
    (ID3D11Device *, UINT, Context **) = vtable_original(self);
    struct device11 *device = hooks_suspended() ? NULL : device11_of(self);
    hooks_suspend();
    HRESULT result = methods[slot](self, flags, made);
    if (device && result == S_OK && made)
        context_track(device, *made, NULL);
    hooks_resume();
    return result;
}

#define DEFERRED_METHODS(X) \
    X(CreateDeferredContext) \
    X(CreateDeferredContext1) X(CreateDeferredContext2) X(CreateDeferredContext3)

#define X(method) \
    static HRESULT STDMETHODCALLTYPE hook_##method(ID3D11Device *self, UINT flags, Context **made) \
    { \
        return create_deferred(self, SLOT_OF(ID3D11Device3, method), flags, made); \
    }
DEFERRED_METHODS(X)
#undef X

static const struct hook unknown_hooks[] = {
    HOOK(IUnknown, Release, release),
    HOOK(IUnknown, AddRef, add_ref),
    HOOK(IUnknown, QueryInterface, query_interface),
};

static void hook_device(ID3D11Device *object)
{
    static const struct hook hooks[] = {
#define X(method) {SLOT_OF(ID3D11Device3, method), hook_##method},
        DEFERRED_METHODS(X)
#undef X
    };
    const struct hook_set sets[] = {
        {hooks, COUNT_OF(hooks)}, {unknown_hooks, COUNT_OF(unknown_hooks)}, query_creation_hooks11};
    size_t slots = d3d11_as(object, &IID_ID3D11Device3)   ? SLOTS_OF(ID3D11Device3)
                   : d3d11_as(object, &IID_ID3D11Device2) ? SLOTS_OF(ID3D11Device2)
                   : d3d11_as(object, &IID_ID3D11Device1) ? SLOTS_OF(ID3D11Device1)
                                                          : SLOTS_OF(ID3D11Device);
    vtable_patch(object, slots, sets, COUNT_OF(sets));
}

static void attach_interface10(struct device11 *device, ID3D10Device *object)
{
    const struct hook_set sets[] = {command_hooks10,
                                    context_hooks10,
                                    query_creation_hooks10,
                                    {unknown_hooks, COUNT_OF(unknown_hooks)}};
    device->interface10 = object;
    registry_add(object, TRACKED_DEVICE, device);
    registry_add(object, TRACKED_RECORDER, device->immediate);
    vtable_patch(object, SLOTS_OF(ID3D10Device), sets, COUNT_OF(sets));
}

/* Programs reach the info queue through ID3D11Debug. Its own checks are not ours. */
static HRESULT STDMETHODCALLTYPE debug_ignore(void *self)
{
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE debug_get_swap_chain(void *self, void **swap_chain)
{
    *swap_chain = NULL;
    return S_OK;
}

static void enable_debug(struct device11 *device, ID3D11Device *object)
{
    static void *const methods[] = {
        TEAR_OFF_METHODS, debug_ignore,         debug_ignore, debug_ignore, debug_ignore,
        debug_ignore,     debug_get_swap_chain, debug_ignore, debug_ignore, debug_ignore,
    };
    info_queue_init(&device->info_queue, object);
    device->debug = (struct tear_off){methods, (IUnknown *)object};
}

static void finish_at_exit(void)
{
    os_lock(&devices_mutex);
    size_t count = devices.count;
    struct device11 **all = mem_copy(devices.items, count * sizeof(*all));
    for (size_t i = 0; i < count; i++)
        ref_take(all[i]);
    os_unlock(&devices_mutex);

    hooks_suspend();
    for (size_t i = 0; i < count; i++) {
        /* Another thread may be using the context at this very moment. */
        if (all[i]->last_thread == os_thread_id() && !all[i]->ended)
            player_sync(&all[i]->player, WAIT);
        os_lock(&all[i]->mutex);
        player_abandon(&all[i]->player);
        os_unlock(&all[i]->mutex);
        ref_drop(all[i]);
    }
    hooks_resume();
    free(all);
}

static void deliver(struct player *player, struct finished_region *region)
{
    log_region(region, ((struct device11 *)player)->info_queue.store);
}

static void destroy(void *object)
{
    struct device11 *device = object;
    meter_free(&device->player.meter);
    message_store_free(device->info_queue.store);
    free(device);
}

/* The immediate context goes when its device does. */
static void device_destroyed(struct device11 *device)
{
    player_abandon(&device->player);
    player_set(&device->player, (struct binding){0});
    registry_remove(device->player.meter.device, TRACKED_DEVICE);
    registry_remove(device->interface10, TRACKED_DEVICE);
    registry_remove(device->interface10, TRACKED_RECORDER);
    os_lock(&devices_mutex);
    ARRAY_EACH(entry, &devices)
        if (*entry == device)
            ARRAY_DROP(&devices, entry);
    os_unlock(&devices_mutex);
    ref_drop(device);
}

static void attach(ID3D11Device *object, bool debug)
{
    struct device11 *device = mem_zeroed(1, sizeof(*device));
    struct meter *meter = &device->player.meter;
    ref_init(&meter->ref, destroy);
    meter->device = object;
    ID3D11Device_GetImmediateContext(object, &meter->context);
    device->player.options = session_options();
    device->player.deliver = deliver;
    if (dxgi_adapter_is_lavapipe(object))
        meter->driver = DRIVER_LAVAPIPE;
    else if (device->player.options->timing && platform_has_software_opengl())
        meter->driver = DRIVER_SOFTWARE_OPENGL;
    device->runtime_lock = d3d11_as(object, &IID_ID3D10Multithread);
    if (debug)
        enable_debug(device, object);
    if (device->player.options->predication == PREDICATION_NATIVE)
        player_probe(&device->player);

    registry_add(object, TRACKED_DEVICE, device);
    device->immediate = context_track(device, meter->context, device_destroyed);
    d3d11_release(meter->context);
    hook_device(object);
    ID3D10Device *interface10 = d3d11_as(object, &IID_ID3D10Device);
    if (interface10)
        attach_interface10(device, interface10);
    dxgi_hook_factory_of(object);

    os_lock(&devices_mutex);
    *ARRAY_ADD(&devices) = device;
    os_unlock(&devices_mutex);
    session_at_exit(finish_at_exit);
}

void d3d11_attach(void *unknown, enum api api, bool debug)
{
    const void *runtime = *(void **)unknown;
    hooks_suspend();
    ID3D11Device *object = d3d11_as(unknown, &IID_ID3D11Device);
    if (!object) {
        entry_point_warn_unsupported("the device", runtime, "is no ID3D11Device");
    } else if (!device11_of(object)) {
        session_add_device(api, runtime);
        attach(object, debug);
    }
    hooks_resume();
}
