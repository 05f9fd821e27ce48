/* What enhanced barriers allow a buffer within one ExecuteCommandLists. Pure functions, with
 * D3D12_BARRIER_ACCESS as plain numbers.
 *
 * Such a buffer has no state and is never promoted: it may be read and written at once, at
 * different bytes. So a use is wrong only if the last barrier on the buffer left that use out, or
 * if it reads bytes whose write no barrier has made visible to it. */
#pragma once

#include "layer/d3d12/states.h"

/* All zeroes is how every buffer starts a submission. */
struct buffer_access {
    uint32_t allowed; /* the last AccessAfter; COMMON allows all */
    bool in_split_barrier;

    /* The last write since a barrier named the buffer. `writer` is 0 if there is none. */
    uint32_t writer, visible_to;
    struct byte_range written;
};

enum access_fault {
    ACCESS_FINE,
    ACCESS_IN_SPLIT_BARRIER,
    ACCESS_NOT_ALLOWED,
    ACCESS_WRITE_UNFINISHED,
};

/* `size` is 0 if the bytes are not known. */
enum access_fault access_read(const struct buffer_access *access, uint32_t reader, uint64_t offset,
                              uint64_t size);
enum access_fault access_write(struct buffer_access *access, uint32_t writer, uint64_t offset,
                               uint64_t size);

enum access_fault access_buffer_barrier(struct buffer_access *access, enum barrier_part part,
                                        uint32_t before, uint32_t after);

/* A global barrier may be meant for other resources, so it only ever allows more. */
void access_global_barrier(struct buffer_access *access, uint32_t before, uint32_t after);
