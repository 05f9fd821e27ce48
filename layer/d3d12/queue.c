#include "layer/d3d12/queue.h"

#include "layer/d3d12/fence.h"
#include "layer/d3d12/submission.h"
#include "layer/d3d12/tiles.h"
#include "layer/session.h"

/* An open list is for the runtime to refuse, but after a cut the open one is ours. */
static bool refuse_open_list(ID3D12CommandQueue *self, struct list *const *lists, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (lists[i] && lists[i]->open) {
            CommandList *open =
                lists[i]->recording ? recording_open_list(lists[i]->recording) : lists[i]->object;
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
    struct submitted_list *submitted = mem_zeroed(count, sizeof(*submitted));
    size_t admitted = 0;
    for (size_t i = 0; i < count; i++) {
        if (lists[i] && !submission_admits(lists[i], site))
            lists[i] = NULL;
        else if (objects[i])
            submitted[admitted++] = (struct submitted_list){lists[i] ? lists[i]->recording : NULL,
                                                            (CommandList *)objects[i]};
    }
    if (!queue->device->removed) {
        bool may_run_late = queue_awaits_program(queue->backend);
        submission_validate(queue->device, lists, count, !may_run_late);
        os_lock(&queue->mutex);
        uint32_t marker = queue->markers.current;
        os_unlock(&queue->mutex);
        queue_execute(queue->backend, submitted, admitted,
                      (struct submission_info){session_count_submission(), marker, may_run_late});
    }
    free(submitted);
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

static HRESULT STDMETHODCALLTYPE signal_fence(ID3D12CommandQueue *self, ID3D12Fence *object,
                                              UINT64 value)
{
    struct tracked_queue *queue = queue_of(self);
    struct fence *fence = queue ? fence_of(queue->device, object) : NULL;
    return fence ? queue_signal(queue->backend, fence, value)
                 : REAL(self)->Signal(self, object, value);
}

static HRESULT STDMETHODCALLTYPE wait_for_fence(ID3D12CommandQueue *self, ID3D12Fence *object,
                                                UINT64 value)
{
    struct tracked_queue *queue = queue_of(self);
    struct fence *fence = queue ? fence_of(queue->device, object) : NULL;
    return fence ? queue_wait(queue->backend, fence, value) : REAL(self)->Wait(self, object, value);
}

/* BeginEvent, SetMarker or EndEvent. A kept one has its data behind it. */
struct marker_call {
    struct queue_call call;
    enum {
        BEGINS,
        MARKS,
        ENDS
    } kind;
    UINT metadata, size;
    const void *data;
};

static void make_marker(ID3D12CommandQueue *queue, const struct queue_call *call)
{
    const struct marker_call *marker = (const struct marker_call *)call;
    if (marker->kind == ENDS)
        REAL(queue)->EndEvent(queue);
    else
        (marker->kind == BEGINS ? REAL(queue)->BeginEvent : REAL(queue)->SetMarker)(
            queue, marker->metadata, marker->data, marker->size);
}

static struct queue_call *keep_marker(const struct queue_call *call)
{
    const struct marker_call *marker = (const struct marker_call *)call;
    struct marker_call *kept = mem_zeroed(1, sizeof(*kept) + marker->size + sizeof(uint32_t));
    *kept = *marker;
    if (marker->data)
        kept->data = memcpy(kept + 1, marker->data, marker->size);
    return &kept->call;
}

static void add_marker(ID3D12CommandQueue *self, struct marker_call marker)
{
    struct tracked_queue *queue = queue_of(self);
    marker.call = (struct queue_call){make_marker, keep_marker};
    if (!queue) {
        make_marker(self, &marker.call);
        return;
    }
    os_lock(&queue->mutex);
    if (marker.kind == BEGINS)
        marker_push(&queue->markers, device_event_name(queue->device, &queue->markers,
                                                       marker.metadata, marker.data, marker.size));
    else if (marker.kind == ENDS)
        marker_pop(&queue->markers);
    os_unlock(&queue->mutex);
    queue_make_call(queue->backend, &marker.call);
}

static void STDMETHODCALLTYPE begin_event(ID3D12CommandQueue *self, UINT metadata, const void *data,
                                          UINT size)
{
    add_marker(self, (struct marker_call){.kind = BEGINS, metadata, size, data});
}

static void STDMETHODCALLTYPE set_marker(ID3D12CommandQueue *self, UINT metadata, const void *data,
                                         UINT size)
{
    add_marker(self, (struct marker_call){.kind = MARKS, metadata, size, data});
}

static void STDMETHODCALLTYPE end_event(ID3D12CommandQueue *self)
{
    add_marker(self, (struct marker_call){.kind = ENDS});
}

static ULONG STDMETHODCALLTYPE add_ref(ID3D12CommandQueue *self)
{
    return REAL(self)->AddRef(self) - (queue_of(self) != NULL);
}

static ULONG STDMETHODCALLTYPE release(ID3D12CommandQueue *self)
{
    struct tracked_queue *queue = queue_of(self);
    ULONG count = REAL(self)->Release(self) - (queue != NULL);
    if (!queue || count)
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
        HOOK(ID3D12CommandQueue, SetMarker, set_marker),
        HOOK(ID3D12CommandQueue, EndEvent, end_event),
        HOOK(ID3D12CommandQueue, Release, release),
        HOOK(ID3D12CommandQueue, AddRef, add_ref),
    };
    struct tracked_queue *queue = mem_zeroed(1, sizeof(*queue));
    queue->device = device;
    queue->backend = queue_create(&device->gpu, object, type);
    vtable_patch(object, SLOTS_OF(ID3D12CommandQueue),
                 (struct hook_set[]){{hooks, COUNT_OF(hooks)}, tile_hooks}, 2);
    REAL(object)->AddRef(object);
    registry_add(object, TRACKED_QUEUE, queue);
}
