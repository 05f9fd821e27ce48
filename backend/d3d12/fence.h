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
struct fence *fence_create(struct gpu *gpu, ID3D12Fence *object, bool is_shared);

/* For an event that the program is about to give to the runtime, which alone sets it. Gives one of
 * ours to be set first, or NULL. */
HANDLE fence_expect_event(struct gpu *gpu, HANDLE event);

/* For the scheduler. */
void fence_destroy(struct scheduled_fence *fence);
struct flag *fence_watch(struct fence *fence, uint64_t value, struct os_event *wake);
