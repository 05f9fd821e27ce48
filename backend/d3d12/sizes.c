#include "backend/d3d12/sizes.h"

#include "backend/formats.h"
#include "base/memory.h"
#include "capture/commands.h"

static bool is_volume(const D3D12_RESOURCE_DESC *desc)
{
    return desc->Dimension == D3D12_RESOURCE_DIMENSION_TEXTURE3D;
}

static struct extent top_extent(const D3D12_RESOURCE_DESC *desc)
{
    return (struct extent){desc->Width, desc->Height, is_volume(desc) ? desc->DepthOrArraySize : 1};
}

uint64_t bytes_of_resource(const D3D12_RESOURCE_DESC *desc)
{
    if (desc->Dimension == D3D12_RESOURCE_DIMENSION_BUFFER)
        return desc->Width;
    uint64_t layers = is_volume(desc) ? 1 : desc->DepthOrArraySize;
    return bytes_times(bytes_of_levels(desc->Format, top_extent(desc), 0, desc->MipLevels),
                       layers * desc->SampleDesc.Count);
}

uint64_t bytes_of_subresource(const D3D12_RESOURCE_DESC *desc, UINT subresource)
{
    return bytes_of_levels(desc->Format, top_extent(desc),
                           (uint32_t)(subresource % max_u64(desc->MipLevels, 1)), 1);
}

uint64_t bytes_of_texture_copy(const D3D12_TEXTURE_COPY_LOCATION *source, const D3D12_BOX *box)
{
    if (source->Type == D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT) {
        const D3D12_SUBRESOURCE_FOOTPRINT *footprint = &source->PlacedFootprint.Footprint;
        return bytes_of_extent(
            footprint->Format,
            box ? extent_of_box(box)
                : (struct extent){footprint->Width, footprint->Height, footprint->Depth});
    }
    D3D12_RESOURCE_DESC desc = d3d12_desc(source->pResource);
    return box ? bytes_of_extent(desc.Format, extent_of_box(box))
               : bytes_of_subresource(&desc, source->SubresourceIndex);
}

uint64_t bytes_of_clear(enum view_kind kind, const struct view *view, UINT rect_count,
                        const D3D12_RECT *rects)
{
    if (!view->resource)
        return AMOUNT_UNKNOWN;
    D3D12_RESOURCE_DESC desc = d3d12_desc(view->resource);
    if (desc.Dimension == D3D12_RESOURCE_DIMENSION_BUFFER)
        return kind == VIEW_ACCESS && view->has_desc
                   ? bytes_of_buffer_clear(view->access.Format, view->access.Buffer.NumElements,
                                           view->access.Buffer.StructureByteStride, rects,
                                           rect_count)
                   : AMOUNT_UNKNOWN;

    struct view_range range = {0, UINT32_MAX};
    if (view->has_desc && kind == VIEW_DEPTH)
        range = view_range_of(view->depth.ViewDimension + 1, &view->depth.Texture2DArray);
    else if (view->has_desc && kind == VIEW_COLOUR)
        range = view_range_of(view->colour.ViewDimension, &view->colour.Texture2DArray);
    else if (view->has_desc)
        range = view_range_of(view->access.ViewDimension, &view->access.Texture2DArray);
    return bytes_of_texture_clear(desc.Format, top_extent(&desc),
                                  is_volume(&desc) ? 1 : desc.DepthOrArraySize,
                                  desc.SampleDesc.Count, range, rects, rect_count);
}
