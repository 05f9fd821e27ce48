/* Finds our state for one of the runtime's objects. The map is in shards, so threads that work on
 * different objects rarely meet. */
#pragma once

#include "base/ref.h"

/* Part of the key, so that a program that passes the wrong kind of object finds nothing. */
enum tracked_kind {
    TRACKED_DEVICE,
    TRACKED_RECORDER, /* a command list or a device context */
    TRACKED_QUEUE,
    TRACKED_RESOURCE,
    TRACKED_QUERIES, /* a query or a query heap */
    TRACKED_OTHER,
    TRACKED_FENCE,
    TRACKED_VIEW_HEAP,
    TRACKED_MEMORY,
    TRACKED_PIPELINE,
};

/* Gives NULL for an object that is not tracked. The state lives at least as long as its object. */
void *registry_find(const void *object, enum tracked_kind kind);

/* Gives the state that the object has now: an earlier one if another thread got there first. */
void *registry_add(const void *object, enum tracked_kind kind, void *state);
void registry_remove(const void *object, enum tracked_kind kind);
