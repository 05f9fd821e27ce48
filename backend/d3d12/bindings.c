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
    bindings->has_stencil_reference |= call->method == METHOD_OMSetStencilRef ||
                                       call->method == METHOD_OMSetFrontAndBackStencilRef;
    if (call_is(call, PIPELINE | OVERRIDES)) {
        bindings->overrides_pipeline = call_is(call, OVERRIDES);
        if (call_is(call, PIPELINE))
            bindings->pipeline =
                call->method == METHOD_SetPipelineState ? call->arguments[0].ptr : NULL;
    }
    if (bindings->log.calls.count % COMPACT_AT == 0)
        call_log_compact(&bindings->log);
}

static struct call call_that_zeroes(const D3D12_INDIRECT_ARGUMENT_DESC *argument, bool graphics)
{
    static const uint32_t zeroes[D3D12_MAX_ROOT_COST];
    const union argument data = {.ptr = (void *)zeroes};
    const union argument index = {.u32 = argument->Constant.RootParameterIndex};
    const union argument offset = {.u32 = argument->Constant.DestOffsetIn32BitValues};
    uint32_t count =
        argument->Type == D3D12_INDIRECT_ARGUMENT_TYPE_CONSTANT
            ? (uint32_t)min_u64(argument->Constant.Num32BitValuesToSet, COUNT_OF(zeroes))
            : 1;
    /* Each method for graphics follows its twin for compute. */
    switch (argument->Type) {
    case D3D12_INDIRECT_ARGUMENT_TYPE_VERTEX_BUFFER_VIEW:
        return (struct call){METHOD_IASetVertexBuffers,
                             .arguments = {{.u32 = argument->VertexBuffer.Slot}, {.u32 = 1}, data}};
    case D3D12_INDIRECT_ARGUMENT_TYPE_INDEX_BUFFER_VIEW:
        return (struct call){METHOD_IASetIndexBuffer};
    case D3D12_INDIRECT_ARGUMENT_TYPE_CONSTANT_BUFFER_VIEW:
        return (struct call){METHOD_SetComputeRootConstantBufferView + graphics,
                             .arguments = {index}};
    case D3D12_INDIRECT_ARGUMENT_TYPE_SHADER_RESOURCE_VIEW:
        return (struct call){METHOD_SetComputeRootShaderResourceView + graphics,
                             .arguments = {index}};
    case D3D12_INDIRECT_ARGUMENT_TYPE_UNORDERED_ACCESS_VIEW:
        return (struct call){METHOD_SetComputeRootUnorderedAccessView + graphics,
                             .arguments = {index}};
    default:
        return (struct call){METHOD_SetComputeRoot32BitConstants + graphics,
                             .arguments = {index, {.u32 = count}, data, offset}};
    }
}

void bindings_note_indirect(struct bindings *bindings, const struct signature *signature)
{
    bool graphics =
        signature->command == COMMAND_DrawInstanced || signature->command == COMMAND_DispatchMesh;
    ARRAY_EACH(argument, &signature->bindings) {
        struct call call = call_that_zeroes(argument, graphics);
        bindings_note(bindings, &call);
    }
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

void bindings_note_pass(struct bindings *bindings, const struct pass_depth *depth)
{
    bindings->has_targets = false;
    bindings->has_depth = depth && depth->view.ptr;
    if (bindings->has_depth)
        bindings->depth = views_find(depth->view);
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

/* A new list has that already, and vkd3d crashes on being told so. */
static bool unbinds(const struct call *call)
{
    if (call->method == METHOD_IASetIndexBuffer)
        return !call->arguments[0].ptr;
    return call->method >= METHOD_SetComputeRootConstantBufferView &&
           call->method <= METHOD_SetGraphicsRootUnorderedAccessView && !call->arguments[1].u64;
}

/* Makes the calls that have just the `wanted` flags of those in `mask`. */
static void make_calls(struct bindings *bindings, CommandList *list, unsigned mask, unsigned wanted)
{
    call_log_compact(&bindings->log);
    ARRAY_EACH(call, &bindings->log.calls)
        if ((method_table[call->method].flags & mask) == wanted && !unbinds(call))
            call_make(list, call);
}

void bindings_apply(struct bindings *bindings, CommandList *list, bool for_compute)
{
    make_calls(bindings, list, for_compute ? AMBIENT : AMBIENT | COMPUTE, 0);
}

void bindings_apply_targets(struct bindings *bindings, struct gpu *gpu, CommandList *list)
{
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

void bindings_switch_pipeline(const struct bindings *bindings, CommandList *list,
                              ID3D12PipelineState *pipeline)
{
    REAL(list)->SetPipelineState(list, pipeline);
    if (!bindings->overrides_pipeline)
        return;
    const struct call *calls = bindings->log.calls.items;
    size_t first = bindings->log.calls.count;
    while (first && !call_is(&calls[first - 1], PIPELINE))
        first--;
    for (size_t i = first; i < bindings->log.calls.count; i++)
        if (call_is(&calls[i], OVERRIDES))
            call_make(list, &calls[i]);
}

void bindings_apply_ambient(struct bindings *bindings, CommandList *list)
{
    if (bindings->has_ambient)
        make_calls(bindings, list, AMBIENT, AMBIENT);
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
    bindings->pipeline = NULL;
    bindings->has_stencil_reference = false;
    bindings->has_targets = bindings->has_ambient = bindings->overrides_pipeline = false;
}

void bindings_free(struct bindings *bindings, struct gpu *gpu)
{
    call_log_free(&bindings->log);
    gpu_release(gpu, bindings->spare_colour);
    gpu_release(gpu, bindings->spare_depth);
}
