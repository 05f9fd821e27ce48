/* The objects that a rig releases in the end. All zeroes is none. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct kept {
    void **objects;
    size_t count;
};

/* Gives false for NULL, or if there is no memory. */
bool kept_add(struct kept *kept, void *object);

/* Newest first. */
void kept_release(struct kept *kept, void (*release)(void *object));
