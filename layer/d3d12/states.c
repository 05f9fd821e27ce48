#include "layer/d3d12/states.h"

#include <stdio.h>

#include "base/memory.h"
#include "d3dkit/d3d12_newer.h"

enum {
    COMMON = 0,
    UNORDERED_ACCESS = 0x8,
    ALL_READS = 0xac3,
    READ_ONLY = ALL_READS | 0x20 | 0x2000
};

static bool is_read_only(uint32_t bits)
{
    return (bits & ~(uint32_t)READ_ONLY) == 0;
}

bool state_use(struct buffer_state *state, uint32_t wanted)
{
    if (state->in_split_barrier)
        return false;
    if (state->bits == COMMON || (state->promoted && is_read_only(state->bits | wanted))) {
        state->bits |= wanted;
        state->promoted = true;
    }
    return (state->bits & wanted) == wanted;
}

bool state_presume_shader_write(struct buffer_state *state)
{
    if (state->bits != COMMON || state->in_split_barrier)
        return false;
    *state = (struct buffer_state){UNORDERED_ACCESS, .promoted = true, .presumed = true};
    return true;
}

bool state_is_explicit(const struct buffer_state *state)
{
    return state->in_split_barrier || (state->bits != COMMON && !state->promoted);
}

static bool may_be_in(const struct buffer_state *state, uint32_t bits)
{
    /* Shaders and the input assembler promote too, and we do not see them. */
    bool unseen_reads =
        state->promoted && is_read_only(bits) && (bits & state->bits) == state->bits;
    return state->bits == bits || state->bits == COMMON || state->presumed || unseen_reads;
}

bool state_transition(struct buffer_state *state, enum barrier_part part, uint32_t before,
                      uint32_t after)
{
    bool right = state->in_split_barrier ? part == BARRIER_END && state->bits == before
                                         : may_be_in(state, before);
    *state = (struct buffer_state){part == BARRIER_BEGIN ? before : after,
                                   .in_split_barrier = part == BARRIER_BEGIN};
    return right;
}

static struct state_name name_bits(uint32_t bits, const char *const *names, size_t count)
{
    struct state_name name = {"COMMON"};
    if (bits >> count) {
        snprintf(name.text, sizeof(name.text), "0x%x", bits);
        return name;
    }
    for (size_t bit = 0, used = 0; bit < count; bit++)
        if (bits >> bit & 1)
            used += (size_t)snprintf(name.text + used, sizeof(name.text) - used, "%s%s",
                                     used ? "|" : "", names[bit]);
    return name;
}

struct state_name state_name(uint32_t bits)
{
    static const char *const names[] = {
        "VERTEX_AND_CONSTANT_BUFFER",
        "INDEX_BUFFER",
        "RENDER_TARGET",
        "UNORDERED_ACCESS",
        "DEPTH_WRITE",
        "DEPTH_READ",
        "NON_PIXEL_SHADER_RESOURCE",
        "PIXEL_SHADER_RESOURCE",
        "STREAM_OUT",
        "PREDICATION",
        "COPY_DEST",
        "COPY_SOURCE",
        "RESOLVE_DEST",
        "RESOLVE_SOURCE",
    };
    return bits == ALL_READS ? (struct state_name){"GENERIC_READ"}
                             : name_bits(bits, names, COUNT_OF(names));
}

struct state_name access_name(uint32_t bits)
{
    static const char *const names[] = {
        "VERTEX_BUFFER",    "CONSTANT_BUFFER",     "INDEX_BUFFER",       "RENDER_TARGET",
        "UNORDERED_ACCESS", "DEPTH_STENCIL_WRITE", "DEPTH_STENCIL_READ", "SHADER_RESOURCE",
        "STREAM_OUTPUT",    "PREDICATION",         "COPY_DEST",          "COPY_SOURCE",
        "RESOLVE_DEST",     "RESOLVE_SOURCE",
    };
    return bits == BARRIER_ACCESS_NONE ? (struct state_name){"NO_ACCESS"}
                                       : name_bits(bits, names, COUNT_OF(names));
}

void written_add(struct written *written, uint64_t offset, uint64_t size)
{
    uint64_t end = capped_sum(offset, size);
    struct byte_range *range = written->ranges, *last = range + COUNT_OF(written->ranges) - 1;
    while (range < last && range->end && (offset > range->end || end < range->start))
        range++;
    if (size)
        *range = (struct byte_range){range->end ? min_u64(range->start, offset) : offset,
                                     max_u64(range->end, end)};
}

bool written_overlaps(const struct written *written, uint64_t offset, uint64_t size)
{
    for (size_t i = 0; i < COUNT_OF(written->ranges); i++)
        if (offset < written->ranges[i].end && offset + size > written->ranges[i].start)
            return true;
    return false;
}
