/* Walks a 32-bit stack: by a module's call frame information where it has that, and otherwise by
 * frame pointers. A function with neither, as MSVC's /Oy makes them, hides its caller or ends the
 * walk. We do not search the stack past it, since that finds calls that returned long ago. */
#include "layer/pe/x86/eh_frame.h"
#include "layer/platform.h"

static bool is_readable_code(const uint8_t *address)
{
    const DWORD readable = PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE | PAGE_EXECUTE_WRITECOPY;
    MEMORY_BASIC_INFORMATION region;
    return VirtualQuery(address, &region, sizeof(region)) && region.State == MEM_COMMIT &&
           region.Protect & readable && !(region.Protect & PAGE_GUARD);
}

/* In a function that keeps no frame pointer, ebp may hold anything. */
static bool follow_frame_pointer(struct frame *frame, struct frame_rule *rule, uintptr_t limit)
{
    struct frame caller = *frame;
    *rule = (struct frame_rule){2 * sizeof(void *), 0, BASE_FP, SAVED_BY_FP};
    if (!frame_leave(&caller, *rule, limit))
        return false;
    const uint8_t *address = frame_return_address(&caller);
    if (!is_readable_code(address - LONGEST_CALL) || !is_readable_code(address) ||
        !follows_call(address))
        return false;
    *frame = caller;
    return true;
}

static bool step(struct frame *frame, struct frame_rule *rule, uintptr_t limit)
{
    const void *address = frame_return_address(frame);
    struct module *module = module_at(address);
    return (module && eh_frame_rule(module, address, rule) && frame_leave(frame, *rule, limit)) ||
           follow_frame_pointer(frame, rule, limit);
}

size_t platform_unwind(struct frame frame, struct unwound frames[], size_t capacity)
{
    const uintptr_t limit = platform_stack_limit(frame.sp);
    size_t count = 0;
    do
        frames[count++] = (struct unwound){frame_return_address(&frame)};
    while (count < capacity && step(&frame, &frames[count - 1].rule, limit) &&
           frame_return_address(&frame));
    return count;
}
