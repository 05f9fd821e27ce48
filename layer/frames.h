/* Stack frames, and the rules that lead from one to its caller's. A platform's unwinder finds the
 * rules, and the cache of call sites follows them again without it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A function's stack pointer and frame pointer as they were just before a call that it makes. */
struct frame {
    uintptr_t sp, fp;
};

/* How a frame gives its caller's stack pointer. */
enum frame_base {
    BASE_NONE,   /* it has no caller that we can find */
    BASE_SP,     /* sp + offset: a frame of fixed size */
    BASE_FP,     /* fp + offset, as alloca or an aligned stack needs */
    BASE_STORED, /* the word at fp + offset */
    BASE_OTHER,  /* from a register that only the unwinder has */
};

/* Where it keeps its caller's frame pointer. */
enum saved_fp {
    SAVED_NOWHERE, /* it leaves the register alone */
    SAVED_BY_SP,   /* at the caller's sp + fp_offset */
    SAVED_BY_FP,   /* at its own fp + fp_offset */
};

/* A return address has the same rule on every stack. */
struct frame_rule {
    int32_t offset;
    int16_t fp_offset;
    uint8_t base, saved_fp;
};

/* Other functions' frames are out of bounds to a sanitizer. */
#define READS_STACK __attribute__((no_sanitize("address", "thread")))

/* A rule that is wrong may lead to any byte. */
typedef uintptr_t stack_word __attribute__((aligned(1), may_alias));

READS_STACK static inline const void *frame_return_address(const struct frame *frame)
{
    return (const void *)((const stack_word *)frame->sp)[-1];
}

READS_STACK static inline bool frame_read(const struct frame *frame, uintptr_t limit, uintptr_t at,
                                          uintptr_t *word)
{
    if (at < frame->sp || at > limit - sizeof(*word))
        return false;
    *word = *(const stack_word *)at;
    return true;
}

/* Turns a frame into its caller's, or gives false and leaves it alone. All that it reads, and the
 * new return address, lie between the frame and `limit`. */
READS_STACK static inline bool frame_leave(struct frame *frame, struct frame_rule rule,
                                           uintptr_t limit)
{
    struct frame caller = {frame->sp + rule.offset, frame->fp};
    if (__builtin_expect(rule.base != BASE_SP, false)) {
        caller.sp = frame->fp + rule.offset;
        if (rule.base != BASE_FP &&
            !(rule.base == BASE_STORED && frame_read(frame, limit, caller.sp, &caller.sp)))
            return false;
    }
    if (caller.sp <= frame->sp || caller.sp > limit)
        return false;
    if (rule.saved_fp != SAVED_NOWHERE) {
        uintptr_t from = rule.saved_fp == SAVED_BY_SP ? caller.sp : frame->fp;
        if (!frame_read(frame, limit, from + rule.fp_offset, &caller.fp))
            return false;
    }
    *frame = caller;
    return true;
}

enum {
    LONGEST_CALL = 7
};

/* That many bytes before the address must be readable. */
static inline bool follows_call(const uint8_t *address)
{
    for (int length = 2; length <= LONGEST_CALL; length++)
        if (address[-length] == 0xff && (address[1 - length] & 0x38) == 0x10) /* call r/m */
            return true;
    return address[-5] == 0xe8; /* call rel32 */
}

/* What an unwinder says of one frame. */
struct unwound {
    const void *return_address;
    struct frame_rule rule; /* leads to the next; the last one's means nothing */
};
