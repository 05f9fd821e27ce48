#include "layer/d3d12/fence.h"

#include "backend/d3d12/flush.h"
#include "backend/d3d12/queue.h"

enum {
    SLOT_SetEventOnMultipleFenceCompletion = 45 /* of ID3D12Device1 */
};

static struct fence *find(const ID3D12Fence *object)
{
    return registry_find(object, TRACKED_FENCE);
}

static ULONG STDMETHODCALLTYPE add_ref(ID3D12Fence *self)
{
    return REAL(self)->AddRef(self) - (find(self) != NULL);
}

static ULONG STDMETHODCALLTYPE release(ID3D12Fence *self)
{
    struct fence *fence = find(self);
    ULONG count = REAL(self)->Release(self) - (fence != NULL);
    if (fence && !count) {
        registry_remove(self, TRACKED_FENCE);
        fence_release(fence);
    }
    return count;
}

static UINT64 STDMETHODCALLTYPE get_completed_value(ID3D12Fence *self)
{
    UINT64 value = REAL(self)->GetCompletedValue(self);
    d3d12_log_finished_work();
    return value;
}

/* With no event this is the wait itself, and with one it may be over already. */
static HRESULT STDMETHODCALLTYPE set_event(ID3D12Fence *self, UINT64 value, HANDLE event)
{
    struct fence *fence = find(self);
    HANDLE ours = fence ? fence_expect_event(fence->gpu, event) : NULL;
    if (ours)
        REAL(self)->SetEventOnCompletion(self, value, ours);
    HRESULT result = REAL(self)->SetEventOnCompletion(self, value, event);
    d3d12_log_finished_work();
    return result;
}

static HRESULT STDMETHODCALLTYPE signal_from_cpu(ID3D12Fence *self, UINT64 value)
{
    struct fence *fence = find(self);
    return fence ? fence_signal(fence, value) : REAL(self)->Signal(self, value);
}

static struct fence *track(struct device *device, ID3D12Fence *object, bool is_shared)
{
    static const struct hook hooks[] = {
        HOOK(ID3D12Fence, GetCompletedValue, get_completed_value),
        HOOK(ID3D12Fence, AddRef, add_ref),
        HOOK(ID3D12Fence, Release, release),
        HOOK(ID3D12Fence, SetEventOnCompletion, set_event),
        HOOK(ID3D12Fence, Signal, signal_from_cpu),
    };
    vtable_patch(object, SLOTS_OF(ID3D12Fence), &(struct hook_set){hooks, COUNT_OF(hooks)}, 1);
    struct fence *made = fence_create(&device->gpu, object, is_shared);
    struct fence *fence = registry_add(object, TRACKED_FENCE, made);
    if (fence != made)
        fence_release(made);
    return fence;
}

/* One that we did not see being made was opened from a shared handle. */
struct fence *fence_of(struct device *device, ID3D12Fence *object)
{
    struct fence *fence = object ? find(object) : NULL;
    return fence || !object ? fence : track(device, object, true);
}

static HRESULT STDMETHODCALLTYPE create_fence(ID3D12Device *self, UINT64 value,
                                              D3D12_FENCE_FLAGS flags, REFIID iid, void **made)
{
    HRESULT result = REAL(self)->CreateFence(self, value, flags, iid, made);
    struct device *device = device_of_maker(self, result, made);
    if (device)
        track(device, *made, flags & D3D12_FENCE_FLAG_SHARED);
    return result;
}

static HRESULT STDMETHODCALLTYPE set_event_on_several(ID3D12Device *self,
                                                      ID3D12Fence *const *fences,
                                                      const UINT64 *values, UINT count, UINT flags,
                                                      HANDLE event)
{
    __typeof__(&set_event_on_several) real =
        REAL_SLOT(self, SLOT_SetEventOnMultipleFenceCompletion, set_event_on_several);
    struct device *device = registry_find(self, TRACKED_DEVICE);
    HANDLE ours = device ? fence_expect_event(&device->gpu, event) : NULL;
    if (ours)
        real(self, fences, values, count, flags, ours);
    HRESULT result = real(self, fences, values, count, flags, event);
    d3d12_log_finished_work();
    return result;
}

static const struct hook device_hooks[] = {
    HOOK(ID3D12Device, CreateFence, create_fence),
    {SLOT_SetEventOnMultipleFenceCompletion, set_event_on_several},
};

const struct hook_set fence_device_hooks = {device_hooks, COUNT_OF(device_hooks)};
