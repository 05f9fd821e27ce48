#include "backend/d3d12/fence.h"

#include "backend/d3d12/completion.h"

struct fence_call {
    ID3D12Fence *object;
    uint64_t value;
};

static void free_fence(void *object)
{
    ref_drop(((struct fence *)object)->gpu);
    free(object);
}

struct fence *fence_create(struct gpu *gpu, ID3D12Fence *object)
{
    struct fence *fence = mem_zeroed(1, sizeof(*fence));
    scheduled_fence_init(&fence->scheduled, REAL(object)->GetCompletedValue(object), free_fence);
    fence->gpu = ref_take(gpu);
    fence->object = object;
    REAL(object)->AddRef(object);
    return fence;
}

void fence_destroy(struct scheduled_fence *fence)
{
    ID3D12Fence *object = ((struct fence *)fence)->object;
    REAL(object)->Release(object);
    completion_forget_fence(fence);
    ref_drop(fence);
}

uint64_t fence_completed_value(struct fence *fence)
{
    uint64_t value = REAL(fence->object)->GetCompletedValue(fence->object);
    completion_observe(fence, value);
    return value;
}

static HRESULT set_on_completion(const void *call, HANDLE event)
{
    const struct fence_call *fence = call;
    return REAL(fence->object)->SetEventOnCompletion(fence->object, fence->value, event);
}

/* Has the runtime raise a flag and then set `wake`. Gives NULL if it will not. */
static struct flag *watch(struct gpu *gpu, HRESULT (*set)(const void *call, HANDLE event),
                          const void *call, struct os_event *wake)
{
    HANDLE wake_handle = event_handle(gpu->events, wake);
    if (!wake_handle)
        return NULL;
    struct flag *flag = flag_take();
    HANDLE handle = flag_handle(gpu->events, flag);
    if (!handle || FAILED(set(call, handle))) {
        flag_return(flag, false);
        return NULL;
    }
    set(call, wake_handle);
    return flag;
}

struct flag *fence_watch(struct fence *fence, uint64_t value, struct os_event *wake)
{
    return watch(fence->gpu, set_on_completion, &(struct fence_call){fence->object, value}, wake);
}

/* A runtime that sets events through a callback tells us first, and needs no relay. */
static bool needs_relay(const struct gpu *gpu, HANDLE event)
{
    return event && gpu->predicates &&
           (gpu->events == EVENTS_OF_SYSTEM || gpu->events == EVENTS_AS_DESCRIPTORS);
}

static HRESULT set_event(struct gpu *gpu, const struct fence *fence, uint64_t value,
                         HRESULT (*set)(const void *call, HANDLE event), const void *call,
                         HANDLE event)
{
    struct flag *flag =
        needs_relay(gpu, event) ? watch(gpu, set, call, completion_wake_event()) : NULL;
    if (flag) {
        completion_relay(fence, value, event, flag);
        return S_OK;
    }
    /* With no event, this is the wait itself. */
    HRESULT result = set(call, event);
    if (!event)
        completion_observe(fence, value);
    return result;
}

HRESULT fence_set_event(struct fence *fence, uint64_t value, HANDLE event)
{
    const struct fence_call call = {fence->object, value};
    if (needs_relay(fence->gpu, event) && fence_completed_value(fence) >= value)
        return set_on_completion(&call, event);
    if (needs_relay(fence->gpu, event) && completion_is_relayed(fence, value, event))
        return S_OK;
    return set_event(fence->gpu, fence, value, set_on_completion, &call, event);
}

HRESULT fences_set_event(struct gpu *gpu, HRESULT (*set)(const void *call, HANDLE event),
                         const void *call, HANDLE event)
{
    return set_event(gpu, NULL, 0, set, call, event);
}
