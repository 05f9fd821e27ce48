#include "layer/d3d12/descriptors.h"

#include "backend/d3d12/views.h"
#include "base/memory.h"
#include "layer/d3d12/objects.h"

struct view_heap {
    struct ref ref;
    D3D12_CPU_DESCRIPTOR_HANDLE first;
    size_t count, increment;
};

static void forget_heap(void *state)
{
    const struct view_heap *heap = state;
    views_forget(heap->first, heap->count, heap->increment);
}

static HRESULT STDMETHODCALLTYPE
create_heap(ID3D12Device *self, const D3D12_DESCRIPTOR_HEAP_DESC *desc, REFIID iid, void **made)
{
    HRESULT result = REAL(self)->CreateDescriptorHeap(self, desc, iid, made);
    if (result != S_OK || !made || hooks_suspended() ||
        desc->Type == D3D12_DESCRIPTOR_HEAP_TYPE_SAMPLER)
        return result;
    struct view_heap *heap = mem_zeroed(1, sizeof(*heap));
    ref_init(&heap->ref, free);
    heap->first = d3d12_cpu_handle(*made);
    heap->count = desc->NumDescriptors;
    heap->increment = ID3D12Device_GetDescriptorHandleIncrementSize(self, desc->Type);
    com_track(*made, TRACKED_VIEW_HEAP, heap, forget_heap);
    return result;
}

static void note(D3D12_CPU_DESCRIPTOR_HANDLE handle, ID3D12Resource *resource, const void *desc,
                 size_t size)
{
    struct view view = {.handle = handle, .resource = resource, .has_desc = desc, .words = {0}};
    if (desc)
        memcpy(&view.access, desc, size);
    if (!hooks_suspended())
        views_note(view);
}

static void STDMETHODCALLTYPE create_colour_view(ID3D12Device *self, ID3D12Resource *resource,
                                                 const D3D12_RENDER_TARGET_VIEW_DESC *desc,
                                                 D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    REAL(self)->CreateRenderTargetView(self, resource, desc, handle);
    note(handle, resource, desc, sizeof(*desc));
}

static void STDMETHODCALLTYPE create_depth_view(ID3D12Device *self, ID3D12Resource *resource,
                                                const D3D12_DEPTH_STENCIL_VIEW_DESC *desc,
                                                D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    REAL(self)->CreateDepthStencilView(self, resource, desc, handle);
    note(handle, resource, desc, sizeof(*desc));
}

static void STDMETHODCALLTYPE create_access_view(ID3D12Device *self, ID3D12Resource *resource,
                                                 ID3D12Resource *counter,
                                                 const D3D12_UNORDERED_ACCESS_VIEW_DESC *desc,
                                                 D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    REAL(self)->CreateUnorderedAccessView(self, resource, counter, desc, handle);
    resource_expose(resource);
    resource_expose(counter);
    note(handle, resource, desc, sizeof(*desc));
}

struct ranges {
    UINT count;
    const D3D12_CPU_DESCRIPTOR_HANDLE *starts;
    const UINT *sizes; /* NULL if each is 1 */
    UINT range, index;
};

static bool next_handle(struct ranges *ranges, size_t increment,
                        D3D12_CPU_DESCRIPTOR_HANDLE *handle)
{
    for (; ranges->range < ranges->count; ranges->range++, ranges->index = 0) {
        if (ranges->index < (ranges->sizes ? ranges->sizes[ranges->range] : 1)) {
            handle->ptr = ranges->starts[ranges->range].ptr + ranges->index++ * increment;
            return true;
        }
    }
    return false;
}

static void note_copies(ID3D12Device *device, D3D12_DESCRIPTOR_HEAP_TYPE type,
                        struct ranges targets, struct ranges sources)
{
    if (type != D3D12_DESCRIPTOR_HEAP_TYPE_RTV && type != D3D12_DESCRIPTOR_HEAP_TYPE_DSV)
        return;
    size_t increment = ID3D12Device_GetDescriptorHandleIncrementSize(device, type);
    D3D12_CPU_DESCRIPTOR_HANDLE to, from;
    while (next_handle(&targets, increment, &to) && next_handle(&sources, increment, &from))
        views_copy(to, from);
}

static void STDMETHODCALLTYPE copy_ranges(ID3D12Device *self, UINT target_count,
                                          const D3D12_CPU_DESCRIPTOR_HANDLE *targets,
                                          const UINT *target_sizes, UINT source_count,
                                          const D3D12_CPU_DESCRIPTOR_HANDLE *sources,
                                          const UINT *source_sizes, D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    REAL(self)->CopyDescriptors(self, target_count, targets, target_sizes, source_count, sources,
                                source_sizes, type);
    note_copies(self, type, (struct ranges){target_count, targets, target_sizes},
                (struct ranges){source_count, sources, source_sizes});
}

static void STDMETHODCALLTYPE copy_range(ID3D12Device *self, UINT count,
                                         D3D12_CPU_DESCRIPTOR_HANDLE target,
                                         D3D12_CPU_DESCRIPTOR_HANDLE source,
                                         D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    REAL(self)->CopyDescriptorsSimple(self, count, target, source, type);
    note_copies(self, type, (struct ranges){1, &target, &count},
                (struct ranges){1, &source, &count});
}

static const struct hook hooks[] = {
    HOOK(ID3D12Device, CreateDescriptorHeap, create_heap),
    HOOK(ID3D12Device, CreateRenderTargetView, create_colour_view),
    HOOK(ID3D12Device, CreateDepthStencilView, create_depth_view),
    HOOK(ID3D12Device, CreateUnorderedAccessView, create_access_view),
    HOOK(ID3D12Device, CopyDescriptors, copy_ranges),
    HOOK(ID3D12Device, CopyDescriptorsSimple, copy_range),
};

const struct hook_set descriptor_hooks = {hooks, COUNT_OF(hooks)};
