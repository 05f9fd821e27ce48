/* The start and end of a Direct3D 11 program. This links to the runtime, so the layer cannot use
 * it. */
#pragma once

#include "d3dkit/rig11.h"

/* Makes a device and a rig, or says why not and exits. */
void program11_start(struct rig11 *rig, UINT flags);

/* The same with a Direct3D 10 device, whose Direct3D 11 interface the rig gets. Windows only. */
ID3D10Device *program10_start(struct rig11 *rig, UINT flags);

/* Gives the references that the device has left, which should be none. */
ULONG program11_end(struct rig11 *rig);

/* Takes any device child of Direct3D 10 or 11. */
void program11_name(void *object, const char *name);
