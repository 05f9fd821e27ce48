#include "backend/d3d12/views.h"

#include "base/map.h"
#include "base/os.h"

static struct os_mutex mutex;
static struct map views;

void views_note(struct view view)
{
    static uint64_t last_serial;
    os_lock(&mutex);
    view.serial = ++last_serial;
    free(map_get_pointer(&views, view.handle.ptr));
    map_put(&views, view.handle.ptr, (uintptr_t)mem_copy(&view, sizeof(view)));
    os_unlock(&mutex);
}

void views_copy(D3D12_CPU_DESCRIPTOR_HANDLE to, D3D12_CPU_DESCRIPTOR_HANDLE from)
{
    struct view view = views_find(from);
    view.handle = to;
    if (view.serial)
        views_note(view);
}

void views_forget(D3D12_CPU_DESCRIPTOR_HANDLE first, size_t count, size_t increment)
{
    os_lock(&mutex);
    for (uint64_t handle = first.ptr; count--; handle += increment) {
        free(map_get_pointer(&views, handle));
        map_remove(&views, handle);
    }
    os_unlock(&mutex);
}

struct view views_find(D3D12_CPU_DESCRIPTOR_HANDLE handle)
{
    os_lock(&mutex);
    const struct view *found = map_get_pointer(&views, handle.ptr);
    struct view view = found ? *found : (struct view){.handle = handle};
    os_unlock(&mutex);
    return view;
}

bool views_still_hold(const struct view *view)
{
    struct view now = views_find(view->handle);
    return now.serial == view->serial ||
           (now.serial && now.resource == view->resource && now.has_desc == view->has_desc &&
            memcmp(now.words, view->words, sizeof(now.words)) == 0);
}
