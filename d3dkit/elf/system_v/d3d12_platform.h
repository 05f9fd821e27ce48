/* Direct3D 12 on Linux as vkd3d-proton has it: vkd3d's interfaces, but with the System V calling
 * convention, a 2-byte WCHAR, and eventfds for events. With this folder first in the include path,
 * any of our Direct3D 12 sources compiles for it. */
#pragma once

#include <sys/eventfd.h>
#include <unistd.h>

#define VKD3D_WIN32_WCHAR
#include <vkd3d_windows.h>

#undef __stdcall
#define __stdcall // NOLINT(bugprone-reserved-identifier): the headers' name

#include <vkd3d_utils.h>

#define EVENT_IS_DESCRIPTOR true

#define event_create() ((HANDLE)(intptr_t)eventfd(0, EFD_CLOEXEC))
#define event_wait(event) eventfd_read((int)(intptr_t)(event), &(eventfd_t){0})
#define event_destroy(event) close((int)(intptr_t)(event))
