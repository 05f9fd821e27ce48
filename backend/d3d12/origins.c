#include "backend/d3d12/objects.h"

enum {
    MAX_SLOTS = 1 << 18, /* values further into a buffer are not followed */
    BOTH_WORDS = LOW_WORD | HIGH_WORD
};

void origins_expect_predicate(struct resource *buffer, uint64_t offset)
{
    uint64_t end = buffer->predicates_end;
    while (end < offset + 8 &&
           !atomic_compare_exchange_weak(&buffer->predicates_end, &end, offset + 8))
        continue;
}

static void reach(struct resource *buffer, uint64_t end)
{
    struct origins *origins = &buffer->origins;
    for (uint64_t count = min_u64(end / 8 + (end % 8 != 0), MAX_SLOTS); origins->count < count;) {
        bool may_be_written = origins->count * 8 < origins->unfollowed_end;
        ARRAY_ADD(origins)->words_ever = may_be_written ? BOTH_WORDS : 0;
    }
}

static void write_slot(struct resource *buffer, uint64_t index, struct origin origin,
                       unsigned words, struct unused_queries *unused)
{
    if (index >= buffer->origins.count)
        return;
    struct slot *slot = &buffer->origins.items[index];
    if (!slot->is_read && !slot->is_read_back &&
        slot->shader_passes == buffer->origins.shader_passes && slot->origin.query_ns &&
        buffer->predicates_end && (words & LOW_WORD)) {
        unused->count++;
        unused->ns += slot->origin.query_ns;
    }
    /* To clear the high word of a value is not to make another. */
    if (words & LOW_WORD || slot->is_read)
        slot->origin = origin;
    slot->words_last = slot->is_read || words == BOTH_WORDS ? words : slot->words_last | words;
    slot->words_ever |= words;
    slot->words_alone |= words == BOTH_WORDS ? 0 : words;
    slot->shader_passes = buffer->origins.shader_passes;
    slot->is_read = slot->is_read_back = false;
}

/* A query's cost travels with one copy of its value, so that it is counted once. A copy that is
 * only on its way to the CPU does not get it. */
static struct origin pass_on(struct origin *from, const struct resource *to)
{
    struct origin origin = *from;
    bool with_cost = !to || to->heap_type != D3D12_HEAP_TYPE_READBACK || to->predicates_end;
    *(with_cost ? &from->query_ns : &origin.query_ns) = 0;
    return origin;
}

void origins_resolve(struct resource *target, uint64_t offset, struct query_heap *heap,
                     uint32_t first, uint32_t count, struct unused_queries *unused)
{
    bool is_occlusion = heap->desc.Type == D3D12_QUERY_HEAP_TYPE_OCCLUSION;
    bool is_stream = heap->desc.Type == D3D12_QUERY_HEAP_TYPE_SO_STATISTICS;
    if (!is_occlusion && !is_stream)
        return;
    uint64_t slots = is_stream ? (uint64_t)2 * count : count;
    reach(target, offset + slots * 8);
    for (uint64_t i = 0; i < slots; i++)
        write_slot(target, offset / 8 + i,
                   is_stream ? (struct origin){.source = SOURCE_STREAM_OUTPUT}
                             : pass_on(&heap->origins[first + i], target),
                   BOTH_WORDS, unused);
}

/* Who can have written bytes that no copy or resolve is known to have. */
static enum source other_writer(const struct resource *buffer)
{
    if (buffer->heap_type == D3D12_HEAP_TYPE_UPLOAD)
        return SOURCE_CPU;
    return buffer->desc.Flags & D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS ? SOURCE_SHADER
                                                                           : SOURCE_UNKNOWN;
}

/* A shader may have changed a query's result, or only its neighbours. */
static struct origin origin_at(struct resource *buffer, uint64_t offset, const struct resource *to)
{
    struct slot *slot =
        offset / 8 < buffer->origins.count ? &buffer->origins.items[offset / 8] : NULL;
    if (!slot || !slot->words_last) {
        bool is_unfollowed = offset / 8 >= MAX_SLOTS && buffer->gpu_writes;
        return (struct origin){.source = is_unfollowed ? SOURCE_UNKNOWN : other_writer(buffer)};
    }
    struct origin origin = pass_on(&slot->origin, to);
    slot->is_read_back |= to && to->heap_type == D3D12_HEAP_TYPE_READBACK;
    if (slot->shader_passes != buffer->origins.shader_passes)
        origin.source = origin.source == SOURCE_OCCLUSION ? SOURCE_UNKNOWN : SOURCE_SHADER;
    return origin;
}

void origins_note_shaders(struct resource *buffer)
{
    buffer->origins.shader_passes++;
}

void origins_copy(struct resource *target, uint64_t offset, struct resource *source,
                  uint64_t source_offset, uint64_t size, struct unused_queries *unused)
{
    uint64_t end = min_u64(capped_sum(offset, size), target->desc.Width);
    uint64_t followed = source ? (uint64_t)source->origins.count * 8 : 0;
    uint64_t carried = followed > source_offset ? offset + followed - source_offset : 0;
    reach(target, min_u64(end, max_u64(carried, target->predicates_end)));
    uint64_t slots_end = (uint64_t)target->origins.count * 8;
    if (end > slots_end)
        target->origins.unfollowed_end = max_u64(target->origins.unfollowed_end, end);
    for (uint64_t at = offset; at < min_u64(end, slots_end); at = at / 8 * 8 + 8) {
        unsigned words = (at % 8 < 4 ? LOW_WORD : 0) | (end > at / 8 * 8 + 4 ? HIGH_WORD : 0);
        write_slot(target, at / 8,
                   source ? origin_at(source, source_offset + at - offset, target)
                          : (struct origin){0},
                   words, unused);
    }
}

struct origin origin_take(struct resource *buffer, uint64_t offset, const uint64_t *value)
{
    if (offset / 8 < buffer->origins.count && value) {
        struct slot *slot = &buffer->origins.items[offset / 8];
        /* It has changed with no copy or resolve, so something else writes it now. */
        if (slot->is_read && slot->was_zero != !*value)
            *slot = (struct slot){.words_ever = BOTH_WORDS};
        slot->is_read = true;
        slot->was_zero = !*value;
    }
    return origin_at(buffer, offset, NULL);
}

bool origin_is_half_written(const struct resource *buffer, uint64_t offset, uint64_t value)
{
    if (offset / 8 >= buffer->origins.count)
        return false;
    const struct slot *slot = &buffer->origins.items[offset / 8];
    if ((slot->words_last != LOW_WORD && slot->words_last != HIGH_WORD) ||
        slot->words_alone == BOTH_WORDS || slot->shader_passes != buffer->origins.shader_passes)
        return false;
    return (uint32_t)(slot->words_last == LOW_WORD ? value >> 32 : value) ||
           (slot->words_ever != BOTH_WORDS && other_writer(buffer) == SOURCE_UNKNOWN);
}
