/* Walks several stacks outwards together, to find where their callers part. */
#pragma once

#include "capture/diagnostic.h"

struct ascent {
    const struct stack *stack;
    size_t start, at; /* depths; `at` is past the end once the stack has run out */
    uint64_t group;
    const void *owner;
};

/* Where it is, or NULL. */
static inline const struct place *ascent_place(const struct ascent *ascent)
{
    return ascent->at < ascent->stack->count ? &ascent->stack->items[ascent->at] : NULL;
}

/* Calls `visit` once for each value of `group`, with its ascents in their order. */
void ascents_each_group(struct ascent *ascents, size_t count,
                        void (*visit)(void *context, struct ascent **group, size_t count),
                        void *context);

/* Moves all outwards until two are at different places. Gives false if they never are. */
bool ascents_part(struct ascent **ascents, size_t count);
