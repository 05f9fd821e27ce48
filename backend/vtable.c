#include "backend/vtable.h"

#include <stdatomic.h>

#include "base/os.h"

enum {
    MAX_VTABLES = 128
};

static struct patched {
    void *const *vtable;
    void **original;
    struct hook first; /* tells a copy of this vtable */
} patched[MAX_VTABLES];

static atomic_size_t patched_count;
static struct os_mutex mutex;

const void *vtable_original(const void *object)
{
    void *const *vtable = *(void *const *const *)object;
    size_t count = atomic_load_explicit(&patched_count, memory_order_acquire);
    for (size_t i = 0; i < count; i++)
        if (patched[i].vtable == vtable)
            return patched[i].original;
    /* An overlay may have given the object a copy of the vtable, with our hooks in it. */
    for (size_t i = 0; i < count; i++)
        if (vtable[1] == patched[i].vtable[1] && vtable[0] == patched[i].vtable[0] &&
            vtable[patched[i].first.slot] == patched[i].first.function)
            return patched[i].original;
    return vtable;
}

void vtable_patch(void *object, size_t slot_count, const struct hook_set *sets, size_t set_count)
{
    void **vtable = *(void ***)object;
    if (vtable_original(object) != vtable)
        return;
    os_lock(&mutex);
    if (vtable_original(object) == vtable && patched_count < MAX_VTABLES) {
        /* Published first, since another thread may enter a hook the moment it is in place. */
        patched[patched_count] = (struct patched){
            vtable, mem_copy(vtable, slot_count * sizeof(*vtable)), sets[0].hooks[0]};
        patched_count++;
        for (const struct hook_set *set = sets; set < sets + set_count; set++)
            for (const struct hook *hook = set->hooks; hook < set->hooks + set->count; hook++)
                if (hook->slot < slot_count)
                    os_patch_pointer(&vtable[hook->slot], hook->function);
    }
    os_unlock(&mutex);
}

void hooks_suspend(void)
{
    os_set_thread_word(os_thread_word() + 1);
}

void hooks_resume(void)
{
    os_set_thread_word(os_thread_word() - 1);
}

bool hooks_suspended(void)
{
    return os_thread_word() != 0;
}
