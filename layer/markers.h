/* Event markers (BeginEvent and its kin). Each nesting of names is stored once and known by a
 * number; 0 is outside any. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The markers that are open on one list, queue or context. All zeroes is none. */
struct marker_stack {
    uint32_t current;
    uint32_t unrecorded; /* open markers past the limits */
};

/* Whether this name is known there already, or there is room to spare. If not, a caller that has a
 * plainer name should push that. */
bool marker_is_affordable(const struct marker_stack *stack, const char *name);

/* Takes over `name`. */
void marker_push(struct marker_stack *stack, char *name);
void marker_pop(struct marker_stack *stack);

/* A list's marker, as seen from where the list is executed. */
uint32_t marker_within(uint32_t outer, uint32_t inner);

void markers_forget(void);
