#include "backend/formats.h"

#include "base/memory.h"
#include "capture/commands.h"

/* Runs of DXGI_FORMAT values, up to and including `last`. */
static const struct format_run {
    uint8_t last, block_bytes, block_width, block_height;
} format_runs[] = {
    {0, 0, 1, 1},   /* UNKNOWN */
    {4, 16, 1, 1},  /* R32G32B32A32 */
    {8, 12, 1, 1},  /* R32G32B32 */
    {22, 8, 1, 1},  /* R16G16B16A16, R32G32, R32G8X24 */
    {47, 4, 1, 1},  /* R10G10B10A2 to R24G8 */
    {59, 2, 1, 1},  /* R8G8, R16 */
    {65, 1, 1, 1},  /* R8, A8 */
    {66, 1, 8, 1},  /* R1 */
    {67, 4, 1, 1},  /* R9G9B9E5 */
    {69, 4, 2, 1},  /* R8G8_B8G8, G8R8_G8B8 */
    {72, 8, 4, 4},  /* BC1 */
    {78, 16, 4, 4}, /* BC2, BC3 */
    {81, 8, 4, 4},  /* BC4 */
    {84, 16, 4, 4}, /* BC5 */
    {86, 2, 1, 1},  /* B5G6R5, B5G5R5A1 */
    {93, 4, 1, 1},  /* B8G8R8A8 and its kin */
    {99, 16, 4, 4}, /* BC6H, BC7 */
    {114, 0, 1, 1}, /* video formats */
    {115, 2, 1, 1}, /* B4G4R4A4 */
};

static uint64_t halved(uint64_t size, uint32_t times)
{
    return times < 64 ? max_u64(size >> times, 1) : 1;
}

struct extent extent_at_level(struct extent top, uint32_t level)
{
    return (struct extent){halved(top.width, level), halved(top.height, level),
                           halved(top.depth, level)};
}

static uint64_t span(int64_t from, int64_t to)
{
    return to > from ? (uint64_t)(to - from) : 0;
}

struct extent extent_of_box(const void *box)
{
    uint32_t edges[6];
    memcpy(edges, box, sizeof(edges));
    return (struct extent){span(edges[0], edges[3]), span(edges[1], edges[4]),
                           span(edges[2], edges[5])};
}

static struct rows rows_in_runs(const struct format_run *runs, size_t count, uint32_t format,
                                struct extent extent)
{
    for (const struct format_run *run = runs; run < runs + count; run++)
        if (format <= run->last)
            return (struct rows){(extent.height + run->block_height - 1) / run->block_height,
                                 (extent.width + run->block_width - 1) / run->block_width *
                                     run->block_bytes};
    return (struct rows){0};
}

uint64_t bytes_of_extent(uint32_t format, struct extent extent)
{
    if (!rows_in_runs(format_runs, COUNT_OF(format_runs), format, (struct extent){1, 1, 1}).size)
        return AMOUNT_UNKNOWN;
    struct rows rows = rows_in_runs(format_runs, COUNT_OF(format_runs), format, extent);
    return capped_product(capped_product(rows.size, rows.count), extent.depth);
}

struct rows rows_of(uint32_t format, struct extent extent)
{
    enum {
        AYUV = 100,
        NV12 = 103,
        OPAQUE_420 = 106,
        NV11 = 110,
        A8P8 = 114
    };
    static const struct format_run video_runs[] = {
        {101, 4, 1, 1}, /* AYUV, Y410 */
        {102, 8, 1, 1}, /* Y416 */
        {103, 2, 2, 1}, /* NV12 */
        {105, 4, 2, 1}, /* P010, P016 */
        {106, 2, 2, 1}, /* 420_OPAQUE */
        {107, 4, 2, 1}, /* YUY2 */
        {109, 8, 2, 1}, /* Y210, Y216 */
        {110, 4, 4, 1}, /* NV11 */
        {113, 1, 1, 1}, /* AI44, IA44, P8 */
        {114, 2, 1, 1}, /* A8P8 */
    };
    if (format < AYUV || format > A8P8)
        return rows_in_runs(format_runs, COUNT_OF(format_runs), format, extent);
    struct rows rows = rows_in_runs(video_runs, COUNT_OF(video_runs), format, extent);
    if (format >= NV12 && format <= OPAQUE_420)
        rows.count += (rows.count + 1) / 2;
    else if (format == NV11)
        rows.count *= 2;
    return rows;
}

uint64_t bytes_of_levels(uint32_t format, struct extent top, uint32_t first_level, uint32_t levels)
{
    uint64_t total = 0;
    for (uint32_t i = 0; i < levels && i < 32; i++) {
        uint64_t bytes = bytes_of_extent(format, extent_at_level(top, first_level + i));
        if (bytes == AMOUNT_UNKNOWN)
            return AMOUNT_UNKNOWN;
        total = capped_sum(total, bytes);
    }
    return total;
}

uint64_t bytes_times(uint64_t bytes, uint64_t factor)
{
    return bytes == AMOUNT_UNKNOWN ? AMOUNT_UNKNOWN : capped_product(bytes, factor);
}

static uint64_t bytes_in_rectangles(uint64_t view_bytes, struct extent view, const void *rectangles,
                                    uint32_t count)
{
    uint64_t area = view.width * view.height, covered = 0;
    if (!count || !rectangles || !area || view_bytes == AMOUNT_UNKNOWN)
        return view_bytes;
    for (const int32_t *edges = rectangles; count--; edges += 4)
        covered += span(edges[0] > 0 ? edges[0] : 0,
                        edges[2] < (int64_t)view.width ? edges[2] : (int64_t)view.width) *
                   span(edges[1] > 0 ? edges[1] : 0,
                        edges[3] < (int64_t)view.height ? edges[3] : (int64_t)view.height);
    return capped_product(view_bytes / area, covered);
}

struct view_range view_range_of(uint32_t dimension, const void *details)
{
    enum {
        ARRAY_1D = 3,
        ARRAY_2D = 5,
        MULTISAMPLED = 6,
        MULTISAMPLED_ARRAY = 7,
        VOLUME = 8
    };
    uint32_t words[3];
    memcpy(words, details, sizeof(words));
    if (dimension == MULTISAMPLED || dimension == MULTISAMPLED_ARRAY)
        return (struct view_range){0, dimension == MULTISAMPLED ? 1 : words[1]};
    bool layered = dimension == ARRAY_1D || dimension == ARRAY_2D || dimension == VOLUME;
    return (struct view_range){words[0], layered ? words[2] : 1};
}

uint64_t bytes_of_buffer_clear(uint32_t format, uint32_t elements, uint32_t stride,
                               const void *rectangles, uint32_t count)
{
    struct extent row = {elements, 1, 1};
    return bytes_in_rectangles(stride ? row.width * stride : bytes_of_extent(format, row), row,
                               rectangles, count);
}

uint64_t bytes_of_texture_clear(uint32_t format, struct extent top, uint32_t layers,
                                uint32_t samples, struct view_range range, const void *rectangles,
                                uint32_t count)
{
    struct extent extent = extent_at_level(top, range.level);
    extent.depth = min_u64(range.layers, extent.depth * layers);
    return bytes_in_rectangles(bytes_times(bytes_of_extent(format, extent), samples), extent,
                               rectangles, count);
}
