/* A thread-safe reference count, to be the first member of what it counts. */
#pragma once

#include <stdatomic.h>

struct ref {
    atomic_uint count;
    void (*destroy)(void *object);
};

static inline void ref_init(struct ref *ref, void (*destroy)(void *object))
{
    atomic_init(&ref->count, 1);
    ref->destroy = destroy;
}

/* Both take NULL. */
void *ref_take(void *object);
void ref_drop(void *object);
