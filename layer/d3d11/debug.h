/* ID3D10Debug and ID3D11Debug, through which programs reach the info queue. */
#pragma once

#include "layer/d3d11/device.h"

void debug_enable(struct device11 *device);
