#include "layer/d3d12/objects.h"

#include "backend/d3d12/completion.h"
#include "layer/d3d12/checks.h"
#include "layer/sites.h"

static void destroy_resource(void *object)
{
    struct tracked_resource *resource = object;
    resource_free(&resource->base);
    name_free(&resource->name);
    ref_drop(resource->memory);
    ref_drop(resource->device);
    free(resource);
}

static void resource_destroyed(void *resource)
{
    ((struct resource *)resource)->destroyed = true;
}

struct tracked_resource *resource_of(struct device *device, ID3D12Resource *object)
{
    struct tracked_resource *resource = object ? registry_find(object, TRACKED_RESOURCE) : NULL;
    if (resource || !object)
        return resource;
    resource = mem_zeroed(1, sizeof(*resource));
    ref_init(&resource->base.ref, destroy_resource);
    resource_init(&resource->base, object);
    resource->device = ref_take(device);
    return com_track(object, TRACKED_RESOURCE, resource, resource_destroyed);
}

bool buffer_may_be_aliased(const struct tracked_resource *buffer)
{
    return buffer->memory && (buffer->device->has_reserved_resources ||
                              written_overlaps(&buffer->memory->aliased, buffer->memory_offset,
                                               buffer->base.desc.Width));
}

/* Resources and query heaps begin alike, so they share the two hooks that name them. */
static struct name *name_of(ID3D12Resource *self, enum tracked_kind kind, size_t *wchar_size)
{
    ID3D12Device *object = NULL;
    if (hooks_suspended() ||
        FAILED(ID3D12Resource_GetDevice(self, &IID_ID3D12Device, (void **)&object)))
        return NULL;
    ID3D12Device_Release(object);
    struct device *device = registry_find(object, TRACKED_DEVICE);
    if (!device)
        return NULL;
    *wchar_size = device->wchar_size;
    struct tracked_heap *heap = registry_find(self, TRACKED_QUERIES);
    struct tracked_resource *resource = kind == TRACKED_RESOURCE ? resource_of(device, self) : NULL;
    return heap ? &heap->name : resource ? &resource->name : NULL;
}

static HRESULT set_name(ID3D12Resource *self, enum tracked_kind kind, const WCHAR *text)
{
    size_t wchar_size;
    struct name *name = text ? name_of(self, kind, &wchar_size) : NULL;
    if (name)
        name_set(name, text_from_units(text, wchar_size, MAX_NAME_UNITS));
    return REAL(self)->SetName(self, text);
}

static HRESULT STDMETHODCALLTYPE set_resource_name(ID3D12Resource *self, const WCHAR *text)
{
    return set_name(self, TRACKED_RESOURCE, text);
}

static HRESULT STDMETHODCALLTYPE set_heap_name(ID3D12QueryHeap *self, const WCHAR *text)
{
    return set_name((ID3D12Resource *)self, TRACKED_QUERIES, text);
}

static HRESULT STDMETHODCALLTYPE set_private_data(ID3D12Resource *self, REFGUID guid, UINT size,
                                                  const void *data)
{
    size_t wchar_size;
    struct name *name = name_of(self, TRACKED_RESOURCE, &wchar_size);
    if (name)
        name_set_from_private_data(name, guid, data, size, wchar_size);
    return REAL(self)->SetPrivateData(self, guid, size, data);
}

static ULONG STDMETHODCALLTYPE release_resource(ID3D12Resource *self)
{
    struct tracked_resource *resource = registry_find(self, TRACKED_RESOURCE);
    if (!resource || !resource->base.pending)
        return REAL(self)->Release(self);
    REAL(self)->AddRef(self);
    ref_take(resource);
    bool kept = REAL(self)->Release(self) == 1 && completion_keep_if_in_use(&resource->base);
    if (kept)
        message_report(call_on(resource->device, site_at(CALLER)), RULE_BUFFER_RELEASED_IN_USE,
                       "Release: %s is destroyed while a submitted list still needs it",
                       resource_quote(resource).text);
    ref_drop(resource);
    return kept ? 0 : REAL(self)->Release(self);
}

void resource_expose(ID3D12Resource *object)
{
    struct resource *resource = object ? registry_find(object, TRACKED_RESOURCE) : NULL;
    if (resource && !resource->unwritten.is_exposed)
        resource->unwritten.is_exposed = true;
}

static D3D12_GPU_VIRTUAL_ADDRESS STDMETHODCALLTYPE get_address(ID3D12Resource *self)
{
    resource_expose(self);
    return REAL(self)->GetGPUVirtualAddress(self);
}

void resources_hook(const struct gpu *gpu)
{
    static const struct hook hooks[] = {
        HOOK(ID3D12Resource, SetName, set_resource_name),
        HOOK(ID3D12Resource, SetPrivateData, set_private_data),
        HOOK(ID3D12Resource, Release, release_resource),
        HOOK(ID3D12Resource, GetGPUVirtualAddress, get_address), /* only where it is needed */
    };
    const struct hook_set set = {hooks, COUNT_OF(hooks) - !gpu->workarounds.buffers_start_dirty};
    hooks_suspend();
    ID3D12Resource *sample = d3d12_buffer(gpu->device, D3D12_HEAP_TYPE_DEFAULT, 8, 0);
    if (sample)
        vtable_patch(sample, SLOTS_OF(ID3D12Resource), &set, 1);
    d3d12_release(sample);
    hooks_resume();
}

static void destroy_heap(void *object)
{
    struct tracked_heap *heap = object;
    query_heap_free(&heap->base);
    name_free(&heap->name);
    free(heap->issued);
    free(heap);
}

static void heap_destroyed(void *heap)
{
    ((struct query_heap *)heap)->destroyed = true;
}

void heap_track(struct device *device, ID3D12QueryHeap *object, const D3D12_QUERY_HEAP_DESC *desc)
{
    static const struct hook hooks[] = {HOOK(ID3D12QueryHeap, SetName, set_heap_name)};
    /* Calls on other kinds of heap, for video say, go through unchecked. */
    if (desc->Type > D3D12_QUERY_HEAP_TYPE_SO_STATISTICS &&
        (int)desc->Type != HEAP_TYPE_COPY_QUEUE_TIMESTAMP)
        return;
    struct tracked_heap *heap = mem_zeroed(1, sizeof(*heap));
    ref_init(&heap->base.ref, destroy_heap);
    query_heap_init(&heap->base, &device->gpu, object, desc);
    heap->issued = mem_zeroed(desc->Count, sizeof(*heap->issued));
    vtable_patch(object, SLOTS_OF(ID3D12QueryHeap), &(struct hook_set){hooks, COUNT_OF(hooks)}, 1);
    com_track(object, TRACKED_QUERIES, heap, heap_destroyed);
}

static void destroy_signature(void *signature)
{
    signature_free(signature);
    free(signature);
}

void signature_track(ID3D12CommandSignature *object, const D3D12_COMMAND_SIGNATURE_DESC *desc)
{
    struct signature *signature = mem_zeroed(1, sizeof(*signature));
    ref_init(&signature->ref, destroy_signature);
    signature_init(signature, desc);
    com_track(object, TRACKED_OTHER, signature, NULL);
}
