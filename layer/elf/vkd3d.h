/* The entry points that only vkd3d on Linux has. */
#pragma once

#include "layer/entry_points.h"

extern struct entry_point native_d3d12_entry_points[];
