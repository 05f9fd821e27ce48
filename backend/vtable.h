/* Hooks COM methods by changing slots of the runtime's own vtable, in place. Objects keep their
 * identity and their vtable pointer, which vkd3d and wined3d assert on, and every method that is
 * not hooked is forwarded for free.
 *
 * Others hook them too. One that came first is part of the runtime, as far as we can tell. One that
 * comes later changes a slot, or gives the object a copy of the vtable, and calls on to our hook.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct hook {
    size_t slot;
    void *function;
};

#define SLOT_OF(interface, method) (offsetof(interface##Vtbl, method) / sizeof(void *))

/* The assignment is never made. It has the compiler check the hook's type. */
#define HOOK(interface, method, function) \
    { \
        SLOT_OF(interface, method) + 0 * sizeof(((interface##Vtbl *)0)->method = (function)), \
            (void *)(function) \
    }

#define SLOTS_OF(interface) (sizeof(interface##Vtbl) / sizeof(void *))

/* The methods as the runtime has them: REAL(list)->Close(list). */
#define REAL(object) ((__typeof__((object)->lpVtbl))vtable_original(object))

/* The same, for a method that our headers lack, with the type of its hook. */
#define REAL_SLOT(object, slot, hook) \
    ((__typeof__(&(hook)))((void *const *)vtable_original(object))[slot])

struct hook_set {
    const struct hook *hooks;
    size_t count;
};

/* `slot_count` is how long the object's vtable is known to be; hooks past it are left out.
 * Each kind of vtable has a first hook of its own. Patching one again puts back only hooks that
 * have been undone, and a copy of a patched one is left as it is. */
void vtable_patch(void *object, size_t slot_count, const struct hook_set *sets, size_t set_count);
bool vtable_is_patched(const void *object);
const void *vtable_original(const void *object);

/* Notes which patched vtable an object has, in case it is given a copy with none of our hooks left
 * in it. The note must go when the object does. Both take NULL. */
void vtable_remember(const void *object);
void vtable_forget(const void *object);

/* Between these two, this thread's calls are our own or the runtime's, not the program's. They
 * nest. */
void hooks_suspend(void);
void hooks_resume(void);
bool hooks_suspended(void);
