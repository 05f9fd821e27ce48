#include "layer/d3d11/device.h"

#include "backend/d3d11/references.h"
#include "layer/d3d11/context.h"
#include "layer/d3d11/debug.h"
#include "layer/d3d11/dxgi.h"
#include "layer/d3d11/query.h"
#include "layer/d3d11/runtime.h"
#include "layer/d3d11/streams.h"
#include "layer/entry_points.h"
#include "layer/log.h"
#include "layer/platform.h"
#include "layer/session.h"

/* A device's private data: its struct. */
static const GUID DEVICE_KEY = {
    0x61c8d3a7, 0x0e95, 0x4a2b, {0xb4, 0x6f, 0x1d, 0x83, 0x7a, 0xc9, 0x52, 0x0e}};

static struct os_mutex devices_mutex;
static ARRAY(struct device11 *) devices;
static _Atomic uint64_t device_count;

static void attach_interface10(struct device11 *device, ID3D10Device *object);

struct device11 *device11_behind(ID3D11Device *object)
{
    struct device11 *device = device11_of(object);
    if (!device && object)
        ID3D11Device_GetPrivateData(object, &DEVICE_KEY, &(UINT){sizeof(void *)}, &device);
    return device;
}

static void finish(struct device11 *device)
{
    struct visit visit = visit_context(device->immediate, API_D3D11, NULL);
    player_finish(&device->player);
    visit_end(&visit);
}

/* The last chance to read what the log still waits for. The count only decides whether we try: it
 * is the runtime that says when the device is gone. A child's last Release comes here too. */
static ULONG STDMETHODCALLTYPE release(IUnknown *self)
{
    struct device11 *device = hooks_suspended() ? NULL : device11_of(self);
    if (device && player_has_pending(&device->player) && device->player.meter.gives_up_references) {
        ID3D11Device *object = device->player.meter.device;
        hooks_suspend();
        REAL(object)->AddRef(object);
        if (REAL(object)->Release(object) == 1)
            finish(device);
        hooks_resume();
    }
    return REAL(self)->Release(self);
}

static HRESULT STDMETHODCALLTYPE query_interface(IUnknown *self, REFIID iid, void **object)
{
    struct device11 *device = object && !hooks_suspended() ? device11_of(self) : NULL;
    bool wants_queue =
        IsEqualGUID(iid, &IID_ID3D11InfoQueue) || IsEqualGUID(iid, &IID_ID3D10InfoQueue);
    struct tear_off *ours = !device || !device->info_queue.store ? NULL
                            : wants_queue                        ? &device->info_queue.tear_off
                            : IsEqualGUID(iid, &IID_ID3D10Debug) ? &device->debug10
                            : IsEqualGUID(iid, &IID_ID3D11Debug) ? &device->debug11
                                                                 : NULL;
    if (ours) {
        IUnknown_AddRef(self);
        *object = ours;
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
    HOOK(IUnknown, QueryInterface, query_interface),
};

static void add_interface(struct device11 *device, void *object)
{
    registry_add(object, TRACKED_DEVICE, device);
    vtable_remember(object);
    os_lock(&devices_mutex);
    *ARRAY_ADD(&device->interfaces) = object;
    os_unlock(&devices_mutex);
}

static void hook_device(struct device11 *device, ID3D11Device *object)
{
    static const struct hook hooks[] = {
#define X(method) {SLOT_OF(ID3D11Device3, method), hook_##method},
        DEFERRED_METHODS(X)
#undef X
    };
    const struct hook_set sets[] = {{hooks, COUNT_OF(hooks)},
                                    {unknown_hooks, COUNT_OF(unknown_hooks)},
                                    query_creation_hooks11,
                                    stream_hooks11};
    size_t slots = d3d11_serves_as(object, &IID_ID3D11Device3)   ? SLOTS_OF(ID3D11Device3)
                   : d3d11_serves_as(object, &IID_ID3D11Device2) ? SLOTS_OF(ID3D11Device2)
                   : d3d11_serves_as(object, &IID_ID3D11Device1) ? SLOTS_OF(ID3D11Device1)
                                                                 : SLOTS_OF(ID3D11Device);
    vtable_patch(object, slots, sets, COUNT_OF(sets));
    add_interface(device, object);

    /* It has the count, so the Release of every other interface ends in its own. */
    void *outer = d3d11_as(object, &IID_IDXGIDevice);
    if (outer) {
        vtable_patch(outer, SLOTS_OF(IUnknown), &(struct hook_set){unknown_hooks, 1}, 1);
        add_interface(device, outer);
    }
    void *locks[] = {device->runtime_lock,
                     d3d11_as(device->player.meter.context, &IID_ID3D11Multithread)};
    for (size_t i = 0; i < COUNT_OF(locks); i++) {
        if (locks[i]) {
            visit_hook_lock(locks[i]);
            add_interface(device, locks[i]);
        }
    }
}

static void attach_interface10(struct device11 *device, ID3D10Device *object)
{
    const struct hook_set sets[] = {call_hooks10,
                                    context_hooks10,
                                    query_creation_hooks10,
                                    stream_hooks10,
                                    {unknown_hooks, COUNT_OF(unknown_hooks)}};
    device->interface10 = object;
    registry_add(object, TRACKED_RECORDER, device->immediate);
    vtable_patch(object, SLOTS_OF(ID3D10Device), sets, COUNT_OF(sets));
    add_interface(device, object);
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
            finish(all[i]);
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
    timeline_free(&device->player.timeline);
    map_free(&device->results_read);
    free(device->interfaces.items);
    message_store_free(device->info_queue.store);
    free(device);
}

/* The immediate context goes when its device does. */
static void device_destroyed(struct device11 *device)
{
    device->ended = true;
    player_abandon(&device->player);
    player_set(&device->player, (struct binding){0});
    hooks_suspend();
    meter_release_objects(&device->player.meter);
    hooks_resume();
    ARRAY_EACH(object, &device->interfaces) {
        registry_remove(*object, TRACKED_DEVICE);
        vtable_forget(*object);
    }
    registry_remove(device->interface10, TRACKED_RECORDER);
    os_lock(&devices_mutex);
    ARRAY_EACH(entry, &devices)
        if (*entry == device)
            ARRAY_DROP(&devices, entry);
    os_unlock(&devices_mutex);
    ref_drop(device);
}

static struct device11 *attach(ID3D11Device *object, Context *context, enum api api)
{
    session_add_device(api, object->lpVtbl);
    references_set_runtime(object->lpVtbl, platform_same_module);
    struct device11 *device = mem_zeroed(1, sizeof(*device));
    struct meter *meter = &device->player.meter;
    ref_init(&meter->ref, destroy);
    meter_init(meter, object, context);
    meter->workarounds = runtime11_examine(object, api);
    device->player.options = session_options();
    device->player.deliver = deliver;
    device->player.frame_times.deliver = log_frame_time;
    device->player.pause = visit_pause;
    device->runtime_lock = d3d11_as(object, &IID_ID3D10Multithread);
    device->is_shared = api == API_D3D10; /* which is thread-safe from the start */
    device->runtime = object->lpVtbl;
    device->number = ++device_count;
    device->creating_thread = os_thread_id();
    if (device->player.options->predication == PREDICATION_NATIVE)
        player_probe(&device->player);

    ID3D11Device_SetPrivateData(object, &DEVICE_KEY, sizeof(void *), &device);
    device->immediate = context_track(device, context, device_destroyed);
    hook_device(device, object);
    ID3D10Device *interface10 = d3d11_as(object, &IID_ID3D10Device);
    if (interface10)
        attach_interface10(device, interface10);
    dxgi_hook_factory_of(object);

    os_lock(&devices_mutex);
    *ARRAY_ADD(&devices) = device;
    os_unlock(&devices_mutex);
    session_at_exit(finish_at_exit);
    return device;
}

/* If the device is a wrapper whose inner call we did not see, its context may lead past it. */
static struct device11 *attach_innermost(ID3D11Device *given, enum api api)
{
    ID3D11Device *inner = NULL;
    Context *context = NULL;
    ID3D11Device_GetImmediateContext(given, &context);
    ID3D11DeviceContext_GetDevice(context, &inner);
    struct context *known = registry_find(context, TRACKED_RECORDER);
    struct device11 *device = known ? known->device : device11_behind(given);
    if (!device)
        device = attach(inner ? inner : given, context, api);
    d3d11_release(inner);
    d3d11_release(context);
    return device;
}

uint64_t d3d11_device_count(void)
{
    return device_count;
}

static struct device11 *made_by_this_thread(uint64_t count_before)
{
    struct device11 *found = NULL;
    os_lock(&devices_mutex);
    ARRAY_EACH(device, &devices)
        if ((*device)->number > count_before && (*device)->creating_thread == os_thread_id())
            found = *device;
    os_unlock(&devices_mutex);
    return found;
}

void d3d11_attach(void *unknown, enum api api, bool debug, uint64_t count_before)
{
    struct device11 *device = made_by_this_thread(count_before);
    ID3D11Device *object = NULL;
    hooks_suspend();
    if (!device && SUCCEEDED(IUnknown_QueryInterface((IUnknown *)unknown, &IID_ID3D11Device,
                                                     (void **)&object)))
        device = attach_innermost(object, api);
    d3d11_release(object);
    if (!device)
        entry_point_warn_unsupported("the device", *(void **)unknown, "is no ID3D11Device");
    else if (debug && !device->info_queue.store)
        debug_enable(device);
    hooks_resume();
}
