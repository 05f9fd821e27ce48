/* layer/com.h, in Direct3D 10's and 11's calling convention. */
#pragma once

#include "d3dkit/d3d11.h"

#define COM_NAME(name) d3d11_##name
typedef ID3D11DeviceChild com_child;
enum {
    APPLICATION_MESSAGE_ID = 11
};

#include "layer/com.h"
