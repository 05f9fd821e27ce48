/* Tells a predicate that is wrong because its result is a frame old from one that stays wrong.
 *
 * Few frames are audited, but every frame's values are in the log. If an object has just come into
 * sight, or gone out of it, the query of that same frame sees so, and the predicate changes as soon
 * as that result is used. So a use that was wrong is followed into the next frames: by its slot,
 * and where slots take turns or are pooled, by its place in the order of its SetPredication's uses.
 */
#pragma once

#include "analyzer/model/traits.h"

enum pattern {
    PATTERN_UNKNOWN,
    PATTERN_BRIEF,
    PATTERN_LASTING,
    PATTERNS
};

/* What came after one use. A turn is a frame in which its SetPredication was used. */
struct sequel {
    uint64_t turn;
    enum expected expected;
    uint8_t patience; /* the later uses of its slot that may still have an older result */
    uint8_t slot_uses, place_turns;
    uint8_t period; /* the turns until the slot's next use, or 0 */
    bool slot_changed, place_changed;
};

/* One use of a predicate. */
struct use_key {
    uint64_t slot, place, turn;
};

/* All zeroes is new. */
struct staleness {
    struct map counters, followed;
    ARRAY(struct turn_counter) counts;
    ARRAY(struct sequel) sequels;
};

/* For the first row of every region, in order. `setter` tells calls of SetPredication apart. */
struct use_key staleness_note_use(struct staleness *staleness, uint64_t setter,
                                  const struct row *row);

/* Starts to follow the use that was just noted. Gives its index in `sequels`. */
size_t staleness_follow(struct staleness *staleness, struct use_key use, const struct row *row);

/* Once all rows are in. */
enum pattern sequel_pattern(const struct sequel *sequel, const struct traits *traits);
void staleness_free(struct staleness *staleness);
