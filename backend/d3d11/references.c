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

static struct os_mutex mutex;
static struct map counts;
static atomic_size_t total;
static size_t hooked_count;
static struct hooked {
    const IUnknownVtbl *vtable;
    count_method add_ref, release;
} hooked[40];

static ULONG ours_on(const void *object)
{
    if (!total)
        return 0;
    os_lock(&mutex);
    ULONG count = (ULONG)map_get(&counts, (uintptr_t)object);
    os_unlock(&mutex);
    return count;
}

/* Another thread may be taking or dropping one of ours, which must never make the count too low. */
static ULONG count_without_ours(IUnknown *object, count_method method)
{
    ULONG before = ours_on(object), count = method(object);
    ULONG ours = before ? (ULONG)min_u64(before, ours_on(object)) : 0;
    return ours <= count ? count - ours : count;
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

static void hook_counts(const IUnknownVtbl *vtable)
{
    static const count_method hooks[COUNT_OF(hooked)][2] = {
#define X(number) {add_ref_##number, release_##number},
        PAIRS(X)
#undef X
    };
    for (size_t i = 0; i < hooked_count; i++)
        if (hooked[i].vtable == vtable || vtable->AddRef == hooks[i][0] ||
            vtable->Release == hooks[i][1])
            return;
    if (hooked_count == COUNT_OF(hooked))
        return;
    hooked[hooked_count] = (struct hooked){vtable, vtable->AddRef, vtable->Release};
    os_patch_pointer((void **)&vtable->AddRef, (void *)hooks[hooked_count][0]);
    os_patch_pointer((void **)&vtable->Release, (void *)hooks[hooked_count][1]);
    hooked_count++;
}

void reference_take(void *object)
{
    IUnknown_AddRef((IUnknown *)object);
    os_lock(&mutex);
    hook_counts(((IUnknown *)object)->lpVtbl);
    map_put(&counts, (uintptr_t)object, map_get(&counts, (uintptr_t)object) + 1);
    total++;
    os_unlock(&mutex);
}

void reference_drop(void *object)
{
    os_lock(&mutex);
    uint64_t left = map_get(&counts, (uintptr_t)object) - 1;
    if (left)
        map_put(&counts, (uintptr_t)object, left);
    else
        map_remove(&counts, (uintptr_t)object);
    total--;
    os_unlock(&mutex);
    d3d11_release(object);
}
