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

/* A vtable's methods below our hooks. The runtime's own are always good. Those of a hooker that
 * came before us are good only while our hooks are in their slots: it may put back what it found,
 * and be unloaded, or use its vtable again for another kind of object. */
struct hooked {
    const IUnknownVtbl *vtable;
    count_method add_ref, release;
    bool are_runtimes;
};

struct holding {
    ULONG count;
    count_method release; /* if it is the runtime's own */
};

/* A call that is inside one of our hooks. */
struct counting {
    uint64_t thread;
    const void *object;
    bool is_corrected; /* by a second hook, reached through another hooker */
};

static struct os_mutex mutex;
static struct map holdings; /* by object */
static atomic_size_t total;
static ARRAY(struct counting) countings;
static size_t hooked_count;
static struct hooked hooked[40];
static const void *runtime;
static bool (*share_module)(const void *address, const void *other);

void references_set_runtime(const void *address,
                            bool (*same_module)(const void *address, const void *other))
{
    os_lock(&mutex);
    runtime = address;
    share_module = same_module;
    os_unlock(&mutex);
}

static struct holding *holding_of(const void *object)
{
    return map_get_pointer(&holdings, (uintptr_t)object);
}

static struct counting *innermost_counting(uint64_t thread)
{
    for (size_t i = countings.count; i-- > 0;)
        if (countings.items[i].thread == thread)
            return &countings.items[i];
    return NULL;
}

/* Gives how many of our references there were. With none, no counting has begun. */
static ULONG begin_counting(const void *object)
{
    os_lock(&mutex);
    const struct holding *holding = holding_of(object);
    ULONG ours = holding ? holding->count : 0;
    if (ours)
        *ARRAY_ADD(&countings) = (struct counting){os_thread_id(), object};
    os_unlock(&mutex);
    return ours;
}

/* Gives how many to leave out. It must never be too many, though another thread may be taking or
 * dropping one. */
static ULONG end_counting(const void *object, ULONG ours_before)
{
    uint64_t thread = os_thread_id();
    os_lock(&mutex);
    struct counting *own = innermost_counting(thread);
    const struct holding *holding = own->is_corrected ? NULL : holding_of(object);
    ULONG ours = holding ? (ULONG)min_u64(ours_before, holding->count) : 0;
    memmove(own, own + 1, (size_t)(countings.items + --countings.count - own) * sizeof(*own));
    struct counting *outer = innermost_counting(thread);
    if (outer && outer->object == object)
        outer->is_corrected = true;
    os_unlock(&mutex);
    return ours;
}

static ULONG count_without_ours(IUnknown *object, count_method method)
{
    ULONG ours = total ? begin_counting(object) : 0, count = method(object);
    return ours ? count - (ULONG)min_u64(count, end_counting(object, ours)) : count;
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
    bool was_hooked = false;
    for (size_t i = 0; i < hooked_count; i++) {
        int in_place = (vtable->AddRef == hooks[i][0]) + (vtable->Release == hooks[i][1]);
        bool is_same = hooked[i].vtable == vtable;
        if (in_place == 2 ||
            (hooked[i].are_runtimes && (in_place || (is_same && share_module(vtable, runtime)))))
            return hooked[i];
        was_hooked |= is_same || in_place;
    }
    const struct hooked found = {vtable, vtable->AddRef, vtable->Release,
                                 share_module((void *)vtable->AddRef, runtime) &&
                                     share_module((void *)vtable->Release, runtime)};
    /* Above a hooker that may be calling our first hooks, a second pair could close a ring. */
    if (hooked_count == COUNT_OF(hooked) || (was_hooked && !found.are_runtimes))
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
        holding = mem_zeroed(1, sizeof(*holding));
        holding->release = below.are_runtimes ? below.release : NULL;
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
    count_method release =
        holding->release ? holding->release : hook_counts(((IUnknown *)object)->lpVtbl).release;
    if (!--holding->count) {
        map_remove(&holdings, (uintptr_t)object);
        free(holding);
    }
    total--;
    os_unlock(&mutex);
    release(object);
}
