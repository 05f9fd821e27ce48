#include "backend/d3d11/sizes.h"

#include "backend/formats.h"
#include "base/memory.h"
#include "capture/commands.h"

/* A buffer is a row of bytes. */
struct shape {
    DXGI_FORMAT format;
    struct extent top;
    UINT levels, layers, samples;
    UINT stride; /* of a structured buffer */
    bool is_buffer;
};

static struct shape shape_of(void *object)
{
    ID3D11Resource *resource = d3d11_as(object, &IID_ID3D11Resource);
    D3D11_RESOURCE_DIMENSION dimension = D3D11_RESOURCE_DIMENSION_UNKNOWN;
    if (resource)
        ID3D11Resource_GetType(resource, &dimension);
    if (dimension == D3D11_RESOURCE_DIMENSION_BUFFER) {
        D3D11_BUFFER_DESC desc;
        ID3D11Buffer_GetDesc((ID3D11Buffer *)resource, &desc);
        return (struct shape){
            DXGI_FORMAT_R8_UINT, {desc.ByteWidth, 1, 1}, 1, 1, 1, desc.StructureByteStride, true};
    }
    if (dimension == D3D11_RESOURCE_DIMENSION_TEXTURE1D) {
        D3D11_TEXTURE1D_DESC desc;
        ID3D11Texture1D_GetDesc((ID3D11Texture1D *)resource, &desc);
        return (struct shape){desc.Format, {desc.Width, 1, 1}, desc.MipLevels, desc.ArraySize, 1};
    }
    if (dimension == D3D11_RESOURCE_DIMENSION_TEXTURE2D) {
        D3D11_TEXTURE2D_DESC desc;
        ID3D11Texture2D_GetDesc((ID3D11Texture2D *)resource, &desc);
        return (struct shape){desc.Format,
                              {desc.Width, desc.Height, 1},
                              desc.MipLevels,
                              desc.ArraySize,
                              desc.SampleDesc.Count};
    }
    if (dimension == D3D11_RESOURCE_DIMENSION_TEXTURE3D) {
        D3D11_TEXTURE3D_DESC desc;
        ID3D11Texture3D_GetDesc((ID3D11Texture3D *)resource, &desc);
        return (struct shape){
            desc.Format, {desc.Width, desc.Height, desc.Depth}, desc.MipLevels, 1, 1};
    }
    return (struct shape){DXGI_FORMAT_UNKNOWN, .levels = 1};
}

static struct extent extent_of(const struct shape *shape, UINT subresource)
{
    return extent_at_level(shape->top, (uint32_t)(subresource % max_u64(shape->levels, 1)));
}

uint64_t bytes_of_whole(void *resource)
{
    struct shape shape = shape_of(resource);
    return bytes_times(bytes_of_levels(shape.format, shape.top, 0, shape.levels),
                       (uint64_t)shape.layers * shape.samples);
}

uint64_t bytes_of_region(void *resource, UINT subresource, const void *box)
{
    struct shape shape = shape_of(resource);
    return bytes_times(
        bytes_of_extent(shape.format, box ? extent_of_box(box) : extent_of(&shape, subresource)),
        shape.samples);
}

struct layout layout_of_region(void *resource, UINT subresource, const D3D11_BOX *box)
{
    struct shape shape = shape_of(resource);
    struct extent whole = extent_of(&shape, subresource), extent = box ? extent_of_box(box) : whole;
    struct rows all = rows_of(shape.format, whole);
    /* In rows and bytes, since a box may take in the padding of a small mip's one block. */
    struct rows end = box ? rows_of(shape.format, (struct extent){box->right, box->bottom}) : all;
    if (subresource >= (uint64_t)shape.levels * shape.layers || end.count > all.count ||
        end.size > all.size || (box && box->back > whole.depth))
        return (struct layout){0};
    return (struct layout){rows_of(shape.format, extent), extent.depth};
}

bool is_constant_buffer(void *resource)
{
    ID3D11Buffer *buffer = d3d11_as(resource, &IID_ID3D11Buffer);
    D3D11_BUFFER_DESC desc = {0};
    if (buffer)
        ID3D11Buffer_GetDesc(buffer, &desc);
    return desc.BindFlags & D3D11_BIND_CONSTANT_BUFFER;
}

static struct shape shape_behind(ID3D11View *view)
{
    ID3D11Resource *resource;
    ID3D11View_GetResource(view, &resource);
    struct shape shape = shape_of(resource);
    d3d11_release(resource);
    return shape;
}

/* All three kinds that can be cleared, in the layout of the largest. */
static bool describe_view(ID3D11View *view, D3D11_UNORDERED_ACCESS_VIEW_DESC *desc)
{
    _Static_assert(sizeof(D3D11_RENDER_TARGET_VIEW_DESC) == sizeof(*desc), "the layouts differ");
    D3D11_DEPTH_STENCIL_VIEW_DESC depth;
    if (d3d11_as(view, &IID_ID3D11RenderTargetView)) {
        ID3D11RenderTargetView_GetDesc((ID3D11RenderTargetView *)view, (void *)desc);
    } else if (d3d11_as(view, &IID_ID3D11DepthStencilView)) {
        ID3D11DepthStencilView_GetDesc((ID3D11DepthStencilView *)view, &depth);
        desc->ViewDimension = (D3D11_UAV_DIMENSION)(depth.ViewDimension + 1);
        memcpy(&desc->Texture2DArray, &depth.Texture2DArray, sizeof(depth.Texture2DArray));
    } else if (d3d11_as(view, &IID_ID3D11UnorderedAccessView)) {
        ID3D11UnorderedAccessView_GetDesc((ID3D11UnorderedAccessView *)view, desc);
    } else {
        return false;
    }
    return true;
}

uint64_t bytes_of_view(void *object, const RECT *rects, UINT rect_count)
{
    ID3D11View *view = d3d11_as(object, &IID_ID3D11View);
    D3D11_UNORDERED_ACCESS_VIEW_DESC desc = {0};
    if (!view || !describe_view(view, &desc))
        return AMOUNT_UNKNOWN;
    struct shape shape = shape_behind(view);
    if (shape.is_buffer)
        return bytes_of_buffer_clear(desc.Format, desc.Buffer.NumElements, shape.stride, rects,
                                     rect_count);
    struct view_range range = view_range_of(desc.ViewDimension, &desc.Texture2DArray);
    return bytes_of_texture_clear(shape.format, shape.top, shape.layers, shape.samples, range,
                                  rects, rect_count);
}

uint64_t bytes_of_mips(void *object)
{
    ID3D11ShaderResourceView *view = d3d11_as(object, &IID_ID3D11ShaderResourceView);
    if (!view)
        return AMOUNT_UNKNOWN;
    D3D11_SHADER_RESOURCE_VIEW_DESC desc;
    ID3D11ShaderResourceView_GetDesc(view, &desc);
    struct shape shape = shape_behind((ID3D11View *)view);
    /* Every kind with mips begins as Texture2DArray does. */
    const D3D11_TEX2D_ARRAY_SRV *range = &desc.Texture2DArray;
    UINT levels = (UINT)min_u64(range->MipLevels, shape.levels - range->MostDetailedMip);
    uint64_t layers = 1;
    if (desc.ViewDimension == D3D11_SRV_DIMENSION_TEXTURE1DARRAY ||
        desc.ViewDimension == D3D11_SRV_DIMENSION_TEXTURE2DARRAY)
        layers = range->ArraySize;
    else if (desc.ViewDimension >= D3D11_SRV_DIMENSION_TEXTURECUBE)
        layers = (uint64_t)6 * (desc.ViewDimension == D3D11_SRV_DIMENSION_TEXTURECUBE
                                    ? 1
                                    : desc.TextureCubeArray.NumCubes);
    return bytes_times(bytes_of_levels(shape.format, shape.top, range->MostDetailedMip + 1,
                                       levels ? levels - 1 : 0),
                       layers);
}
