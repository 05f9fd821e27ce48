/* The bytes that Direct3D 10's and 11's copies, updates, clears and resolves write, or
 * AMOUNT_UNKNOWN. Resources and views may be of either version, or NULL. */
#pragma once

#include "backend/formats.h"
#include "d3dkit/d3d11.h"

uint64_t bytes_of_whole(void *resource);

/* `box` is a D3D11_BOX, or NULL for all of the subresource. */
uint64_t bytes_of_region(void *resource, UINT subresource, const void *box);
uint64_t bytes_of_view(void *object, const RECT *rects, UINT rect_count);
uint64_t bytes_of_mips(void *object);

/* A region as the program's memory has it. All zeroes if it is not inside the resource. */
struct layout {
    struct rows rows;
    uint64_t slices;
};

struct layout layout_of_region(void *resource, UINT subresource, const D3D11_BOX *box);

bool is_constant_buffer(void *resource);
