/* Our references to the program's objects, which a recorded call needs for as long as its list
 * lives. Direct3D holds such references in private, so they are left out of the counts that AddRef
 * and Release give the program. */
#pragma once

void reference_take(void *object);
void reference_drop(void *object);
