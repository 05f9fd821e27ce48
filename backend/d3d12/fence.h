/* The backend's side of one of the program's fences. The runtime keeps its value and its waiters.
 */
#pragma once

#include "backend/d3d12/gpu.h"
#include "backend/d3d12/scheduler.h"

struct fence {
    struct scheduled_fence scheduled;
    struct gpu *gpu;
    ID3D12Fence *object;
};

/* Takes a reference to the object, and keeps it until fence_release and the last held call. */
struct fence *fence_create(struct gpu *gpu, ID3D12Fence *object);

/* The program's calls. They log finished work before the program can learn of it. */
uint64_t fence_completed_value(struct fence *fence);
HRESULT fence_set_event(struct fence *fence, uint64_t value, HANDLE event);

/* For SetEventOnMultipleFenceCompletion: `set` makes that call with the event that it is given. */
HRESULT fences_set_event(struct gpu *gpu, HRESULT (*set)(const void *call, HANDLE event),
                         const void *call, HANDLE event);

/* For the scheduler. */
void fence_destroy(struct scheduled_fence *fence);
struct flag *fence_watch(struct fence *fence, uint64_t value, struct os_event *wake);
