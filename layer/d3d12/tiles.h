/* Tile mappings, which must keep their place among a queue's lists. */
#pragma once

#include "backend/vtable.h"

extern const struct hook_set tile_hooks;
