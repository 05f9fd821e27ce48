#include "layer/d3d12/device.h"

#include "backend/d3d12/flush.h"
#include "layer/d3d12/creation.h"
#include "layer/d3d12/descriptors.h"
#include "layer/d3d12/fence.h"
#include "layer/d3d12/list.h"
#include "layer/d3d12/objects.h"
#include "layer/d3d12/pipelines.h"
#include "layer/d3d12/queue.h"
#include "layer/d3d12/runtime.h"
#include "layer/entry_points.h"
#include "layer/log.h"
#include "layer/pix.h"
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

struct device *device_of_maker(ID3D12Device *self, HRESULT result, void **made)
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
    struct device *device = device_of_maker(self, result, made);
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
    struct device *device = device_of_maker(self, result, made);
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
    struct device *device = device_of_maker(self, result, made);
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
    struct device *device = device_of_maker(self, result, made);
    if (device)
        list_track(device, *made, type, NULL, NULL);
    return result;
}

static HRESULT STDMETHODCALLTYPE
create_query_heap(ID3D12Device *self, const D3D12_QUERY_HEAP_DESC *desc, REFIID iid, void **made)
{
    HRESULT result = REAL(self)->CreateQueryHeap(self, desc, iid, made);
    struct device *device = device_of_maker(self, result, made);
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
    if (device_of_maker(self, result, made))
        signature_track(*made, desc);
    return result;
}

static void deliver(struct gpu *gpu, struct finished_region *region, uint32_t queue_marker)
{
    for (size_t i = 0; i < region->count && queue_marker; i++)
        region->commands[i].marker = marker_within(queue_marker, region->commands[i].marker);
    log_region(region, ((struct device *)gpu)->info_queue.store);
}

static struct resource *find_resource(struct gpu *gpu, const void *object)
{
    return (struct resource *)resource_of((struct device *)gpu, (ID3D12Resource *)object);
}

static struct query_heap *find_query_heap(const void *object)
{
    return registry_find(object, TRACKED_QUERIES);
}

static const struct signature *find_signature(const void *object)
{
    return registry_find(object, TRACKED_OTHER);
}

static const struct call_log *find_bundle(const void *object)
{
    const struct list *bundle = list_of(object);
    return bundle ? &bundle->calls : NULL;
}

static const struct pipeline *find_pipeline(const void *object)
{
    return registry_find(object, TRACKED_PIPELINE);
}

static const struct host host = {find_resource, find_query_heap, find_signature, find_bundle,
                                 find_pipeline, session_frame,   marker_within,  list_keep,
                                 deliver,       log_frame_time};

static void destroy(void *object)
{
    struct device *device = object;
    message_store_free(device->info_queue.store);
    free(device);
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
    const struct hook_set sets[] = {{hooks, COUNT_OF(hooks)},
                                    descriptor_hooks,
                                    creation_hooks,
                                    fence_device_hooks,
                                    pipeline_hooks};
    bool audits = session_options()->audit != AUDIT_OFF;
    vtable_patch(object, runtime_device_slots(object), sets, COUNT_OF(sets) - !audits);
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
    device->gpu.events = traits.events;
    device->gpu.host = &host;
    device->wchar_size = traits.wchar_size;
    if (debug_layer_enabled)
        info_queue_init(&device->info_queue, object);
    runtime_examine(&device->gpu);
    resources_hook(&device->gpu);
    hook_device(object);
    com_track(object, TRACKED_DEVICE, device, NULL);
}

char *device_event_name(const struct device *device, const struct marker_stack *markers,
                        UINT metadata, const void *data, UINT size)
{
    enum {
        WIDE = 0,
        NARROW = 1
    };
    if (data && metadata <= NARROW) {
        size_t unit = metadata == WIDE ? device->wchar_size : 1;
        return text_from_units(data, unit, min_u64(size / unit, MAX_NAME_UNITS));
    }
    const struct pix_event event = {metadata, data, size, sizeof(long), sizeof(void *)};
    char *name = pix_text(event);
    if (name && !marker_is_affordable(markers, name)) {
        free(name);
        name = pix_bare_format(event);
    }
    return name ? name : mem_string("event");
}
