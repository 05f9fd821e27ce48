/* How many bytes a piece of a texture holds. */
#pragma once

#include <stdint.h>

struct extent {
    uint64_t width, height, depth;
};

/* The extent of a mip level. Only volume textures have a depth above 1. */
struct extent extent_at_level(struct extent top, uint32_t level);

/* The extent of a box given as left, top, front, right, bottom, back. */
struct extent extent_of_box(const void *box);

/* The size of a texture with `levels` mips from `first_level` on. `format` is a DXGI_FORMAT;
 * one that is not known gives AMOUNT_UNKNOWN, as do sums and products with it. */
uint64_t bytes_of_levels(uint32_t format, struct extent top, uint32_t first_level, uint32_t levels);
uint64_t bytes_of_extent(uint32_t format, struct extent extent);
uint64_t bytes_times(uint64_t bytes, uint64_t factor);

/* One depth slice in memory: its rows of texels or blocks, and the bytes in each. A video format's
 * planes follow one another. All zeroes for a format that is not known. */
struct rows {
    uint64_t count, size;
};

struct rows rows_of(uint32_t format, struct extent extent);

struct view_range {
    uint32_t level, layers;
};

/* What a texture view covers. `dimension` is numbered as for render-target views, which is one more
 * than for depth-stencil views, and `details` is the union in its description. Every version of
 * Direct3D, and every kind of view that can be cleared, lays that union out alike. */
struct view_range view_range_of(uint32_t dimension, const void *details);

/* What a clear writes: the part of its view that the rectangles (left, top, right, bottom) cover,
 * or all of it if there are none. `stride` is 0 unless the buffer is structured. */
uint64_t bytes_of_buffer_clear(uint32_t format, uint32_t elements, uint32_t stride,
                               const void *rectangles, uint32_t count);
uint64_t bytes_of_texture_clear(uint32_t format, struct extent top, uint32_t layers,
                                uint32_t samples, struct view_range range, const void *rectangles,
                                uint32_t count);

enum {
    BYTES_PER_TILE = 65536
};
