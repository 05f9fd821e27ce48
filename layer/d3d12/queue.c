#include "layer/d3d12/queue.h"

#include "backend/d3d12/flush.h"
#include "backend/d3d12/queue.h"
#include "layer/d3d12/submission.h"
#include "layer/session.h"

struct tracked_queue {
    struct device *device;
    struct queue *backend;
    struct os_mutex mutex; /* guards the markers, and the last Release */
    struct marker_stack markers;
};

static struct tracked_queue *queue_of(const ID3D12CommandQueue *object)
{
    return registry_find(object, TRACKED_QUEUE);
}

/* An open list is for the runtime to refuse, but after a cut the open one is ours. */
static bool refuse_open_list(ID3D12CommandQueue *self, struct list *const *lists, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (lists[i] && lists[i]->open) {
            CommandList *open =
                lists[i]->recording ? recording_list(lists[i]->recording) : lists[i]->object;
            if (open)
                REAL(self)->ExecuteCommandLists(self, 1, (ID3D12CommandList **)&open);
            return true;
        }
    }
    return false;
}

static void execute(struct tracked_queue *queue, struct list **lists,
                    ID3D12CommandList *const *objects, size_t count, uint32_t site)
{
    struct submission *submissions = mem_zeroed(count, sizeof(*submissions));
    size_t admitted = 0;
    for (size_t i = 0; i < count; i++) {
        if (lists[i] && !submission_admits(lists[i], site))
            lists[i] = NULL;
        else if (objects[i])
            submissions[admitted++] = (struct submission){lists[i] ? lists[i]->recording : NULL,
                                                          (CommandList *)objects[i]};
    }
    if (!queue->device->removed) {
        submission_validate(queue->device, lists, count, !queue_runs_out_of_order(queue->backend));
        os_lock(&queue->mutex);
        uint32_t marker = queue->markers.current;
        os_unlock(&queue->mutex);
        queue_execute(queue->backend, submissions, admitted, session_count_submission(), marker);
    }
    free(submissions);
}

static void STDMETHODCALLTYPE execute_lists(ID3D12CommandQueue *self, UINT count,
                                            ID3D12CommandList *const *objects)
{
    struct tracked_queue *queue = queue_of(self);
    if (!queue) {
        REAL(self)->ExecuteCommandLists(self, count, objects);
        return;
    }
    struct list **lists = mem_zeroed(count, sizeof(*lists));
    bool may_report = false;
    for (UINT i = 0; i < count; i++) {
        lists[i] = list_of(objects[i]);
        may_report |=
            lists[i] && (lists[i]->validation.broken || lists[i]->validation.events.count);
    }
    if (!refuse_open_list(self, lists, count))
        execute(queue, lists, objects, count, may_report ? site_at(CALLER) : 0);
    free(lists);
}

static void fence_destroyed(void *fence)
{
    fence_forget(fence);
}

static struct fence *fence_of(ID3D12Fence *object)
{
    struct fence *fence = object ? registry_find(object, TRACKED_FENCE) : NULL;
    if (fence || !object)
        return fence;
    fence = mem_zeroed(1, sizeof(*fence));
    ref_init(&fence->ref, free);
    fence->object = object;
    return com_track(object, TRACKED_FENCE, fence, fence_destroyed);
}

static HRESULT STDMETHODCALLTYPE signal_fence(ID3D12CommandQueue *self, ID3D12Fence *object,
                                              UINT64 value)
{
    struct tracked_queue *queue = queue_of(self);
    struct fence *fence = queue ? fence_of(object) : NULL;
    return fence ? queue_signal(queue->backend, fence, value)
                 : REAL(self)->Signal(self, object, value);
}

static HRESULT STDMETHODCALLTYPE wait_for_fence(ID3D12CommandQueue *self, ID3D12Fence *object,
                                                UINT64 value)
{
    struct tracked_queue *queue = queue_of(self);
    struct fence *fence = queue ? fence_of(object) : NULL;
    return fence ? queue_wait(queue->backend, fence, value) : REAL(self)->Wait(self, object, value);
}

static void STDMETHODCALLTYPE begin_event(ID3D12CommandQueue *self, UINT metadata, const void *data,
                                          UINT size)
{
    struct tracked_queue *queue = queue_of(self);
    if (queue) {
        os_lock(&queue->mutex);
        marker_push(&queue->markers, device_event_name(queue->device, metadata, data, size));
        os_unlock(&queue->mutex);
    }
    REAL(self)->BeginEvent(self, metadata, data, size);
}

static void STDMETHODCALLTYPE end_event(ID3D12CommandQueue *self)
{
    struct tracked_queue *queue = queue_of(self);
    if (queue) {
        os_lock(&queue->mutex);
        marker_pop(&queue->markers);
        os_unlock(&queue->mutex);
    }
    REAL(self)->EndEvent(self);
}

/* Tile mappings must keep their place among the lists. Headers disagree on these two methods'
 * arguments, which are all one word each. */
#define TILE_HOOK(method) \
    static void STDMETHODCALLTYPE hook_##method(ID3D12CommandQueue *self, uint64_t a, uint64_t b, \
                                                uint64_t c, uint64_t d, uint64_t e, uint64_t f, \
                                                uint64_t g, uint64_t h, uint64_t i, uint64_t j) \
    { \
        d3d12_flush_for_outside_use(self); \
        REAL_SLOT(self, SLOT_OF(ID3D12CommandQueue, method), hook_##method) \
        (self, a, b, c, d, e, f, g, h, i, j); \
    }

TILE_HOOK(UpdateTileMappings)
TILE_HOOK(CopyTileMappings)

/* The backend needs the real queue to the last, so this cannot wait to hear of its destruction. */
static ULONG STDMETHODCALLTYPE release(ID3D12CommandQueue *self)
{
    struct tracked_queue *queue = queue_of(self);
    if (!queue)
        return REAL(self)->Release(self);
    os_lock(&queue->mutex);
    REAL(self)->AddRef(self);
    ULONG count = REAL(self)->Release(self) > 1 ? REAL(self)->Release(self) : 0;
    os_unlock(&queue->mutex);
    if (count)
        return count;
    registry_remove(self, TRACKED_QUEUE);
    queue_destroy(queue->backend);
    free(queue);
    return REAL(self)->Release(self);
}

void queue_track(struct device *device, ID3D12CommandQueue *object, D3D12_COMMAND_LIST_TYPE type)
{
    static const struct hook hooks[] = {
        HOOK(ID3D12CommandQueue, ExecuteCommandLists, execute_lists),
        HOOK(ID3D12CommandQueue, Signal, signal_fence),
        HOOK(ID3D12CommandQueue, Wait, wait_for_fence),
        HOOK(ID3D12CommandQueue, BeginEvent, begin_event),
        HOOK(ID3D12CommandQueue, EndEvent, end_event),
        HOOK(ID3D12CommandQueue, Release, release),
        {SLOT_OF(ID3D12CommandQueue, UpdateTileMappings), hook_UpdateTileMappings},
        {SLOT_OF(ID3D12CommandQueue, CopyTileMappings), hook_CopyTileMappings},
    };
    struct tracked_queue *queue = mem_zeroed(1, sizeof(*queue));
    queue->device = device;
    queue->backend = queue_create(&device->gpu, object, type);
    vtable_patch(object, SLOTS_OF(ID3D12CommandQueue), &(struct hook_set){hooks, COUNT_OF(hooks)},
                 1);
    registry_add(object, TRACKED_QUEUE, queue);
}
