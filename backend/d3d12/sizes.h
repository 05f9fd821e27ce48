/* The bytes that Direct3D 12's copies, clears and resolves write, or AMOUNT_UNKNOWN. */
#pragma once

#include "backend/d3d12/views.h"

uint64_t bytes_of_resource(const D3D12_RESOURCE_DESC *desc);
uint64_t bytes_of_subresource(const D3D12_RESOURCE_DESC *desc, UINT subresource);
uint64_t bytes_of_texture_copy(const D3D12_TEXTURE_COPY_LOCATION *source, const D3D12_BOX *box);

enum view_kind {
    VIEW_COLOUR,
    VIEW_DEPTH,
    VIEW_ACCESS
};

uint64_t bytes_of_clear(enum view_kind kind, const struct view *view, UINT rect_count,
                        const D3D12_RECT *rects);
