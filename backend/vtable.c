#include "backend/vtable.h"

#include <stdatomic.h>

#include "base/map.h"
#include "base/os.h"

/* Runtimes have a few dozen vtables. There are more only if another hooker gives each object one.
 */
enum {
    FIRST_TABLES = 96
};

/* Never changed or freed once it is published. */
struct table {
    void **vtable, **original;
    size_t slot_count;
    ARRAY(struct hook) hooks;
};

static const struct table *_Atomic first_tables[FIRST_TABLES];
static struct os_mutex mutex; /* guards the maps, and all patching */
static struct map later_tables, tables_by_object;

static const struct table *first_table_at(void *const *vtable)
{
    const struct table *table;
    for (size_t i = 0; i < FIRST_TABLES && (table = first_tables[i]); i++)
        if (table->vtable == vtable)
            return table;
    return NULL;
}

static const struct table *table_at(void *const *vtable)
{
    const struct table *table = first_table_at(vtable);
    return table ? table : map_get_pointer(&later_tables, (uintptr_t)vtable);
}

/* Only we hand out our hooks, so a vtable that holds one was copied from one that we patched. That
 * it holds none proves nothing. */
__attribute__((no_sanitize("address"))) static size_t likeness(const struct table *table,
                                                               void *const *copy)
{
    bool has_hook = false;
    for (size_t i = 0; i < table->hooks.count && !has_hook; i++)
        has_hook = copy[table->hooks.items[i].slot] == table->hooks.items[i].function;
    size_t same = has_hook;
    for (size_t slot = 0; has_hook && slot < table->slot_count; slot++)
        same += copy[slot] == table->original[slot];
    return same;
}

/* A kind of vtable is known by its first hook. */
static const void *kind_of(const struct table *table)
{
    return table->hooks.items[0].function;
}

/* With no `kind`, a longer vtable has us read past the end of this one, where nothing matches. */
static const struct table *source_of(void *const *copy, const void *kind)
{
    const struct table *table, *source = NULL;
    size_t best = 0;
    for (size_t i = 0; i < FIRST_TABLES && (table = first_tables[i]); i++) {
        size_t same = !kind || kind == kind_of(table) ? likeness(table, copy) : 0;
        if (same > best) {
            best = same;
            source = table;
        }
    }
    return source;
}

static const struct table *table_of(const void *object)
{
    void *const *vtable = *(void *const *const *)object;
    const struct table *table = table_at(vtable);
    if (!table)
        table = map_get_pointer(&tables_by_object, (uintptr_t)object);
    return table ? table : source_of(vtable, NULL);
}

const void *vtable_original(const void *object)
{
    void *const *vtable = *(void *const *const *)object;
    const struct table *table = first_table_at(vtable);
    if (!table) {
        os_lock(&mutex);
        table = table_of(object);
        os_unlock(&mutex);
    }
    return table ? table->original : vtable;
}

static const struct table *add_table(void **vtable, size_t slot_count, const struct hook_set *sets,
                                     size_t set_count)
{
    struct table *table = mem_zeroed(1, sizeof(*table));
    *table = (struct table){vtable, mem_copy(vtable, slot_count * sizeof(*vtable)), slot_count};
    for (const struct hook_set *set = sets; set < sets + set_count; set++)
        for (const struct hook *hook = set->hooks; hook < set->hooks + set->count; hook++)
            if (hook->slot < slot_count)
                *ARRAY_ADD(&table->hooks) = *hook;
    size_t i = 0;
    while (i < FIRST_TABLES && first_tables[i] && first_tables[i]->vtable != vtable)
        i++;
    if (i < FIRST_TABLES)
        first_tables[i] = table;
    else
        map_put(&later_tables, (uintptr_t)vtable, (uintptr_t)table);
    return table;
}

void vtable_patch(void *object, size_t slot_count, const struct hook_set *sets, size_t set_count)
{
    void **vtable = *(void ***)object;
    const void *kind = sets[0].hooks[0].function;
    os_lock(&mutex);
    const struct table *table = table_at(vtable),
                       *noted = map_get_pointer(&tables_by_object, (uintptr_t)object);
    /* Another hooker's vtable may have been freed, and one of another kind put in its place. */
    if (table && kind_of(table) != kind && !likeness(table, vtable))
        table = NULL;
    /* Published first, since another thread may enter a hook the moment it is in place. */
    if (!table && !(noted && kind_of(noted) == kind) && !source_of(vtable, kind))
        table = add_table(vtable, slot_count, sets, set_count);
    for (size_t i = 0; table && i < table->hooks.count; i++) {
        const struct hook *hook = &table->hooks.items[i];
        if (vtable[hook->slot] == table->original[hook->slot])
            os_patch_pointer(&vtable[hook->slot], hook->function);
    }
    os_unlock(&mutex);
}

bool vtable_is_patched(const void *object)
{
    os_lock(&mutex);
    const struct table *table = table_at(*(void *const *const *)object);
    os_unlock(&mutex);
    return table;
}

void vtable_remember(const void *object)
{
    if (!object)
        return;
    os_lock(&mutex);
    const struct table *table = table_at(*(void *const *const *)object);
    if (table)
        map_put(&tables_by_object, (uintptr_t)object, (uintptr_t)table);
    os_unlock(&mutex);
}

void vtable_forget(const void *object)
{
    os_lock(&mutex);
    map_remove(&tables_by_object, (uintptr_t)object);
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
