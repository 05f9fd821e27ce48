#include "backend/d3d12/bindings.h"

static D3D12_CPU_DESCRIPTOR_HANDLE colour_handle_at(struct gpu *gpu,
                                                    D3D12_CPU_DESCRIPTOR_HANDLE first, size_t index)
{
    if (index)
        first.ptr += index * ID3D12Device_GetDescriptorHandleIncrementSize(
                                 gpu->device, D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
    return first;
}

void bindings_note(struct bindings *bindings, const struct call *call)
{
    enum {
        COMPACT_AT = 4096
    };
    call_log_add(&bindings->log, call);
    bindings->has_ambient |= call_is(call, AMBIENT);
    if (bindings->log.calls.count % COMPACT_AT == 0)
        call_log_compact(&bindings->log);
}

void bindings_note_targets(struct bindings *bindings, struct gpu *gpu, UINT count,
                           const D3D12_CPU_DESCRIPTOR_HANDLE *colour, bool contiguous,
                           const D3D12_CPU_DESCRIPTOR_HANDLE *depth)
{
    bindings->has_targets = true;
    bindings->colour_count = colour ? (UINT)min_u64(count, COUNT_OF(bindings->colour)) : 0;
    for (size_t i = 0; i < bindings->colour_count; i++)
        bindings->colour[i] =
            views_find(contiguous ? colour_handle_at(gpu, *colour, i) : colour[i]);
    bindings->has_depth = depth;
    if (depth)
        bindings->depth = views_find(*depth);
}

/* Gives a handle that holds the view now: its own, or one in a spare heap. */
static D3D12_CPU_DESCRIPTOR_HANDLE handle_for(struct bindings *bindings, struct gpu *gpu,
                                              const struct view *view)
{
    if (!view->serial || views_find(view->handle).serial == view->serial)
        return view->handle;
    bool is_depth = view == &bindings->depth;
    ID3D12DescriptorHeap **spare = is_depth ? &bindings->spare_depth : &bindings->spare_colour;
    if (!*spare) {
        hooks_suspend();
        *spare = gpu_adopt(gpu, d3d12_descriptors(gpu->device,
                                                  is_depth ? D3D12_DESCRIPTOR_HEAP_TYPE_DSV
                                                           : D3D12_DESCRIPTOR_HEAP_TYPE_RTV,
                                                  COUNT_OF(bindings->colour), false));
        hooks_resume();
    }
    if (!*spare)
        return view->handle;
    D3D12_CPU_DESCRIPTOR_HANDLE handle = d3d12_cpu_handle(*spare);
    if (is_depth) {
        REAL(gpu->device)
            ->CreateDepthStencilView(gpu->device, view->resource,
                                     view->has_desc ? &view->depth : NULL, handle);
    } else {
        handle = colour_handle_at(gpu, handle, (size_t)(view - bindings->colour));
        REAL(gpu->device)
            ->CreateRenderTargetView(gpu->device, view->resource,
                                     view->has_desc ? &view->colour : NULL, handle);
    }
    return handle;
}

void bindings_apply(struct bindings *bindings, struct gpu *gpu, CommandList *list)
{
    call_log_compact(&bindings->log);
    ARRAY_EACH(call, &bindings->log.calls)
        if (!call_is(call, AMBIENT))
            call_make(list, call);
    if (!bindings->has_targets)
        return;
    D3D12_CPU_DESCRIPTOR_HANDLE colour[COUNT_OF(bindings->colour)], depth;
    for (size_t i = 0; i < bindings->colour_count; i++)
        colour[i] = handle_for(bindings, gpu, &bindings->colour[i]);
    if (bindings->has_depth)
        depth = handle_for(bindings, gpu, &bindings->depth);
    REAL(list)->OMSetRenderTargets(list, bindings->colour_count, colour, FALSE,
                                   bindings->has_depth ? &depth : NULL);
}

void bindings_apply_ambient(struct bindings *bindings, CommandList *list)
{
    if (!bindings->has_ambient)
        return;
    call_log_compact(&bindings->log);
    ARRAY_EACH(call, &bindings->log.calls)
        if (call_is(call, AMBIENT))
            call_make(list, call);
}

enum finding bindings_draw_to(const struct bindings *bindings, D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    struct view view = views_find(handle);
    enum finding finding = FINDING_NO;
    for (size_t i = 0; bindings->has_targets && i < bindings->colour_count + bindings->has_depth;
         i++) {
        bool is_depth = i == bindings->colour_count;
        const struct view *bound = is_depth ? &bindings->depth : &bindings->colour[i];
        if (bound->serial == view.serial && !(is_depth && view.has_desc && view.depth.Flags))
            return FINDING_YES;
        if (bound->resource == view.resource)
            finding = FINDING_UNMEASURED;
    }
    return finding;
}

void bindings_clear(struct bindings *bindings)
{
    call_log_clear(&bindings->log);
    bindings->has_targets = bindings->has_ambient = false;
}

void bindings_free(struct bindings *bindings, struct gpu *gpu)
{
    call_log_free(&bindings->log);
    gpu_release(gpu, bindings->spare_colour);
    gpu_release(gpu, bindings->spare_depth);
}
