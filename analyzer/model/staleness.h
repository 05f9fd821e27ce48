/* Tells a predicate that is wrong because its result is old from one that stays wrong.
 *
 * Few frames are audited, but every frame's values are in the log. If an object has just come into
 * sight, or gone out of it, the query of that same frame sees so, and the predicate changes as soon
 * as that result is used. So a use that was wrong is followed until then: by its slot, and by its
 * place in the order of its SetPredication's uses for as long as that order looks steady. */
#pragma once

#include "analyzer/model/profile.h"

enum pattern {
    PATTERN_UNKNOWN,
    PATTERN_BRIEF,
    PATTERN_LASTING,
    PATTERNS
};

/* One use of a predicate. A turn is a frame in which its SetPredication was called. */
struct use_key {
    size_t order, place;
    uint64_t slot, turn;
};

/* What came after one use. */
struct sequel {
    struct use_key use;
    uint64_t frame, work;
    enum expected expected;
    int age;       /* of its result, in frames; or -1 */
    uint8_t turns; /* that stand in for an age that is not known */
    enum pattern by_slot, by_place;
    bool has_lost_place;
};

/* All zeroes is new. */
struct staleness {
    struct map order_indices, slot_uses, slot_values;
    ARRAY(struct setter_order) orders;
    ARRAY(struct sequel) sequels;
};

/* For the first row of every region, in order. `setter` tells calls of SetPredication apart. */
struct use_key staleness_note_use(struct staleness *staleness, uint64_t setter,
                                  const struct row *row);

/* Starts to follow a use, before another of its process is noted. `row` is an audited one of its
 * region. Gives its index in `sequels`. */
size_t staleness_follow(struct staleness *staleness, struct use_key use, const struct row *row);

/* Once all rows are in. */
void staleness_close(struct staleness *staleness);
enum pattern sequel_pattern(const struct sequel *sequel, const struct group *predicate);
void staleness_free(struct staleness *staleness);
