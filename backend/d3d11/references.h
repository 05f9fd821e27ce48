/* Our references to the program's objects, which a recorded call needs for as long as its list
 * lives. Direct3D holds such references in private, so they are left out of the counts that AddRef
 * and Release give the program. */
#pragma once

#include <stdbool.h>

/* Call it before the others. `address` lies in the runtime's module, which must stay loaded. */
void references_set_runtime(const void *address,
                            bool (*same_module)(const void *address, const void *other));

void reference_take(void *object);
void reference_drop(void *object);
