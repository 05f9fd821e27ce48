/* Stacks and modules on Linux. */
#include <dlfcn.h>
#include <link.h>
#include <unwind.h>

#include "base/elf/files.h"
#include "base/text.h"
#include "layer/platform.h"

struct walk {
    void ***slots;
    size_t count, capacity;
};

__attribute__((no_sanitize("address"))) static _Unwind_Reason_Code
visit_frame(struct _Unwind_Context *frame, void *context)
{
    struct walk *walk = context;
    void **slot = (void **)_Unwind_GetCFA(frame) - 1;
    if (slot <= walk->slots[0])
        return _URC_NO_REASON;
    if (walk->count == walk->capacity || slot <= walk->slots[walk->count - 1] || !*slot ||
        (_Unwind_Ptr)*slot != _Unwind_GetIP(frame))
        return _URC_END_OF_STACK;
    walk->slots[walk->count++] = slot;
    return _URC_NO_REASON;
}

/* This is libgcc's unwinder. libunwind stops at the first frame that saves an XMM register, as
 * every hook in the Microsoft convention does, and it would also take over the program's C++
 * exceptions. */
size_t platform_unwind(void **first, void **slots[], size_t capacity)
{
    struct walk walk = {slots, 1, capacity};
    slots[0] = first;
    _Unwind_Backtrace(visit_frame, &walk);
    return walk.count;
}

char *platform_program_path(void)
{
    char *path = realpath("/proc/self/exe", NULL);
    return path ? path : mem_string("");
}

char *platform_module_of(const void *address, uint64_t *offset)
{
    struct dl_find_object found;
    if (_dl_find_object((void *)address, &found) != 0)
        return NULL;
    const struct link_map *module = found.dlfo_link_map;
    *offset = (uintptr_t)address - module->l_addr;
    return *module->l_name ? path_absolute(NULL, module->l_name) : platform_program_path();
}

bool platform_same_module(const void *address, const void *other)
{
    struct dl_find_object first, second;
    return _dl_find_object((void *)address, &first) == 0 &&
           _dl_find_object((void *)other, &second) == 0 &&
           first.dlfo_link_map == second.dlfo_link_map;
}

void platform_pin(const void *address)
{
    Dl_info info;
    if (dladdr(address, &info))
        dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}
