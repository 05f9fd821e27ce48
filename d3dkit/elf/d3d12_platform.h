/* Direct3D 12 on Linux: vkd3d. */
#pragma once

#include <vkd3d_utils.h>

#define EVENT_IS_DESCRIPTOR false

#define event_create() vkd3d_create_event()
#define event_wait(event) vkd3d_wait_event(event, VKD3D_INFINITE)
#define event_destroy(event) vkd3d_destroy_event(event)
