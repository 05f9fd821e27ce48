/* How one predicate is used, as evidence for advice. All zeroes is one that never was. */
#pragma once

#include "analyzer/model/rows.h"

struct traits {
    bool skips_on_zero, skips_on_nonzero;
    const struct stack *query_site; /* NULL if no query is known to feed it */
    uint64_t uses_by_source[SOURCE_COUNT];

    /* From flips.h. A pool's slots have no flips. */
    uint64_t frames, frame_steps, flips;
    bool is_pooled;

    /* Commands that a hint missed for being too close to its query, and at what distances. */
    struct lateness {
        uint64_t commands;
        uint32_t nearest, farthest, needed;
    } late;

    /* Uses whose last write was of 4 bytes. Where the writer is out of sight, the values tell. */
    uint64_t half_written_uses, low_word_zero_uses, valued_uses;
    uint32_t high_word;
    bool high_word_varies;
};

void traits_add_row(struct traits *traits, const struct row *row);

/* Adds the counts and distances that advice quotes. */
void traits_add(struct traits *sum, const struct traits *other);

/* Where most of its values came from. */
enum source traits_source(const struct traits *traits);

/* Whether its low word comes and goes, while the high one stays at something other than 0. */
bool traits_has_stuck_word(const struct traits *traits);
