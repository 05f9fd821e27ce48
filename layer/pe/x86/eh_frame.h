/* Reads the call frame information that GCC and Clang put in a 32-bit module's .eh_frame section.
 * libgcc's unwinder would do, but it knows only the modules that are linked with that copy of it,
 * and it aborts on what it cannot read. */
#pragma once

#include <stdint.h>

#include "layer/pe/modules.h"

/* A frame's registers at a call that it makes. */
struct frame {
    uintptr_t esp, ebp;
};

/* Turns the frame that `return_address` leads into, into its caller's. Gives false, and leaves it
 * alone, if the module does not say how. It reads no stack at or above `limit`. */
bool eh_frame_step(struct module *module, const char *return_address, struct frame *frame,
                   uintptr_t limit);
