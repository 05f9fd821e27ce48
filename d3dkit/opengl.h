/* The driver under wined3d, whose DXGI names a card that games will accept instead. Windows only.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Gives false, and leaves `name` alone, if the process has no working OpenGL. */
bool opengl_renderer(char *name, size_t size);
