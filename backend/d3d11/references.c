#include "backend/d3d11/references.h"

#include <stdatomic.h>

#include "base/map.h"
#include "base/os.h"
#include "d3dkit/d3d11.h"

/* Any object of these kinds may come to a hook, one that we never saw and whose vtable is another
 * hooker's copy too. So each vtable gets a pair of hooks to itself, which know what they replaced.
 * A runtime has about 20 kinds. If the pairs run out, our references show. */
#define TEN(X, tens) \
    X(tens##0) \
    X(tens##1) \
    X(tens##2) X(tens##3) X(tens##4) X(tens##5) X(tens##6) X(tens##7) X(tens##8) X(tens##9)
#define PAIRS(X) TEN(X, ) TEN(X, 1) TEN(X, 2) TEN(X, 3)

typedef ULONG(STDMETHODCALLTYPE *count_method)(IUnknown *self);

struct holding {
    ULONG count;
    ULONG corrections; /* how often a hook has left `count` out */
    count_method release;
};

static struct os_mutex mutex;
static struct map holdings; /* by object */
static atomic_size_t total;
static size_t hooked_count;
static struct hooked {
    const IUnknownVtbl *vtable;
    count_method add_ref, release;
} hooked[40];

static struct holding *holding_of(const void *object)
{
    return map_get_pointer(&holdings, (uintptr_t)object);
}

/* The count must never come out too low, though another thread may be taking or dropping one of
 * ours, and a second hook may be reached through another hooker's vtable. */
static ULONG count_without_ours(IUnknown *object, count_method method)
{
    struct holding before = {0}, *now;
    if (total) {
        os_lock(&mutex);
        if ((now = holding_of(object)))
            before = *now;
        os_unlock(&mutex);
    }
    ULONG count = method(object);
    if (!before.count)
        return count;
    os_lock(&mutex);
    if ((now = holding_of(object)) && now->corrections++ == before.corrections)
        count -= (ULONG)min_u64(count, min_u64(before.count, now->count));
    os_unlock(&mutex);
    return count;
}

#define X(number) \
    static ULONG STDMETHODCALLTYPE add_ref_##number(IUnknown *self) \
    { \
        return count_without_ours(self, hooked[number].add_ref); \
    } \
    static ULONG STDMETHODCALLTYPE release_##number(IUnknown *self) \
    { \
        return count_without_ours(self, hooked[number].release); \
    }
PAIRS(X)
#undef X

/* Gives the methods below our hooks. Whoever is above them must not see our references either. */
static struct hooked hook_counts(const IUnknownVtbl *vtable)
{
    static const count_method hooks[COUNT_OF(hooked)][2] = {
#define X(number) {add_ref_##number, release_##number},
        PAIRS(X)
#undef X
    };
    for (size_t i = 0; i < hooked_count; i++)
        if (hooked[i].vtable == vtable || vtable->AddRef == hooks[i][0] ||
            vtable->Release == hooks[i][1])
            return hooked[i];
    const struct hooked found = {vtable, vtable->AddRef, vtable->Release};
    if (hooked_count == COUNT_OF(hooked))
        return found;
    hooked[hooked_count] = found;
    os_patch_pointer((void **)&vtable->AddRef, (void *)hooks[hooked_count][0]);
    os_patch_pointer((void **)&vtable->Release, (void *)hooks[hooked_count][1]);
    hooked_count++;
    return found;
}

void reference_take(void *object)
{
    os_lock(&mutex);
    struct hooked below = hook_counts(((IUnknown *)object)->lpVtbl);
    os_unlock(&mutex);
    below.add_ref(object);
    os_lock(&mutex);
    struct holding *holding = holding_of(object);
    if (!holding) {
        holding = mem_copy(&(struct holding){.release = below.release}, sizeof(*holding));
        map_put(&holdings, (uintptr_t)object, (uintptr_t)holding);
    }
    holding->count++;
    total++;
    os_unlock(&mutex);
}

void reference_drop(void *object)
{
    os_lock(&mutex);
    struct holding *holding = holding_of(object);
    count_method release = holding->release;
    if (!--holding->count) {
        map_remove(&holdings, (uintptr_t)object);
        free(holding);
    }
    total--;
    os_unlock(&mutex);
    release(object);
}
