#include "layer/d3d12/device.h"

#include "backend/d3d12/flush.h"
#include "layer/d3d12/creation.h"
#include "layer/d3d12/descriptors.h"
#include "layer/d3d12/list.h"
#include "layer/d3d12/objects.h"
#include "layer/d3d12/queue.h"
#include "layer/entry_points.h"
#include "layer/log.h"
#include "layer/session.h"

/* Debian's headers end before these. */
enum {
    SLOT_CreateCommandList1 = 51,
    SLOT_CreateCommandQueue1 = 75
};
static const IID INFO_QUEUE = {
    0x0742a90b, 0xc387, 0x483f, {0xb9, 0x46, 0x30, 0xa7, 0xe4, 0xe6, 0x14, 0x58}};
static const IID INFO_QUEUE1 = {
    0x2852dd88, 0xb484, 0x4c0c, {0xb6, 0xb1, 0x67, 0x16, 0x85, 0x00, 0xe6, 0x00}};

static atomic_bool debug_layer_enabled;

void d3d12_enable_debug_layer(bool enabled)
{
    debug_layer_enabled = enabled;
}

/* Gives the device if the program, not we, has just made an object on it. */
static struct device *maker(ID3D12Device *self, HRESULT result, void **made)
{
    return result == S_OK && made && *made && !hooks_suspended()
               ? registry_find(self, TRACKED_DEVICE)
               : NULL;
}

static HRESULT STDMETHODCALLTYPE query_interface(ID3D12Device *self, REFIID iid, void **object)
{
    bool wants_queue = object && (IsEqualGUID(iid, &INFO_QUEUE) || IsEqualGUID(iid, &INFO_QUEUE1));
    struct device *device = wants_queue ? registry_find(self, TRACKED_DEVICE) : NULL;
    if (!device || !device->info_queue.store)
        return REAL(self)->QueryInterface(self, iid, object);
    ID3D12Device_AddRef(self);
    *object = &device->info_queue;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE get_removed_reason(ID3D12Device *self)
{
    static const HRESULT INVALID_CALL = (HRESULT)0x887a0001;
    struct device *device = registry_find(self, TRACKED_DEVICE);
    return device && device->removed ? INVALID_CALL : REAL(self)->GetDeviceRemovedReason(self);
}

static HRESULT STDMETHODCALLTYPE
create_queue(ID3D12Device *self, const D3D12_COMMAND_QUEUE_DESC *desc, REFIID iid, void **made)
{
    HRESULT result = REAL(self)->CreateCommandQueue(self, desc, iid, made);
    struct device *device = maker(self, result, made);
    if (device)
        queue_track(device, *made, desc->Type);
    return result;
}

static HRESULT STDMETHODCALLTYPE create_queue1(ID3D12Device *self,
                                               const D3D12_COMMAND_QUEUE_DESC *desc, REFIID creator,
                                               REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result =
        REAL_SLOT(self, SLOT_CreateCommandQueue1, create_queue1)(self, desc, creator, iid, made);
    hooks_resume();
    struct device *device = maker(self, result, made);
    if (device)
        queue_track(device, *made, desc->Type);
    return result;
}

static HRESULT STDMETHODCALLTYPE create_list(ID3D12Device *self, UINT nodes,
                                             D3D12_COMMAND_LIST_TYPE type,
                                             ID3D12CommandAllocator *allocator,
                                             ID3D12PipelineState *pipeline, REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result =
        REAL(self)->CreateCommandList(self, nodes, type, allocator, pipeline, iid, made);
    hooks_resume();
    struct device *device = maker(self, result, made);
    if (device)
        list_track(device, *made, type, allocator, pipeline);
    return result;
}

static HRESULT STDMETHODCALLTYPE create_list1(ID3D12Device *self, UINT nodes,
                                              D3D12_COMMAND_LIST_TYPE type, UINT flags, REFIID iid,
                                              void **made)
{
    hooks_suspend();
    HRESULT result =
        REAL_SLOT(self, SLOT_CreateCommandList1, create_list1)(self, nodes, type, flags, iid, made);
    hooks_resume();
    struct device *device = maker(self, result, made);
    if (device)
        list_track(device, *made, type, NULL, NULL);
    return result;
}

static HRESULT STDMETHODCALLTYPE
create_query_heap(ID3D12Device *self, const D3D12_QUERY_HEAP_DESC *desc, REFIID iid, void **made)
{
    HRESULT result = REAL(self)->CreateQueryHeap(self, desc, iid, made);
    struct device *device = maker(self, result, made);
    if (device)
        heap_track(device, *made, desc);
    return result;
}

static HRESULT STDMETHODCALLTYPE create_signature(ID3D12Device *self,
                                                  const D3D12_COMMAND_SIGNATURE_DESC *desc,
                                                  ID3D12RootSignature *root, REFIID iid,
                                                  void **made)
{
    HRESULT result = REAL(self)->CreateCommandSignature(self, desc, root, iid, made);
    if (maker(self, result, made))
        signature_track(*made, desc);
    return result;
}

static void deliver(struct gpu *gpu, struct finished_region *region, uint32_t queue_marker)
{
    for (size_t i = 0; i < region->count && queue_marker; i++)
        region->commands[i].marker = marker_within(queue_marker, region->commands[i].marker);
    log_region(region, ((struct device *)gpu)->info_queue.store);
}

static void destroy(void *object)
{
    struct device *device = object;
    message_store_free(device->info_queue.store);
    free(device);
}

static size_t slot_count_of(ID3D12Device *object)
{
    /* Versions 10, 9, 8 and 4: those that add a method that we hook. */
    static const struct version {
        IID iid;
        size_t slots;
    } versions[] = {
        {{0x517f8718, 0xaa66, 0x49f9, {0xb0, 0x2b, 0xa7, 0xab, 0x89, 0xc0, 0x60, 0x31}}, 79},
        {{0x4c80e962, 0xf032, 0x4f60, {0xbc, 0x9e, 0xeb, 0xc2, 0xcf, 0xa1, 0xd8, 0x3c}}, 76},
        {{0x9218e6bb, 0xf944, 0x4f7e, {0xa7, 0x5c, 0xb1, 0xb2, 0xc7, 0xb7, 0x01, 0xf3}}, 73},
        {{0xe865df17, 0xa9ee, 0x46f9, {0xa4, 0x63, 0x30, 0x98, 0x31, 0x5a, 0xa2, 0xe5}}, 57},
    };
    for (size_t i = 0; i < COUNT_OF(versions); i++)
        if (com_supports(object, &versions[i].iid))
            return versions[i].slots;
    return SLOTS_OF(ID3D12Device);
}

static void hook_device(ID3D12Device *object)
{
    static const struct hook hooks[] = {
        HOOK(ID3D12Device, CreateCommandList, create_list),
        HOOK(ID3D12Device, QueryInterface, query_interface),
        HOOK(ID3D12Device, GetDeviceRemovedReason, get_removed_reason),
        HOOK(ID3D12Device, CreateCommandQueue, create_queue),
        HOOK(ID3D12Device, CreateQueryHeap, create_query_heap),
        HOOK(ID3D12Device, CreateCommandSignature, create_signature),
        {SLOT_CreateCommandList1, create_list1},
        {SLOT_CreateCommandQueue1, create_queue1},
    };
    const struct hook_set sets[] = {{hooks, COUNT_OF(hooks)}, descriptor_hooks, creation_hooks};
    vtable_patch(object, slot_count_of(object), sets, COUNT_OF(sets));
}

void d3d12_attach(void *unknown, struct runtime_traits traits)
{
    ID3D12Device *object = NULL;
    const void *runtime = *(void **)unknown;
    if (FAILED(IUnknown_QueryInterface((IUnknown *)unknown, &IID_ID3D12Device, (void **)&object))) {
        entry_point_warn_unsupported("the device", runtime, "is no ID3D12Device");
        return;
    }
    ID3D12Device_Release(object);
    if (registry_find(object, TRACKED_DEVICE))
        return;
    session_add_device(API_D3D12, runtime);
    session_at_exit(d3d12_finish_all);

    struct device *device = mem_zeroed(1, sizeof(*device));
    ref_init(&device->gpu.ref, destroy);
    device->gpu.device = object;
    device->gpu.options = session_options();
    device->gpu.sets_our_events = traits.sets_our_events;
    device->gpu.deliver = deliver;
    device->wchar_size = traits.wchar_size;
    if (debug_layer_enabled)
        info_queue_init(&device->info_queue, object);
    probe_behaviour(object, device->gpu.options->predication, &device->gpu.behaviour);
    resources_hook(object);
    hook_device(object);
    com_track(object, TRACKED_DEVICE, device, NULL);
}

char *device_event_name(const struct device *device, UINT metadata, const void *data, UINT size)
{
    enum {
        WIDE = 0,
        NARROW = 1,
        PIX_BLOB = 2
    };
    /* PIX's blob is three 64-bit words and then the format string. The last says how wide it is. */
    enum {
        BLOB_HEADER = 24,
        BLOB_IS_NARROW_BIT = 54
    };
    size_t unit = metadata == WIDE ? device->wchar_size : 1;
    if (data && metadata == PIX_BLOB && size >= BLOB_HEADER) {
        uint64_t about_string;
        memcpy(&about_string, (const char *)data + BLOB_HEADER - 8, 8);
        unit = about_string >> BLOB_IS_NARROW_BIT & 1 ? 1 : device->wchar_size;
        data = (const char *)data + BLOB_HEADER;
        size -= BLOB_HEADER;
    } else if (!data || metadata > NARROW) {
        return mem_string("event");
    }
    return text_from_units(data, unit, min_u64(size / unit, MAX_NAME_UNITS));
}
