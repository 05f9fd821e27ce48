#include "backend/d3d12/work.h"

#include "backend/d3d12/sizes.h"
#include "backend/formats.h"

static struct resource *resource_at(struct gpu *gpu, const struct call *call, size_t index)
{
    return gpu->host->resource(gpu, call_data(call, index));
}

static struct resource *if_buffer(struct resource *resource)
{
    return resource && resource_is_buffer(resource) ? resource : NULL;
}

static struct work sized(enum command command, uint64_t amount, unsigned form)
{
    return (struct work){
        {.command = command, .unit = command_unit(command), .amount = amount}, command, form};
}

static uint64_t product(uint32_t x, uint32_t y, uint32_t z)
{
    return capped_product((uint64_t)x * y, z);
}

static uint64_t rays_of(const struct dispatch_rays *rays)
{
    return rays ? product(rays->width, rays->height, rays->depth) : AMOUNT_UNKNOWN;
}

/* What a graph does with its records is for its shaders to say, so we count those. */
static uint64_t records_of(const struct dispatch_graph *graph)
{
    if (graph && graph->mode == GRAPH_NODE_FROM_CPU)
        return graph->node.record_count;
    if (!graph || graph->mode != GRAPH_NODES_FROM_CPU || !graph->nodes.inputs)
        return AMOUNT_UNKNOWN;
    uint64_t records = 0;
    for (uint32_t i = 0; i < graph->nodes.count; i++)
        records += ((const struct node_input *)((const char *)graph->nodes.inputs +
                                                i * graph->nodes.stride))
                       ->record_count;
    return records;
}

static struct work indirect_work_of(struct gpu *gpu, const struct call *call)
{
    const struct signature *signature = gpu->host->signature(call->arguments[0].ptr);
    struct work work = sized(COMMAND_ExecuteIndirect, AMOUNT_UNKNOWN, FORM_ANY);
    if (!signature || signature->command == COMMAND_COUNT)
        return work;
    work.kind = signature->command;
    work.record.unit = command_unit(work.kind);
    work.record.amount = 0;
    work.indirect = (struct indirect_work){
        .arguments = resource_at(gpu, call, 2),
        .counter = resource_at(gpu, call, 4),
        .offset = call->arguments[3].u64 + signature->work_offset,
        .counter_offset = call->arguments[5].u64,
        .max_count = call->arguments[1].u32,
        .stride = signature->stride,
    };
    work.form =
        (work.indirect.counter ? FORM_PART : 0) | (work.kind == COMMAND_Dispatch ? FORM_OTHER : 0);
    return work;
}

/* The rectangles' count is the argument at `rects`, and they are the next. */
static struct work clear_of(enum command command, enum view_kind kind, struct view view,
                            const struct call *call, size_t rects)
{
    UINT count = call_length(call, rects, rects + 1);
    uint64_t bytes = bytes_of_clear(kind, &view, count, call_data(call, rects + 1));
    if (!count || bytes < bytes_of_clear(kind, &view, 0, NULL))
        return sized(command, bytes, count ? FORM_PART : 0);
    /* A runtime may or may not notice that the rectangles leave nothing out. */
    return sized(command, bytes, FORM_ANY);
}

static struct work access_clear_of(struct gpu *gpu, enum command command, const struct call *call)
{
    struct view view = views_find(call->arguments[1].cpu);
    if (view.resource != call->arguments[2].ptr)
        view.resource = NULL; /* it was copied to that handle, which we do not follow */
    struct work work = clear_of(command, VIEW_ACCESS, view, call, 4);
    if (work.form != FORM_ANY && !if_buffer(resource_at(gpu, call, 2)))
        work.form |= FORM_OTHER;
    return work;
}

static struct work texture_copy_of(const struct call *call)
{
    const D3D12_TEXTURE_COPY_LOCATION *to = call_data(call, 0), *from = call_data(call, 4);
    if (!to || !from)
        return sized(COMMAND_CopyTextureRegion, AMOUNT_UNKNOWN, FORM_ANY);
    bool has_buffer = to->Type == D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT ||
                      from->Type == D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT;
    return sized(COMMAND_CopyTextureRegion, bytes_of_texture_copy(from, call_data(call, 5)),
                 (call_data(call, 5) ? FORM_PART : 0) | (has_buffer ? FORM_OTHER : 0));
}

static struct work resolve_of(enum command command, const struct resource *texture,
                              UINT subresource, const D3D12_RECT *rect)
{
    if (!texture)
        return sized(command, AMOUNT_UNKNOWN, FORM_ANY);
    if (!rect)
        return sized(command, bytes_of_subresource(&texture->desc, subresource), 0);
    const D3D12_BOX box = {rect->left, rect->top, 0, rect->right, rect->bottom, 1};
    return sized(command, bytes_of_extent(texture->desc.Format, extent_of_box(&box)), FORM_PART);
}

static struct work transfer_of(struct gpu *gpu, const struct call *call)
{
    const union argument *arguments = call->arguments;
    switch (call->method) {
    case METHOD_CopyBufferRegion:
        return sized(COMMAND_CopyBufferRegion, min_u64(arguments[4].u64, INT64_MAX), 0);
    case METHOD_CopyTextureRegion:
        return texture_copy_of(call);
    case METHOD_CopyResource: {
        struct resource *source = resource_at(gpu, call, 1);
        return sized(COMMAND_CopyResource,
                     source ? bytes_of_resource(&source->desc) : AMOUNT_UNKNOWN,
                     if_buffer(source) ? 0 : FORM_OTHER);
    }
    case METHOD_CopyTiles: {
        const D3D12_TILE_REGION_SIZE *size = call_data(call, 2);
        return sized(COMMAND_CopyTiles,
                     size ? (uint64_t)size->NumTiles * BYTES_PER_TILE : AMOUNT_UNKNOWN, 0);
    }
    case METHOD_ResolveSubresource:
        return resolve_of(COMMAND_ResolveSubresource, resource_at(gpu, call, 0), arguments[1].u32,
                          NULL);
    case METHOD_ResolveSubresourceRegion:
        return resolve_of(COMMAND_ResolveSubresourceRegion, resource_at(gpu, call, 4),
                          arguments[5].u32, call_data(call, 6));
    case METHOD_ClearRenderTargetView:
        return clear_of(COMMAND_ClearRenderTargetView, VIEW_COLOUR, views_find(arguments[0].cpu),
                        call, 2);
    case METHOD_ClearDepthStencilView:
        return clear_of(COMMAND_ClearDepthStencilView, VIEW_DEPTH, views_find(arguments[0].cpu),
                        call, 4);
    case METHOD_ClearUnorderedAccessViewUint:
        return access_clear_of(gpu, COMMAND_ClearUnorderedAccessViewUint, call);
    default:
        return access_clear_of(gpu, COMMAND_ClearUnorderedAccessViewFloat, call);
    }
}

static bool is_depth(const struct resource *texture)
{
    return texture->desc.Flags & D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL;
}

static bool may_use_shaders(struct gpu *gpu, const struct call *call)
{
    struct texture_use uses[2];
    textures_of(gpu, call, uses);
    const struct resource *to = uses[0].texture, *from = uses[1].texture;
    if (!to || !from || uses[0].state == D3D12_RESOURCE_STATE_COPY_DEST)
        return to && from && is_depth(to) != is_depth(from);
    bool is_whole = call->method == METHOD_ResolveSubresource;
    DXGI_FORMAT format = call->arguments[is_whole ? 4 : 7].u32;
    return is_depth(from) || to->desc.Format != format || from->desc.Format != format ||
           (!is_whole && call->arguments[8].u32 != D3D12_RESOLVE_MODE_AVERAGE);
}

struct work work_of(struct gpu *gpu, const struct call *call)
{
    uint32_t x = call->arguments[0].u32, y = call->arguments[1].u32, z = call->arguments[2].u32;
    switch (call->method) {
    case METHOD_DrawInstanced:
        return sized(COMMAND_DrawInstanced, product(x, y, 1), 0);
    case METHOD_DrawIndexedInstanced:
        return sized(COMMAND_DrawIndexedInstanced, product(x, y, 1), 0);
    case METHOD_Dispatch:
        return sized(COMMAND_Dispatch, product(x, y, z), 0);
    case METHOD_DispatchMesh:
        return sized(COMMAND_DispatchMesh, product(x, y, z), 0);
    case METHOD_DispatchRays:
        return sized(COMMAND_DispatchRays, rays_of(call_data(call, 0)), 0);
    case METHOD_DispatchGraph:
        return sized(COMMAND_DispatchGraph, records_of(call_data(call, 0)), 0);
    case METHOD_ExecuteIndirect:
        return indirect_work_of(gpu, call);
    default: {
        struct work work = transfer_of(gpu, call);
        work.may_use_shaders = may_use_shaders(gpu, call);
        return work;
    }
    }
}

static struct resource *resource_in(struct gpu *gpu, const D3D12_TEXTURE_COPY_LOCATION *location)
{
    return location ? gpu->host->resource(gpu, location->pResource) : NULL;
}

struct buffer_copy buffer_copy_of(struct gpu *gpu, const struct call *call)
{
    const union argument *arguments = call->arguments;
    struct buffer_copy copy = {.size = UINT64_MAX};
    if (call->method == METHOD_CopyBufferRegion) {
        copy = (struct buffer_copy){resource_at(gpu, call, 0), resource_at(gpu, call, 2),
                                    arguments[1].u64, arguments[3].u64, arguments[4].u64};
    } else if (call->method == METHOD_CopyResource) {
        copy.target = resource_at(gpu, call, 0);
        copy.source = resource_at(gpu, call, 1);
    } else if (call->method == METHOD_CopyTextureRegion) {
        copy.target = resource_in(gpu, call_data(call, 0));
        copy.source = resource_in(gpu, call_data(call, 4));
    } else if (call->method == METHOD_CopyTiles) {
        bool to_buffer =
            arguments[5].u32 & D3D12_TILE_COPY_FLAG_SWIZZLED_TILED_RESOURCE_TO_LINEAR_BUFFER;
        copy.target = resource_at(gpu, call, to_buffer ? 3 : 0);
    }
    copy.target = if_buffer(copy.target);
    copy.source = if_buffer(copy.source);
    return copy;
}

static struct texture_use copied(struct gpu *gpu, const D3D12_TEXTURE_COPY_LOCATION *location,
                                 D3D12_RESOURCE_STATES state)
{
    return (struct texture_use){resource_in(gpu, location),
                                location ? location->SubresourceIndex : 0, state};
}

void textures_of(struct gpu *gpu, const struct call *call, struct texture_use uses[2])
{
    const UINT all = D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES;
    size_t source = call->method == METHOD_ResolveSubresource ? 2 : 4;
    uses[0] = uses[1] = (struct texture_use){0};
    switch (call->method) {
    case METHOD_CopyResource:
        uses[0] =
            (struct texture_use){resource_at(gpu, call, 0), all, D3D12_RESOURCE_STATE_COPY_DEST};
        uses[1] =
            (struct texture_use){resource_at(gpu, call, 1), all, D3D12_RESOURCE_STATE_COPY_SOURCE};
        break;
    case METHOD_CopyTextureRegion:
        uses[0] = copied(gpu, call_data(call, 0), D3D12_RESOURCE_STATE_COPY_DEST);
        uses[1] = copied(gpu, call_data(call, 4), D3D12_RESOURCE_STATE_COPY_SOURCE);
        break;
    case METHOD_ResolveSubresource:
    case METHOD_ResolveSubresourceRegion:
        uses[0] = (struct texture_use){resource_at(gpu, call, 0), call->arguments[1].u32,
                                       D3D12_RESOURCE_STATE_RESOLVE_DEST};
        uses[1] =
            (struct texture_use){resource_at(gpu, call, source), call->arguments[source + 1].u32,
                                 D3D12_RESOURCE_STATE_RESOLVE_SOURCE};
        break;
    case METHOD_ClearRenderTargetView:
    case METHOD_ClearDepthStencilView:
        uses[0].texture = gpu->host->resource(gpu, views_find(call->arguments[0].cpu).resource);
        uses[0].state = call->method == METHOD_ClearRenderTargetView
                            ? D3D12_RESOURCE_STATE_RENDER_TARGET
                            : D3D12_RESOURCE_STATE_DEPTH_WRITE;
        break;
    case METHOD_ClearUnorderedAccessViewUint:
    case METHOD_ClearUnorderedAccessViewFloat:
        uses[0] = (struct texture_use){resource_at(gpu, call, 2), all,
                                       D3D12_RESOURCE_STATE_UNORDERED_ACCESS};
        break;
    default:
        break;
    }
    for (int i = 0; i < 2; i++)
        if (if_buffer(uses[i].texture))
            uses[i].texture = NULL;
}
