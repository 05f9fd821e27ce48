/* How far up a stack may be read. A rule can be wrong: its code may have been replaced, or have
 * moved the stack pointer behind the compiler's back. A thread's own stack has known ends. A
 * coroutine's has none, so the kernel is asked about each page that a walk reads. */
#include <errno.h>
#include <linux/futex.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "layer/platform.h"

enum {
    PAGE = 4096,
    FIRST_STACK_ROOM = 64 << 20 /* the kernel keeps twice that free for the first thread's */
};

/* Gives 0 if `sp` is on no stack that we know of. */
static uintptr_t end_of_own_stack(uintptr_t sp)
{
    extern void *first_stack_end __asm__("__libc_stack_end");
    static _Thread_local struct {
        void *start;
        size_t size;
        bool is_known;
    } own;
    if ((uintptr_t)first_stack_end - sp < FIRST_STACK_ROOM)
        return (uintptr_t)first_stack_end;
    pthread_attr_t attributes;
    if (!own.is_known && gettid() != getpid() &&
        pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstack(&attributes, &own.start, &own.size);
        pthread_attr_destroy(&attributes);
    }
    own.is_known = true;
    return sp - (uintptr_t)own.start < own.size ? (uintptr_t)own.start + own.size : 0;
}

static uintptr_t end_of_page(uintptr_t address)
{
    return (address | (PAGE - 1)) + 1;
}

uintptr_t platform_stack_limit(uintptr_t sp)
{
    uintptr_t end = end_of_own_stack(sp);
    return end ? end : end_of_page(sp - 1);
}

/* `known` is the end of a page that can be read, and becomes that of this one. The request wakes
 * and moves no thread, so the kernel only reads the word. */
static bool is_readable(uintptr_t address, uintptr_t *known)
{
    if (address % sizeof(uintptr_t))
        return false;
    if (end_of_page(address) == *known)
        return true;
    int error = errno;
    bool readable =
        syscall(SYS_futex, address, FUTEX_CMP_REQUEUE_PRIVATE, 0L, 0L, address, 0L) >= 0 ||
        errno == EAGAIN;
    errno = error;
    *known = readable ? end_of_page(address) : *known;
    return readable;
}

READS_STACK bool platform_leave_far_frame(struct frame *frame, struct frame_rule rule,
                                          uintptr_t *limit)
{
    uintptr_t sp = (rule.base == BASE_SP ? frame->sp : frame->fp) + rule.offset, known = *limit;
    if (end_of_own_stack(frame->sp) || rule.base == BASE_OTHER ||
        (rule.base == BASE_STORED &&
         !(is_readable(sp, &known) && frame_read(frame, UINTPTR_MAX, sp, &sp))))
        return false;
    uintptr_t saved_fp = (rule.saved_fp == SAVED_BY_SP ? sp : frame->fp) + rule.fp_offset;
    if ((rule.saved_fp != SAVED_NOWHERE && !is_readable(saved_fp, &known)) ||
        !is_readable(sp - sizeof(sp), &known) || !frame_leave(frame, rule, UINTPTR_MAX))
        return false;
    *limit = known;
    return true;
}
