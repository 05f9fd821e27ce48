/* Copies into resources, and the Maps that wait for them. Direct3D 11 has Map on the context, and
 * Direct3D 10 on the resource. */
#pragma once

#include "layer/d3d11/device.h"

/* For a copy on the immediate context. `target` is of that API's. */
void reads_note_copy(struct device11 *device, void *target, enum api api);

extern const struct hook_set read_hooks11;
