/* The start and end of a Direct3D 12 program. This links to the runtime, so the layer cannot use
 * it. */
#pragma once

#include "d3dkit/rig12.h"

/* Makes a device and a rig with a direct queue, or says why not and exits. */
void program12_start(struct rig12 *rig);

/* Gives the references that the device has left, which should be none. */
ULONG program12_end(struct rig12 *rig);
