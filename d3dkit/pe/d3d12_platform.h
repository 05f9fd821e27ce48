/* Direct3D 12 on Windows. */
#pragma once

#include <d3d12.h>

#define EVENT_IS_DESCRIPTOR false

#define event_create() CreateEventW(NULL, FALSE, FALSE, NULL)
#define event_wait(event) WaitForSingleObject(event, INFINITE)
#define event_destroy(event) CloseHandle(event)
