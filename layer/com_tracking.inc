/* Object tracking and tear-offs: see com.h. */
#include "backend/vtable.h"
#include "base/memory.h"
#include "layer/com.h"

/* Stored as an object's private data. The runtime releases it when it destroys the object, by
 * whichever interface or inner reference that comes about. */
struct watcher {
    const IUnknownVtbl *vtable;
    _Atomic ULONG count;
    void *object, *state;
    enum tracked_kind kind;
    void (*destroyed)(void *state);
};

static const GUID WATCHER_KEY = {
    0x7d3c1f52, 0x86b4, 0x4c0e, {0x9a, 0x27, 0x51, 0xe8, 0x0b, 0x6d, 0xc4, 0x93}};

static HRESULT STDMETHODCALLTYPE watcher_query(IUnknown *self, REFIID iid, void **object)
{
    *object = NULL;
    return E_NOINTERFACE;
}

static ULONG STDMETHODCALLTYPE watcher_add_ref(IUnknown *self)
{
    return ++((struct watcher *)self)->count;
}

static ULONG STDMETHODCALLTYPE watcher_release(IUnknown *self)
{
    struct watcher *watcher = (struct watcher *)self;
    ULONG count = --watcher->count;
    if (count == 0) {
        registry_remove(watcher->object, watcher->kind);
        vtable_forget(watcher->object);
        if (watcher->destroyed)
            watcher->destroyed(watcher->state);
        ref_drop(watcher->state);
        free(watcher);
    }
    return count;
}

void *com_track(void *object, enum tracked_kind kind, void *state, void (*destroyed)(void *state))
{
    static const IUnknownVtbl methods = {watcher_query, watcher_add_ref, watcher_release};
    void *registered = registry_add(object, kind, state);
    if (registered != state) {
        ref_drop(state);
        return registered;
    }
    vtable_remember(object);
    struct watcher *watcher = mem_zeroed(1, sizeof(*watcher));
    *watcher = (struct watcher){&methods, 1, object, state, kind, destroyed};
    com_child *child = object;
    child->lpVtbl->SetPrivateDataInterface(child, &WATCHER_KEY, (IUnknown *)watcher);
    return watcher_release((IUnknown *)watcher) ? state : NULL;
}

bool com_supports(void *object, const IID *iid)
{
    IUnknown *other = NULL;
    if (FAILED(IUnknown_QueryInterface((IUnknown *)object, iid, (void **)&other)) || !other)
        return false;
    IUnknown_Release(other);
    return true;
}

HRESULT STDMETHODCALLTYPE com_tear_off_query(struct tear_off *self, REFIID iid, void **object)
{
    return IUnknown_QueryInterface(self->owner, iid, object);
}

ULONG STDMETHODCALLTYPE com_tear_off_add_ref(struct tear_off *self)
{
    return IUnknown_AddRef(self->owner);
}

ULONG STDMETHODCALLTYPE com_tear_off_release(struct tear_off *self)
{
    return IUnknown_Release(self->owner);
}
