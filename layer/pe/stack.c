/* What the two word sizes share in walking a stack. */
#include <windows.h>

#include "layer/platform.h"

/* It is part of the layer, or of ntdll.dll. */
void platform_load_unwinder(void)
{
}

uintptr_t platform_stack_limit(uintptr_t sp)
{
    NT_TIB *thread;
    /* GCC 12 takes MinGW's NtCurrentTeb for a read through a null pointer. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Warray-bounds"
    thread = (NT_TIB *)NtCurrentTeb();
#pragma GCC diagnostic pop
    if (sp > (uintptr_t)thread->StackLimit && sp <= (uintptr_t)thread->StackBase)
        return (uintptr_t)thread->StackBase;
    /* A coroutine's stack need not be the one that the thread knows of. */
    MEMORY_BASIC_INFORMATION stack = {0};
    VirtualQuery((const char *)sp - 1, &stack, sizeof(stack));
    return (uintptr_t)stack.BaseAddress + stack.RegionSize;
}

bool platform_leave_far_frame(struct frame *frame, struct frame_rule rule, uintptr_t *limit)
{
    return false;
}
