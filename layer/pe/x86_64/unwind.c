/* Walks a 64-bit stack, by the unwind tables that every module has. */
#include <windows.h>

#include "layer/platform.h"

/* UNWIND_INFO's fourth byte has the number of the frame's register, or 0 if there is none. */
static enum frame_base base_of(DWORD64 module, const RUNTIME_FUNCTION *function)
{
    enum {
        RBP = 5
    };
    while (function->UnwindData & 1) /* it shares another entry's */
        function = (const RUNTIME_FUNCTION *)(module + function->UnwindData - 1);
    unsigned number = ((const uint8_t *)(module + function->UnwindData))[3] & 0xf;
    return number == 0 ? BASE_SP : number == RBP ? BASE_FP : BASE_OTHER;
}

/* Moves the context to its caller's, and gives the rule that does the same. */
static struct frame_rule step(CONTEXT *context)
{
    const struct frame frame = {context->Rsp, context->Rbp};
    KNONVOLATILE_CONTEXT_POINTERS saved = {0};
    DWORD64 module, establisher;
    void *handler_data;
    RUNTIME_FUNCTION *function = RtlLookupFunctionEntry(context->Rip, &module, NULL);
    if (!function)
        return (struct frame_rule){0};
    RtlVirtualUnwind(UNW_FLAG_NHANDLER, module, context->Rip, function, context, &handler_data,
                     &establisher, &saved);
    if (!context->Rip || context->Rsp <= frame.sp || ((DWORD64 *)context->Rsp)[-1] != context->Rip)
        return (struct frame_rule){0};

    enum frame_base base = base_of(module, function);
    const DWORD64 *saved_rbp = saved.IntegerContext[5];
    int64_t offset = (int64_t)(context->Rsp - (base == BASE_SP ? frame.sp : frame.fp));
    int64_t fp_offset = saved_rbp ? (int64_t)((DWORD64)saved_rbp - context->Rsp) : 0;
    if (offset != (int32_t)offset || fp_offset != (int16_t)fp_offset)
        base = BASE_OTHER;
    return (struct frame_rule){(int32_t)offset, (int16_t)fp_offset, base,
                               saved_rbp ? SAVED_BY_SP : SAVED_NOWHERE};
}

size_t platform_unwind(struct frame frame, struct unwound frames[], size_t capacity)
{
    CONTEXT context;
    RtlCaptureContext(&context);
    while (context.Rsp < frame.sp && step(&context).base != BASE_NONE)
        continue;
    size_t count = 0;
    frames[count++] = (struct unwound){frame_return_address(&frame)};
    if (context.Rsp != frame.sp)
        return count;
    while (count < capacity && (frames[count - 1].rule = step(&context)).base != BASE_NONE)
        frames[count++] = (struct unwound){(const void *)context.Rip};
    return count;
}
