/* layer/com.h, in Direct3D 12's calling convention. */
#pragma once

#include "d3dkit/d3d12.h"

#define COM_NAME(name) d3d12_##name
typedef ID3D12Object com_child;
enum {
    APPLICATION_MESSAGE_ID = 1
};

#include "layer/com.h"
