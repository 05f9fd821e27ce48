/* Reads a shader's container, with DXBC or DXIL in it. This is pure. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* True too for code that cannot be understood. */
bool shader_may_write_uav(const void *code, size_t size);
