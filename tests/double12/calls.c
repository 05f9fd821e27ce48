#include "tests/double12/calls.h"

#define X(name, traits, letters, ...) {#name, letters, traits, {__VA_ARGS__}},
const struct method_info methods[METHOD_COUNT] = {METHOD_TABLE(X)};
#undef X

_Static_assert(FIRST_SLOT + METHOD_COUNT == sizeof(struct list10_methods) / sizeof(void *),
               "the table has every slot");

struct recording *recording_create(ID3D12Device *device)
{
    return mem_copy(&(struct recording){1, device}, sizeof(struct recording));
}

void recording_release(struct recording *recording)
{
    if (--recording->references)
        return;
    ARRAY_EACH(copy, &recording->copies)
        free(*copy);
    free(recording->copies.items);
    free(recording->calls.items);
    free(recording);
}

static void *keep(struct recording *recording, const void *data, size_t size)
{
    return data && size ? *ARRAY_ADD(&recording->copies) = mem_copy(data, size) : NULL;
}

static UINT descriptor_size(const struct recording *recording, D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    return vkd3d.device.GetDescriptorHandleIncrementSize(recording->device, type);
}

/* vkd3d's handle is the descriptor's address. The view that it names stays alive because vkd3d's
 * own list is given the call too. */
static void keep_descriptor(struct recording *recording, void *handle,
                            D3D12_DESCRIPTOR_HEAP_TYPE type)
{
    *(void **)handle = keep(recording, *(void **)handle, descriptor_size(recording, type));
}

static void keep_targets(struct recording *recording, union argument *arguments)
{
    D3D12_CPU_DESCRIPTOR_HANDLE colours[D3D12_SIMULTANEOUS_RENDER_TARGET_COUNT];
    const D3D12_CPU_DESCRIPTOR_HANDLE *given = arguments[1].p;
    size_t step = descriptor_size(recording, D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
    for (UINT i = 0; i < arguments[0].u; i++) {
        colours[i].ptr = arguments[2].u ? given->ptr + i * step : given[i].ptr;
        keep_descriptor(recording, &colours[i], D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
    }
    arguments[1].p = keep(recording, colours, arguments[0].u * sizeof(*colours));
    arguments[2].u = FALSE;
    arguments[3].p = keep(recording, arguments[3].p, sizeof(*given));
    if (arguments[3].p)
        keep_descriptor(recording, arguments[3].p, D3D12_DESCRIPTOR_HEAP_TYPE_DSV);
}

static void keep_pass_targets(struct recording *recording, const union argument *arguments)
{
    struct pass_colour *colours = arguments[1].p;
    struct pass_depth *depth = arguments[2].p;
    for (UINT i = 0; i < arguments[0].u; i++)
        keep_descriptor(recording, &colours[i].view, D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
    if (depth)
        keep_descriptor(recording, &depth->view, D3D12_DESCRIPTOR_HEAP_TYPE_DSV);
}

/* A combined state does not count. */
static bool transitions_to_predication(UINT count, const D3D12_RESOURCE_BARRIER *barriers)
{
    for (UINT i = 0; i < count; i++)
        if (barriers[i].Type == D3D12_RESOURCE_BARRIER_TYPE_TRANSITION &&
            barriers[i].Transition.StateAfter == D3D12_RESOURCE_STATE_PREDICATION)
            return true;
    return false;
}

static bool groups_lead_to_predication(UINT count, const struct barrier_group *groups)
{
    for (const struct barrier_group *group = groups; group < groups + count; group++) {
        for (UINT i = 0; i < group->count && group->type != BARRIERS_TEXTURE; i++) {
            struct global_barrier scope =
                group->type == BARRIERS_GLOBAL ? group->globals[i] : group->buffers[i].scope;
            if ((scope.sync_after & (BARRIER_SYNC_ALL | BARRIER_SYNC_PREDICATION)) &&
                (!scope.access_after || (scope.access_after & BARRIER_ACCESS_PREDICATION)))
                return true;
        }
    }
    return false;
}

/* Input on the GPU is taken to be one record. */
static uint32_t count_records(const struct dispatch_graph *graph)
{
    if (graph->mode != GRAPH_NODES_FROM_CPU)
        return graph->mode == GRAPH_NODE_FROM_CPU ? graph->node.record_count : 1;
    uint32_t records = 0;
    const char *input = graph->nodes.inputs;
    for (uint32_t i = 0; i < graph->nodes.count; i++, input += graph->nodes.stride)
        records += ((const struct node_input *)input)->record_count;
    return records;
}

/* What the table's extents cannot describe. */
static void keep_the_rest(struct recording *recording, struct call *call)
{
    union argument *arguments = call->arguments;
    switch (call->method) {
    case CALL_OMSetRenderTargets:
        keep_targets(recording, arguments);
        break;
    case CALL_BeginRenderPass:
        keep_pass_targets(recording, arguments);
        break;
    case CALL_ClearRenderTargetView:
        keep_descriptor(recording, &arguments[0], D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
        break;
    case CALL_ClearDepthStencilView:
        keep_descriptor(recording, &arguments[0], D3D12_DESCRIPTOR_HEAP_TYPE_DSV);
        arguments[3].u &= UINT8_MAX;
        break;
    case CALL_ClearUnorderedAccessViewUint:
    case CALL_ClearUnorderedAccessViewFloat:
        keep_descriptor(recording, &arguments[1], D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);
        break;
    case CALL_SetSamplePositions:
        call->sizes[2] = sizeof(D3D12_SAMPLE_POSITION) * arguments[0].u * arguments[1].u;
        arguments[2].p = keep(recording, arguments[2].p, call->sizes[2]);
        break;
    case CALL_ResourceBarrier:
        call->leads_to_predication = transitions_to_predication(arguments[0].u, arguments[1].p);
        break;
    case CALL_Barrier:
        call->leads_to_predication = groups_lead_to_predication(arguments[0].u, arguments[1].p);
        break;
    case CALL_DispatchGraph:
        call->records = count_records(arguments[0].p);
        break;
    default:
        break;
    }
}

const struct call *recording_add(struct recording *recording, struct call call)
{
    const struct method_info *info = &methods[call.method];
    for (size_t i = 0; i < COUNT_OF(info->extents) && info->extents[i].size; i++) {
        struct extent extent = info->extents[i];
        void **data = &call.arguments[extent.argument].p;
        size_t count = extent.count == ONE ? 1 : call.arguments[extent.count].u;
        call.sizes[extent.argument] = *data ? count * extent.size : 0;
        *data = keep(recording, *data, count * extent.size);
    }
    keep_the_rest(recording, &call);
    *ARRAY_ADD(&recording->calls) = call;
    return ARRAY_LAST(&recording->calls);
}

/* In Microsoft's convention each argument has a place of 64 bits, and the caller clears up, so a
 * method may be given more of them than it takes. Only floats go elsewhere. */
void call_invoke(const struct call *call, CommandList *list)
{
    typedef void(STDMETHODCALLTYPE * any_method)(CommandList *, ...);
    const union argument *a = call->arguments;
    if (call->method == CALL_OMSetDepthBounds)
        ON10(list, OMSetDepthBounds, a[0].f, a[1].f);
    else if (call->method == CALL_RSSetDepthBias)
        ON10(list, RSSetDepthBias, a[0].f, a[1].f, a[2].f);
    else if (call->method == CALL_ClearDepthStencilView)
        list->lpVtbl->ClearDepthStencilView(list, (D3D12_CPU_DESCRIPTOR_HANDLE){a[0].q}, a[1].u,
                                            a[2].f, a[3].u, a[4].u, a[5].p);
    else
        ((const any_method *)list->lpVtbl)[FIRST_SLOT + call->method](
            list, a[0].q, a[1].q, a[2].q, a[3].q, a[4].q, a[5].q, a[6].q, a[7].q, a[8].q);
}

bool call_initializes_graph(const struct call *call)
{
    const struct set_program *program = call->arguments[0].p;
    return call->method == CALL_SetProgram && program->type == PROGRAM_WORK_GRAPH &&
           (program->flags & WORK_GRAPH_INITIALIZE);
}
