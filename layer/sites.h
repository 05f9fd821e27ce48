/* Call sites: the program's stack at a call, stored once and known by a number. */
#pragma once

#include <stdint.h>

#include "capture/diagnostic.h"
#include "layer/frames.h"

/* A function that takes its frame's address starts by pushing its caller's frame pointer. On 64-bit
 * Windows that address is not where it went, so it only serves to keep the read behind the push. */
READS_STACK static inline uintptr_t pushed_frame_pointer(const uintptr_t *sp, void *frame_address)
{
    __asm__("" : "+r"(sp) : "r"(frame_address));
    return sp[-2];
}

/* The frame that called the current function. Use it only in the hook itself. */
#define CALLER \
    (&(const struct frame){ \
        (uintptr_t)__builtin_dwarf_cfa(), \
        pushed_frame_pointer(__builtin_dwarf_cfa(), __builtin_frame_address(0))})

/* A stack seen before costs a few look-ups and takes no lock. */
uint32_t site_at(const struct frame *caller);

/* Puts a site in the journal, if it is not there yet. Most never need to be. */
void site_publish(uint32_t id);

/* The site as MODULE+OFFSET frames, for when there is no writer to look up symbols. */
void site_describe(uint32_t id, struct stack *stack);

void sites_forget_published(void);
