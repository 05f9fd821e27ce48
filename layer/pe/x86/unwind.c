/* Walks a 32-bit stack: by a module's call frame information where it has that, and otherwise by
 * frame pointers. A function with neither, as MSVC's /Oy makes them, hides its caller or ends the
 * walk. We do not search the stack past it, since that finds calls that returned long ago. */
#include "layer/pe/x86/eh_frame.h"
#include "layer/platform.h"

enum {
    LONGEST_CALL = 7
};

static bool is_readable_code(const uint8_t *address)
{
    const DWORD readable = PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE | PAGE_EXECUTE_WRITECOPY;
    MEMORY_BASIC_INFORMATION region;
    return VirtualQuery(address, &region, sizeof(region)) && region.State == MEM_COMMIT &&
           region.Protect & readable && !(region.Protect & PAGE_GUARD);
}

static bool follows_call(const uint8_t *address)
{
    if (!is_readable_code(address - LONGEST_CALL) || !is_readable_code(address))
        return false;
    for (int length = 2; length <= LONGEST_CALL; length++)
        if (address[-length] == 0xff && (address[1 - length] & 0x38) == 0x10) /* call r/m32 */
            return true;
    return address[-5] == 0xe8; /* call rel32 */
}

/* In a function that keeps no frame pointer, ebp may hold anything. */
static bool follow_frame_pointer(struct frame *frame, uintptr_t limit)
{
    const uintptr_t *record = (const uintptr_t *)frame->ebp;
    if (frame->ebp < frame->esp || frame->ebp > limit - 2 * sizeof(*record) ||
        frame->ebp % sizeof(*record) || !follows_call((const uint8_t *)record[1]))
        return false;
    *frame = (struct frame){(uintptr_t)(record + 2), record[0]};
    return true;
}

size_t platform_unwind(void **first, void **slots[], size_t capacity)
{
    size_t count = 0;
    slots[count++] = first;

    /* The layer is built with frame pointers, so the hook's leads to the program's. */
    void **record = __builtin_frame_address(0);
    while (record + 1 < first && (void **)*record > record)
        record = *record;
    struct frame frame = {(uintptr_t)(first + 1), record + 1 == first ? (uintptr_t)*record : 0};

    /* A fiber's or a coroutine's stack need not be the one that the thread knows of. */
    MEMORY_BASIC_INFORMATION stack = {0};
    VirtualQuery(first, &stack, sizeof(stack));
    uintptr_t limit = (uintptr_t)stack.BaseAddress + stack.RegionSize;
    while (count < capacity && frame.esp < limit) {
        void **last = slots[count - 1];
        struct module *module = module_at(*last);
        if (!(module && eh_frame_step(module, *last, &frame, limit)) &&
            !follow_frame_pointer(&frame, limit))
            break;
        void **slot = (void **)frame.esp - 1;
        if (slot <= last || frame.esp > limit || !*slot)
            break;
        slots[count++] = slot;
    }
    return count;
}
