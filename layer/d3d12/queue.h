/* The program's queues. We keep one reference to each, and hide it from the program's counts, so
 * that the backend has the real queue until it has finished with it. */
#pragma once

#include "backend/d3d12/queue.h"
#include "layer/d3d12/device.h"
#include "layer/markers.h"

struct tracked_queue {
    struct device *device;
    struct queue *backend;
    struct os_mutex mutex; /* guards the markers */
    struct marker_stack markers;
};

void queue_track(struct device *device, ID3D12CommandQueue *object, D3D12_COMMAND_LIST_TYPE type);

static inline struct tracked_queue *queue_of(const ID3D12CommandQueue *object)
{
    return registry_find(object, TRACKED_QUEUE);
}
