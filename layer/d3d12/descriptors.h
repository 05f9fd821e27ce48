/* The device's hooks that keep backend/d3d12/views.h up to date. */
#pragma once

#include "backend/vtable.h"

extern const struct hook_set descriptor_hooks;
