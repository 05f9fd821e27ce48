/* A command queue's hooks. */
#pragma once

#include "layer/d3d12/device.h"

void queue_track(struct device *device, ID3D12CommandQueue *object, D3D12_COMMAND_LIST_TYPE type);
