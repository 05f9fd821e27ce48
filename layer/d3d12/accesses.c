#include "layer/d3d12/accesses.h"

#include "base/memory.h"
#include "d3dkit/d3d12_newer.h"

static uint32_t spelt_out(uint32_t bits)
{
    return bits == BARRIER_ACCESS_COMMON ? ~BARRIER_ACCESS_NONE : bits & ~BARRIER_ACCESS_NONE;
}

static bool is_read_only(uint32_t bits)
{
    return bits != BARRIER_ACCESS_NONE && !(spelt_out(bits) & BARRIER_ACCESS_WRITES);
}

static enum access_fault check_allowed(const struct buffer_access *access, uint32_t wanted)
{
    if (access->in_split_barrier)
        return ACCESS_IN_SPLIT_BARRIER;
    return spelt_out(access->allowed) & wanted ? ACCESS_FINE : ACCESS_NOT_ALLOWED;
}

enum access_fault access_read(const struct buffer_access *access, uint32_t reader, uint64_t offset,
                              uint64_t size)
{
    enum access_fault fault = check_allowed(access, reader);
    bool overlaps = max_u64(offset, access->written.start) <
                    min_u64(capped_sum(offset, size), access->written.end);
    if (fault == ACCESS_FINE && overlaps && !(access->visible_to & reader))
        return ACCESS_WRITE_UNFINISHED;
    return fault;
}

enum access_fault access_write(struct buffer_access *access, uint32_t writer, uint64_t offset,
                               uint64_t size)
{
    struct byte_range range = {offset, capped_sum(offset, size)}, last = access->written;
    if (access->writer == writer && !access->visible_to && range.start <= last.end &&
        last.start <= range.end)
        range = (struct byte_range){min_u64(range.start, last.start), max_u64(range.end, last.end)};
    access->writer = writer;
    access->visible_to = 0;
    access->written = range;
    return check_allowed(access, writer);
}

static enum access_fault check_barrier(const struct buffer_access *access, enum barrier_part part,
                                       uint32_t before)
{
    if (access->in_split_barrier)
        return part == BARRIER_END ? ACCESS_FINE : ACCESS_IN_SPLIT_BARRIER;
    /* NO_ACCESS may say that what was written is no longer needed. */
    bool finishes_write = before == BARRIER_ACCESS_NONE || spelt_out(before) & access->writer;
    return access->writer && !access->visible_to && !finishes_write ? ACCESS_WRITE_UNFINISHED
                                                                    : ACCESS_FINE;
}

enum access_fault access_buffer_barrier(struct buffer_access *access, enum barrier_part part,
                                        uint32_t before, uint32_t after)
{
    enum access_fault fault = check_barrier(access, part, before);
    /* Several barriers may each make one write visible to another reader. */
    bool only_adds_readers = is_read_only(access->allowed) && is_read_only(after) &&
                             !(spelt_out(before) & access->allowed);
    *access = (struct buffer_access){.allowed = only_adds_readers ? access->allowed | after : after,
                                     .in_split_barrier = part == BARRIER_BEGIN};
    return fault;
}

void access_global_barrier(struct buffer_access *access, uint32_t before, uint32_t after)
{
    if (spelt_out(before) & (access->writer | access->visible_to))
        access->visible_to |= spelt_out(after);
    if (access->allowed == BARRIER_ACCESS_COMMON || after == BARRIER_ACCESS_COMMON)
        access->allowed = BARRIER_ACCESS_COMMON;
    else if (after != BARRIER_ACCESS_NONE)
        access->allowed = spelt_out(access->allowed) | after;
}
