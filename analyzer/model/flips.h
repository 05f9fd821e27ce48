/* Follows one process's predicates from frame to frame, to tell an object whose result changes from
 * a slot that is handed to another object.
 *
 * A capture does not name objects. But a program that pools its slots still draws its objects in
 * much the same order each frame. So a value has flipped only if it differs both from the slot's
 * last one and from the last one at that place in the order, and the work that it gates is the
 * same. Where the two often disagree, the slots are a pool. */
#pragma once

#include "analyzer/model/rows.h"

/* The uses of one SetPredication, in order. All zeroes is new. */
struct use_order {
    uint64_t frame, turn;  /* the latest frame with a use, and how many such there have been */
    ARRAY(bool) values[2]; /* in the turn before, and in this one */
    uint64_t flips;
    uint64_t handovers; /* a slot's value changed, and that of its place did not */
};

/* All zeroes is new. */
struct slot_history {
    const struct use_order *order; /* of its latest use; NULL before the first */
    uint64_t frame, turn, place, work;
    bool value;
    uint64_t frames, flips;
    uint64_t doubts; /* changes that may have been another object's */
};

/* For each row in turn. Gives whether it is a frame's first use of the slot, and flipped. */
bool flips_follow(struct slot_history *slot, struct use_order *order, const struct row *row);

bool flips_is_pooled(const struct slot_history *slot);
void use_order_free(struct use_order *order);
