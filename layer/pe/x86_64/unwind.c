/* Walks a 64-bit stack, by the unwind tables that every module has. */
#include <windows.h>

#include "layer/platform.h"

size_t platform_unwind(void **first, void **slots[], size_t capacity)
{
    size_t count = 0;
    slots[count++] = first;
    CONTEXT context;
    RtlCaptureContext(&context);
    while (count < capacity) {
        DWORD64 base, frame, before = context.Rsp;
        void *handler_data;
        RUNTIME_FUNCTION *function = RtlLookupFunctionEntry(context.Rip, &base, NULL);
        if (!function)
            break;
        RtlVirtualUnwind(UNW_FLAG_NHANDLER, base, context.Rip, function, &context, &handler_data,
                         &frame, NULL);
        void **slot = (void **)context.Rsp - 1;
        if (!context.Rip || context.Rsp <= before || (DWORD64)*slot != context.Rip)
            break;
        if (slot > first)
            slots[count++] = slot;
    }
    return count;
}
