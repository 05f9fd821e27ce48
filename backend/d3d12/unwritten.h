/* A committed buffer starts as zeroes, but see buffers_start_dirty. We never write to the program's
 * buffer to put that right. We follow which bytes nothing can have written, and read a predicate
 * there as zero. In any doubt the bytes count as written. Thread-safe. */
#pragma once

#include "backend/d3d12/gpu.h"

struct resource;

struct written_range {
    uint64_t start, end;
};

/* All zeroes is a buffer that is not followed. */
struct unwritten {
    atomic_bool is_followed;
    atomic_bool is_exposed;     /* the program has its address, or a view that can write to it */
    uint64_t shader_executions; /* of the device, when the buffer was made */
    ARRAY(struct written_range) written;
};

enum {
    LOW_WORD = 1,
    HIGH_WORD = 2
};

/* For a committed buffer that has just been made, without CREATE_NOT_ZEROED. */
void resource_starts_zeroed(struct resource *buffer, struct gpu *gpu, D3D12_HEAP_FLAGS flags);

/* For each copy and resolve, in the order in which they go to the runtime. */
void unwritten_note_write(struct resource *buffer, uint64_t offset, uint64_t size);

/* Which halves of a predicate are unwritten, if that many lists of shaders have come before. */
unsigned unwritten_words(struct resource *buffer, const struct gpu *gpu, uint64_t offset,
                         uint64_t shader_executions);
void unwritten_free(struct unwritten *unwritten);
