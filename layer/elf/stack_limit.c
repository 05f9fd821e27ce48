/* How far up a stack may be read. A rule can be wrong: its code may have been replaced, or have
 * moved the stack pointer behind the compiler's back. A thread's own stack has known ends. A
 * coroutine's has none, so the kernel is asked about each page that a walk goes on to. */
#include <errno.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "layer/platform.h"

enum {
    PAGE = 4096,
    LARGEST_FRAME = 1 << 20,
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

uintptr_t platform_stack_limit(uintptr_t sp)
{
    uintptr_t end = end_of_own_stack(sp);
    return end ? end : (sp + PAGE - 1) / PAGE * PAGE;
}

/* The kernel reads the new mask before it finds that the request means nothing. */
static bool is_readable(uintptr_t address)
{
    int error = errno;
    bool readable =
        syscall(SYS_rt_sigprocmask, -1L, address, 0L, sizeof(uint64_t)) != 0 && errno == EINVAL;
    errno = error;
    return readable;
}

bool platform_raise_stack_limit(uintptr_t sp, uintptr_t *limit)
{
    if (end_of_own_stack(sp) || *limit - sp > LARGEST_FRAME || !is_readable(*limit))
        return false;
    *limit += PAGE;
    return true;
}
