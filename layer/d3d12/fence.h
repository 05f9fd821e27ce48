/* The program's fences. We keep one reference to each, and hide it from the program's counts. */
#pragma once

#include "backend/d3d12/fence.h"
#include "layer/d3d12/device.h"

/* Starts following the fence if need be. NULL gives NULL. */
struct fence *fence_of(struct device *device, ID3D12Fence *object);

/* The device's methods that make fences and wait for them. */
extern const struct hook_set fence_device_hooks;
