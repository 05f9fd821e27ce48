#include "tests/double12/translator.h"

enum {
    STAGING_SIZE = 1 << 16 /* a ring, far longer than what any test has in flight */
};

void translator_free(struct translator *translator)
{
    own_release(translator->device, translator->staging, vkd3d.resource.Release);
}

static void order_everything(CommandList *list)
{
    INNER(list, ResourceBarrier, 1, &(D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_UAV});
}

void translator_write(struct translator *translator, ID3D12Resource *buffer, uint64_t offset,
                      const void *data, size_t size)
{
    if (!translator->staging)
        translator->staging = own_buffer(translator->device, D3D12_HEAP_TYPE_UPLOAD, STAGING_SIZE,
                                         (void **)&translator->staged);
    if (translator->staged_size + size > STAGING_SIZE)
        translator->staged_size = 0;
    memcpy(translator->staged + translator->staged_size, data, size);
    INNER(translator->list, CopyBufferRegion, buffer, offset, translator->staging,
          translator->staged_size, size);
    translator->staged_size += size;
}

static void write_immediately(struct translator *translator, UINT count,
                              const D3D12_WRITEBUFFERIMMEDIATE_PARAMETER *writes)
{
    for (UINT i = 0; i < count; i++) {
        uint64_t offset;
        ID3D12Resource *buffer = buffer_at(writes[i].Dest, &offset);
        translator_write(translator, buffer, offset, &writes[i].Value, sizeof(writes[i].Value));
    }
}

static void bind_pass(CommandList *list, UINT count, const struct pass_colour *colours,
                      const struct pass_depth *depth)
{
    D3D12_CPU_DESCRIPTOR_HANDLE views[D3D12_SIMULTANEOUS_RENDER_TARGET_COUNT];
    for (UINT i = 0; i < count; i++)
        views[i] = colours[i].view;
    INNER(list, OMSetRenderTargets, count, views, FALSE, depth ? &depth->view : NULL);
}

static void clear_pass(CommandList *list, UINT count, const struct pass_colour *colours,
                       const struct pass_depth *depth)
{
    for (UINT i = 0; i < count; i++)
        if (colours[i].beginning.type == PASS_CLEAR)
            INNER(list, ClearRenderTargetView, colours[i].view, colours[i].beginning.clear.Color, 0,
                  NULL);
    if (depth && depth->depth_beginning.type == PASS_CLEAR)
        INNER(list, ClearDepthStencilView, depth->view, D3D12_CLEAR_FLAG_DEPTH,
              depth->depth_beginning.clear.DepthStencil.Depth, 0, 0, NULL);
}

/* Vulkan's conditional rendering does not reach rays, and vkd3d-proton's graphs do not heed it. */
static void dispatch_ungated(struct translator *translator, UINT x, UINT y, UINT z)
{
    INNER(translator->list, SetPredication, NULL, 0, 0);
    INNER(translator->list, Dispatch, x, y, z);
    if (translator->predication.arguments[0].p)
        call_invoke(&translator->predication, translator->list);
}

void translate_binding(struct translator *translator, const struct call *call)
{
    const union argument *a = call->arguments;
    if (call->method == CALL_BeginRenderPass)
        bind_pass(translator->list, a[0].u, a[1].p, a[2].p);
    else if (call->method == CALL_SetPipelineState1 ||
             (call->method == CALL_ClearState && vkd3d.like_proton))
        INNER(translator->list, SetPipelineState, a[0].p);
    else if (call->method == CALL_SetProgram)
        INNER(translator->list, SetPipelineState,
              (void *)(uintptr_t)((const struct set_program *)a[0].p)->identifier[0]);
    else if (call->method <= CALL_ExecuteIndirect)
        call_invoke(call, translator->list);
}

void translate(struct translator *translator, const struct call *call)
{
    CommandList *list = translator->list;
    const union argument *a = call->arguments;
    const struct dispatch_rays *rays = a[0].p;
    if (call_has(call, BINDS))
        translate_binding(translator, call);
    switch (call->method) {
    case CALL_BeginRenderPass:
        if (!(a[3].u & PASS_RESUMING))
            clear_pass(list, a[0].u, a[1].p, a[2].p);
        break;
    case CALL_ResolveSubresourceRegion:
        INNER(list, ResolveSubresource, a[0].p, a[1].u, a[4].p, a[5].u, a[7].u);
        break;
    case CALL_WriteBufferImmediate:
        write_immediately(translator, a[0].u, a[1].p);
        break;
    case CALL_Barrier:
        order_everything(list);
        break;
    case CALL_DispatchMesh:
        INNER(list, DrawInstanced, 3, a[0].u * a[1].u * a[2].u, 0, 0);
        break;
    case CALL_DispatchRays:
        dispatch_ungated(translator, rays->width, rays->height, rays->depth);
        break;
    case CALL_DispatchGraph:
        dispatch_ungated(translator, call->records, 1, 1);
        break;
    case CALL_SetPredication:
        translator->predication = *call;
        call_invoke(call, list);
        break;
    default:
        if (call->method <= CALL_ExecuteIndirect && !call_has(call, BINDS))
            call_invoke(call, list);
    }
}
