#include "layer/d3d12/creation.h"

#include "d3dkit/d3d12_newer.h"
#include "layer/d3d12/objects.h"

/* Debian's headers end before these. Their D3D12_RESOURCE_DESC1 begins as the older struct does. */
enum {
    SLOT_CreateCommittedResource1 = 53,
    SLOT_CreateReservedResource1 = 55,
    SLOT_CreateCommittedResource2 = 69,
    SLOT_CreatePlacedResource1 = 70,
    SLOT_CreateCommittedResource3 = 76,
    SLOT_CreatePlacedResource2 = 77,
    SLOT_CreateReservedResource2 = 78,
};

/* Each hook suspends the others, since a runtime may build one method on another. This resumes
 * them, and gives the device if the program, not we, has made a resource on it. */
static struct device *end_creation(ID3D12Device *self, HRESULT result, void **made)
{
    hooks_resume();
    return device_of_maker(self, result, made);
}

static struct tracked_resource *track_buffer(struct device *device, ID3D12Resource *object,
                                             D3D12_HEAP_FLAGS heap_flags, bool is_zeroed)
{
    struct tracked_resource *buffer = resource_of(device, object);
    bool allows_views = buffer->base.desc.Flags & D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS;
    if (allows_views)
        buffer->address = REAL(object)->GetGPUVirtualAddress(object);
    buffer->starts_undefined = !is_zeroed && !allows_views &&
                               buffer->base.heap_type == D3D12_HEAP_TYPE_DEFAULT &&
                               !(heap_flags & D3D12_HEAP_FLAG_SHARED);
    return buffer;
}

static HRESULT end_committed(ID3D12Device *self, HRESULT result, void **made,
                             D3D12_HEAP_FLAGS flags, const D3D12_RESOURCE_DESC *desc)
{
    struct device *device = end_creation(self, result, made);
    if (!device || desc->Dimension != D3D12_RESOURCE_DIMENSION_BUFFER)
        return result;
    bool is_zeroed = !((int)flags & HEAP_FLAG_NOT_ZEROED);
    struct tracked_resource *buffer = track_buffer(device, *made, flags, is_zeroed);
    buffer->base.is_committed = true;
    if (is_zeroed)
        resource_starts_zeroed(&buffer->base, &device->gpu, flags);
    return result;
}

static struct tracked_memory *memory_of(ID3D12Heap *heap)
{
    struct tracked_memory *memory = registry_find(heap, TRACKED_MEMORY);
    if (memory)
        return memory;
    memory = mem_zeroed(1, sizeof(*memory));
    ref_init(&memory->ref, free);
    return com_track(heap, TRACKED_MEMORY, memory, NULL);
}

static HRESULT end_placed(ID3D12Device *self, HRESULT result, void **made, ID3D12Heap *heap,
                          uint64_t offset, const D3D12_RESOURCE_DESC *desc)
{
    struct device *device = end_creation(self, result, made);
    if (!device)
        return result;
    struct tracked_memory *memory = memory_of(heap);
    bool is_buffer = desc->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER;
    /* A texture's size is the driver's affair, so it is taken to reach the heap's end. */
    uint64_t size = is_buffer ? desc->Width : INT64_MAX;
    os_lock(&device->submission_mutex);
    if (written_overlaps(&memory->occupied, offset, size))
        written_add(&memory->aliased, offset, size);
    written_add(&memory->occupied, offset, size);
    os_unlock(&device->submission_mutex);

    if (is_buffer) {
        D3D12_HEAP_PROPERTIES properties;
        D3D12_HEAP_FLAGS flags = D3D12_HEAP_FLAG_SHARED;
        ID3D12Resource_GetHeapProperties((ID3D12Resource *)*made, &properties, &flags);
        struct tracked_resource *buffer = track_buffer(device, *made, flags, false);
        buffer->memory = ref_take(memory);
        buffer->memory_offset = offset;
    }
    return result;
}

static HRESULT end_reserved(ID3D12Device *self, HRESULT result, void **made)
{
    struct device *device = end_creation(self, result, made);
    if (device)
        device->has_reserved_resources = true;
    return result;
}

/* A program that gives a resource a layout has enhanced barriers, even before its first one. */
static void note_layout(ID3D12Device *self)
{
    struct device *device = hooks_suspended() ? NULL : registry_find(self, TRACKED_DEVICE);
    if (device)
        device->has_enhanced_barriers = true;
}

static HRESULT STDMETHODCALLTYPE
create_committed(ID3D12Device *self, const D3D12_HEAP_PROPERTIES *heap, D3D12_HEAP_FLAGS flags,
                 const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES state,
                 const D3D12_CLEAR_VALUE *clear, REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result =
        REAL(self)->CreateCommittedResource(self, heap, flags, desc, state, clear, iid, made);
    return end_committed(self, result, made, flags, desc);
}

static HRESULT STDMETHODCALLTYPE
create_committed1(ID3D12Device *self, const D3D12_HEAP_PROPERTIES *heap, D3D12_HEAP_FLAGS flags,
                  const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES state,
                  const D3D12_CLEAR_VALUE *clear, void *session, REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result = REAL_SLOT(self, SLOT_CreateCommittedResource1, create_committed1)(
        self, heap, flags, desc, state, clear, session, iid, made);
    return end_committed(self, result, made, flags, desc);
}

static HRESULT STDMETHODCALLTYPE
create_committed2(ID3D12Device *self, const D3D12_HEAP_PROPERTIES *heap, D3D12_HEAP_FLAGS flags,
                  const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES state,
                  const D3D12_CLEAR_VALUE *clear, void *session, REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result = REAL_SLOT(self, SLOT_CreateCommittedResource2, create_committed2)(
        self, heap, flags, desc, state, clear, session, iid, made);
    return end_committed(self, result, made, flags, desc);
}

static HRESULT STDMETHODCALLTYPE
create_committed3(ID3D12Device *self, const D3D12_HEAP_PROPERTIES *heap, D3D12_HEAP_FLAGS flags,
                  const D3D12_RESOURCE_DESC *desc, UINT layout, const D3D12_CLEAR_VALUE *clear,
                  void *session, UINT format_count, const DXGI_FORMAT *formats, REFIID iid,
                  void **made)
{
    note_layout(self);
    hooks_suspend();
    HRESULT result = REAL_SLOT(self, SLOT_CreateCommittedResource3, create_committed3)(
        self, heap, flags, desc, layout, clear, session, format_count, formats, iid, made);
    return end_committed(self, result, made, flags, desc);
}

static HRESULT STDMETHODCALLTYPE
create_placed(ID3D12Device *self, ID3D12Heap *heap, UINT64 offset, const D3D12_RESOURCE_DESC *desc,
              D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear, REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result =
        REAL(self)->CreatePlacedResource(self, heap, offset, desc, state, clear, iid, made);
    return end_placed(self, result, made, heap, offset, desc);
}

static HRESULT STDMETHODCALLTYPE
create_placed1(ID3D12Device *self, ID3D12Heap *heap, UINT64 offset, const D3D12_RESOURCE_DESC *desc,
               D3D12_RESOURCE_STATES state, const D3D12_CLEAR_VALUE *clear, REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result = REAL_SLOT(self, SLOT_CreatePlacedResource1,
                               create_placed1)(self, heap, offset, desc, state, clear, iid, made);
    return end_placed(self, result, made, heap, offset, desc);
}

static HRESULT STDMETHODCALLTYPE create_placed2(ID3D12Device *self, ID3D12Heap *heap, UINT64 offset,
                                                const D3D12_RESOURCE_DESC *desc, UINT layout,
                                                const D3D12_CLEAR_VALUE *clear, UINT format_count,
                                                const DXGI_FORMAT *formats, REFIID iid, void **made)
{
    note_layout(self);
    hooks_suspend();
    HRESULT result = REAL_SLOT(self, SLOT_CreatePlacedResource2, create_placed2)(
        self, heap, offset, desc, layout, clear, format_count, formats, iid, made);
    return end_placed(self, result, made, heap, offset, desc);
}

static HRESULT STDMETHODCALLTYPE
create_reserved(ID3D12Device *self, const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES state,
                const D3D12_CLEAR_VALUE *clear, REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result = REAL(self)->CreateReservedResource(self, desc, state, clear, iid, made);
    return end_reserved(self, result, made);
}

static HRESULT STDMETHODCALLTYPE
create_reserved1(ID3D12Device *self, const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES state,
                 const D3D12_CLEAR_VALUE *clear, void *session, REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result = REAL_SLOT(self, SLOT_CreateReservedResource1,
                               create_reserved1)(self, desc, state, clear, session, iid, made);
    return end_reserved(self, result, made);
}

static HRESULT STDMETHODCALLTYPE create_reserved2(ID3D12Device *self,
                                                  const D3D12_RESOURCE_DESC *desc, UINT layout,
                                                  const D3D12_CLEAR_VALUE *clear, void *session,
                                                  UINT format_count, const DXGI_FORMAT *formats,
                                                  REFIID iid, void **made)
{
    note_layout(self);
    hooks_suspend();
    HRESULT result = REAL_SLOT(self, SLOT_CreateReservedResource2, create_reserved2)(
        self, desc, layout, clear, session, format_count, formats, iid, made);
    return end_reserved(self, result, made);
}

static const struct hook hooks[] = {
    HOOK(ID3D12Device, CreateCommittedResource, create_committed),
    {SLOT_CreateCommittedResource1, create_committed1},
    {SLOT_CreateCommittedResource2, create_committed2},
    {SLOT_CreateCommittedResource3, create_committed3},
    HOOK(ID3D12Device, CreatePlacedResource, create_placed),
    {SLOT_CreatePlacedResource1, create_placed1},
    {SLOT_CreatePlacedResource2, create_placed2},
    HOOK(ID3D12Device, CreateReservedResource, create_reserved),
    {SLOT_CreateReservedResource1, create_reserved1},
    {SLOT_CreateReservedResource2, create_reserved2},
};

const struct hook_set creation_hooks = {hooks, COUNT_OF(hooks)};
