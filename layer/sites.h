/* Call sites: the program's stack at a call, stored once and known by a number. */
#pragma once

#include <stdint.h>

#include "capture/diagnostic.h"

/* Where the current function's return address lies. Use it only in the hook itself. */
#define CALLER ((void **)__builtin_dwarf_cfa() - 1)

/* A stack seen before costs a few look-ups and takes no lock. */
uint32_t site_at(void **caller);

/* Puts a site in the journal, if it is not there yet. Most never need to be. */
void site_publish(uint32_t id);

/* The site as MODULE+OFFSET frames, for when there is no writer to look up symbols. */
void site_describe(uint32_t id, struct stack *stack);

void sites_forget_published(void);
