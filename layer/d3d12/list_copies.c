/* The predicated commands that runtimes do not gate: copies, resolves and clears. */
#include "backend/d3d12/sizes.h"
#include "backend/formats.h"
#include "layer/d3d12/list.h"

/* One such call, between its hook's start and end. `list` is NULL if it is not ours to handle. */
struct transfer {
    CommandList *self;
    struct list *list;
    void **caller;
    bool predicated;
    struct command_record command;
    struct tracked_resource *target, *source; /* only if they are buffers */
    uint64_t offset, source_offset, size;
};

static struct transfer begin(CommandList *self, enum command command, void **caller)
{
    struct transfer transfer = {self, recording_list_of(self), caller,
                                .command = {.command = command, .unit = UNIT_BYTES}};
    transfer.predicated = transfer.list && recording_is_predicated(transfer.list->recording);
    if (transfer.predicated) {
        transfer.command.site = site_at(caller);
        transfer.command.marker = transfer.list->markers.current;
    }
    return transfer;
}

static struct tracked_resource *buffer_of(const struct transfer *transfer, ID3D12Resource *object)
{
    struct tracked_resource *resource =
        transfer->list ? resource_of(transfer->list->device, object) : NULL;
    return resource && resource_is_buffer(&resource->base) ? resource : NULL;
}

static CommandList *list_to_prime(const struct transfer *transfer, ID3D12Resource *texture)
{
    return transfer->predicated
               ? recording_prime(transfer->list->recording,
                                 (struct resource *)resource_of(transfer->list->device, texture))
               : NULL;
}

static void prime(const struct transfer *transfer, ID3D12Resource *texture, UINT subresource,
                  D3D12_RESOURCE_STATES state)
{
    D3D12_RESOURCE_BARRIER barrier = d3d12_transition_of(texture, state, state);
    barrier.Transition.Subresource = subresource;
    CommandList *list = list_to_prime(transfer, texture);
    if (list)
        REAL(list)->ResourceBarrier(list, 1, &barrier);
}

/* Gives the list to make the call on, or NULL. */
static CommandList *route(const struct transfer *transfer)
{
    struct list *list = transfer->list;
    if (!list)
        return transfer->self;
    struct resource *target = (struct resource *)transfer->target,
                    *source = (struct resource *)transfer->source;
    recording_before_copy(list->recording, target, source);
    CommandList *real = recording_command(list->recording, &transfer->command, NULL);
    note_copy(&list->validation, command_table[transfer->command.command].name, transfer->target,
              transfer->offset, transfer->size, transfer->source, transfer->caller);
    if (target) {
        recording_after_copy(list->recording, target, transfer->offset, source,
                             transfer->source_offset, transfer->size);
    }
    return real;
}

static void STDMETHODCALLTYPE copy_buffer(CommandList *self, ID3D12Resource *target, UINT64 offset,
                                          ID3D12Resource *source, UINT64 source_offset, UINT64 size)
{
    struct transfer transfer = begin(self, COMMAND_CopyBufferRegion, CALLER);
    transfer.target = buffer_of(&transfer, target);
    transfer.source = buffer_of(&transfer, source);
    transfer.offset = offset;
    transfer.source_offset = source_offset;
    transfer.command.amount = transfer.size = size;
    if ((self = route(&transfer)))
        REAL(self)->CopyBufferRegion(self, target, offset, source, source_offset, size);
}

static void STDMETHODCALLTYPE copy_resource(CommandList *self, ID3D12Resource *target,
                                            ID3D12Resource *source)
{
    struct transfer transfer = begin(self, COMMAND_CopyResource, CALLER);
    D3D12_RESOURCE_DESC desc = d3d12_desc(source);
    transfer.target = buffer_of(&transfer, target);
    transfer.source = buffer_of(&transfer, source);
    transfer.command.amount = transfer.size = bytes_of_resource(&desc);
    prime(&transfer, target, D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES,
          D3D12_RESOURCE_STATE_COPY_DEST);
    prime(&transfer, source, D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES,
          D3D12_RESOURCE_STATE_COPY_SOURCE);
    if ((self = route(&transfer)))
        REAL(self)->CopyResource(self, target, source);
}

static void STDMETHODCALLTYPE
copy_texture(CommandList *self, const D3D12_TEXTURE_COPY_LOCATION *target, UINT x, UINT y, UINT z,
             const D3D12_TEXTURE_COPY_LOCATION *source, const D3D12_BOX *box)
{
    struct transfer transfer = begin(self, COMMAND_CopyTextureRegion, CALLER);
    transfer.target = buffer_of(&transfer, target->pResource);
    transfer.source = buffer_of(&transfer, source->pResource);
    transfer.size = UINT64_MAX;
    if (transfer.predicated)
        transfer.command.amount = bytes_of_texture_copy(source, box);
    prime(&transfer, target->pResource, target->SubresourceIndex, D3D12_RESOURCE_STATE_COPY_DEST);
    prime(&transfer, source->pResource, source->SubresourceIndex, D3D12_RESOURCE_STATE_COPY_SOURCE);
    if ((self = route(&transfer)))
        REAL(self)->CopyTextureRegion(self, target, x, y, z, source, box);
}

static void STDMETHODCALLTYPE copy_tiles(CommandList *self, ID3D12Resource *tiled,
                                         const D3D12_TILED_RESOURCE_COORDINATE *start,
                                         const D3D12_TILE_REGION_SIZE *size, ID3D12Resource *buffer,
                                         UINT64 offset, D3D12_TILE_COPY_FLAGS flags)
{
    struct transfer transfer = begin(self, COMMAND_CopyTiles, CALLER);
    transfer.target = buffer_of(
        &transfer,
        flags & D3D12_TILE_COPY_FLAG_SWIZZLED_TILED_RESOURCE_TO_LINEAR_BUFFER ? buffer : tiled);
    transfer.size = UINT64_MAX;
    transfer.command.amount = size ? (uint64_t)size->NumTiles * BYTES_PER_TILE : AMOUNT_UNKNOWN;
    if ((self = route(&transfer)))
        REAL(self)->CopyTiles(self, tiled, start, size, buffer, offset, flags);
}

static void STDMETHODCALLTYPE resolve(CommandList *self, ID3D12Resource *target, UINT subresource,
                                      ID3D12Resource *source, UINT source_subresource,
                                      DXGI_FORMAT format)
{
    struct transfer transfer = begin(self, COMMAND_ResolveSubresource, CALLER);
    D3D12_RESOURCE_DESC desc = d3d12_desc(target);
    transfer.command.amount = bytes_of_subresource(&desc, subresource);
    prime(&transfer, target, subresource, D3D12_RESOURCE_STATE_RESOLVE_DEST);
    prime(&transfer, source, source_subresource, D3D12_RESOURCE_STATE_RESOLVE_SOURCE);
    if ((self = route(&transfer)))
        REAL(self)->ResolveSubresource(self, target, subresource, source, source_subresource,
                                       format);
}

static CommandList *route_target_clear(struct transfer transfer, enum view_kind kind,
                                       D3D12_CPU_DESCRIPTOR_HANDLE handle, UINT rect_count,
                                       const D3D12_RECT *rects)
{
    if (transfer.predicated) {
        struct view view = views_find(handle);
        transfer.command.amount = bytes_of_clear(kind, &view, rect_count, rects);
        CommandList *list = list_to_prime(&transfer, view.resource);
        if (list)
            REAL(list)->OMSetRenderTargets(list, kind == VIEW_COLOUR, &handle, FALSE,
                                           kind == VIEW_DEPTH ? &handle : NULL);
    }
    return route(&transfer);
}

static void STDMETHODCALLTYPE clear_colour(CommandList *self, D3D12_CPU_DESCRIPTOR_HANDLE handle,
                                           const FLOAT colour[4], UINT rect_count,
                                           const D3D12_RECT *rects)
{
    if ((self = route_target_clear(begin(self, COMMAND_ClearRenderTargetView, CALLER), VIEW_COLOUR,
                                   handle, rect_count, rects)))
        REAL(self)->ClearRenderTargetView(self, handle, colour, rect_count, rects);
}

static void STDMETHODCALLTYPE clear_depth(CommandList *self, D3D12_CPU_DESCRIPTOR_HANDLE handle,
                                          D3D12_CLEAR_FLAGS flags, FLOAT depth, UINT8 stencil,
                                          UINT rect_count, const D3D12_RECT *rects)
{
    if ((self = route_target_clear(begin(self, COMMAND_ClearDepthStencilView, CALLER), VIEW_DEPTH,
                                   handle, rect_count, rects)))
        REAL(self)->ClearDepthStencilView(self, handle, flags, depth, stencil, rect_count, rects);
}

static CommandList *route_access_clear(struct transfer transfer, D3D12_CPU_DESCRIPTOR_HANDLE handle,
                                       ID3D12Resource *resource, UINT rect_count,
                                       const D3D12_RECT *rects)
{
    if (transfer.list)
        note_access_clear(&transfer.list->validation, command_table[transfer.command.command].name,
                          buffer_of(&transfer, resource), transfer.caller);
    if (transfer.predicated) {
        struct view view = views_find(handle);
        transfer.command.amount = view.resource == resource
                                      ? bytes_of_clear(VIEW_ACCESS, &view, rect_count, rects)
                                      : AMOUNT_UNKNOWN;
        CommandList *list = list_to_prime(&transfer, resource);
        if (list)
            REAL(list)->ResourceBarrier(
                list, 1,
                &(D3D12_RESOURCE_BARRIER){.Type = D3D12_RESOURCE_BARRIER_TYPE_UAV,
                                          .UAV = {resource}});
    }
    return route(&transfer);
}

static void STDMETHODCALLTYPE clear_uint(CommandList *self, D3D12_GPU_DESCRIPTOR_HANDLE gpu,
                                         D3D12_CPU_DESCRIPTOR_HANDLE cpu, ID3D12Resource *resource,
                                         const UINT values[4], UINT rect_count,
                                         const D3D12_RECT *rects)
{
    if ((self = route_access_clear(begin(self, COMMAND_ClearUnorderedAccessViewUint, CALLER), cpu,
                                   resource, rect_count, rects)))
        REAL(self)->ClearUnorderedAccessViewUint(self, gpu, cpu, resource, values, rect_count,
                                                 rects);
}

static void STDMETHODCALLTYPE clear_float(CommandList *self, D3D12_GPU_DESCRIPTOR_HANDLE gpu,
                                          D3D12_CPU_DESCRIPTOR_HANDLE cpu, ID3D12Resource *resource,
                                          const float values[4], UINT rect_count,
                                          const D3D12_RECT *rects)
{
    if ((self = route_access_clear(begin(self, COMMAND_ClearUnorderedAccessViewFloat, CALLER), cpu,
                                   resource, rect_count, rects)))
        REAL(self)->ClearUnorderedAccessViewFloat(self, gpu, cpu, resource, values, rect_count,
                                                  rects);
}

static const struct hook hooks[] = {
    LIST_HOOK(CopyBufferRegion, copy_buffer),
    LIST_HOOK(CopyResource, copy_resource),
    LIST_HOOK(CopyTextureRegion, copy_texture),
    LIST_HOOK(CopyTiles, copy_tiles),
    LIST_HOOK(ResolveSubresource, resolve),
    LIST_HOOK(ClearRenderTargetView, clear_colour),
    LIST_HOOK(ClearDepthStencilView, clear_depth),
    LIST_HOOK(ClearUnorderedAccessViewUint, clear_uint),
    LIST_HOOK(ClearUnorderedAccessViewFloat, clear_float),
};

const struct hook_set list_copy_hooks = {hooks, COUNT_OF(hooks)};
