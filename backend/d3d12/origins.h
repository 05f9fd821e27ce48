/* Follows values from queries, the CPU and shaders to the predicates that read them, in the order
 * of delivery. It decides no outcome: it serves the advice, and charges each query's time once. */
#pragma once

#include "backend/d3d12/gpu.h"

struct resource;
struct query_heap;

/* Where a 64-bit value came from. There is one for each query, and for each slot of a buffer. */
struct origin {
    uint32_t query_ns; /* until a predicate has been charged with it */
    uint32_t site;     /* of the EndQuery */
    uint32_t query;    /* a hash of its heap and index */
    enum source source;
    struct frame_stamp ended; /* of the submission with the EndQuery */

    /* If all that the query counted was skipped, by the value that it gave last time: a hash of
     * where that predicate is, and the site of the draw. */
    uint32_t skipped_by, skipped_site;
};

/* 8 bytes of a buffer. Words are as in unwritten.h. */
struct slot {
    struct origin origin;
    uint32_t shader_passes;         /* the buffer's, when it was written */
    bool is_read_back;              /* it has been copied for the CPU since */
    uint8_t words_alone;            /* written by themselves, at any time */
    uint8_t words_ever, words_last; /* written: at any time, and for its latest value */
    bool is_read;                   /* as a predicate, since then */
    bool was_zero;                  /* when it was */
};

/* A buffer's slots, as far as queries and predicates have reached. All zeroes is a new buffer's. */
struct origins {
    struct slot *items;
    size_t count, capacity;
    uint32_t shader_passes;  /* barriers after which a shader may have written any of it */
    uint64_t unfollowed_end; /* of the writes that lay past the slots */
};

/* Results in a buffer of predicates that were overwritten before they gated anything. */
struct unused_queries {
    uint32_t count;
    uint64_t ns;
};

/* When a list that sets it is recorded, on any thread. */
void origins_expect_predicate(struct resource *buffer, uint64_t offset);

void origins_resolve(struct resource *target, uint64_t offset, struct query_heap *heap,
                     uint32_t first, uint32_t count, struct unused_queries *unused);

/* `source` is NULL for a texture. */
void origins_copy(struct resource *target, uint64_t offset, struct resource *source,
                  uint64_t source_offset, uint64_t size, struct unused_queries *unused);

void origins_note_shaders(struct resource *buffer);

/* For a predicate that gates something. `value` is NULL if it could not be read. */
struct origin origin_take(struct resource *buffer, uint64_t offset, const uint64_t *value);

/* Whether its latest write was of one word, while the other was never written, or is an old value
 * that is not 0. */
bool origin_is_half_written(const struct resource *buffer, uint64_t offset, uint64_t value);
