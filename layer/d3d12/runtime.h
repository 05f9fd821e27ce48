/* Finds out what a new device's runtime and driver need of the backend. */
#pragma once

#include "backend/d3d12/gpu.h"

/* Fills in the behaviour and the workarounds. It submits work, and waits for it. */
void runtime_examine(struct gpu *gpu);

/* How long the device's method table is. */
size_t runtime_device_slots(ID3D12Device *device);
