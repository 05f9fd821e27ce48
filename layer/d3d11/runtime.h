/* Which runtime and driver a device has. */
#pragma once

#include "backend/d3d11/workarounds.h"
#include "capture/commands.h"
#include "d3dkit/d3d11.h"

/* Logs them, and gives what they need. */
struct workarounds11 runtime11_examine(ID3D11Device *device, enum api api);
