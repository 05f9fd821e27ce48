/* ExecuteCommandList: see recording.h. */
#pragma once

#include "backend/vtable.h"

extern const struct hook_set replay_hooks;
