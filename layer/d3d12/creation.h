/* The device's methods that make resources. They tell what a buffer holds at first, and which other
 * resources share its memory. */
#pragma once

#include "backend/vtable.h"

/* They reach as far as the last method of ID3D12Device10. */
extern const struct hook_set creation_hooks;
