/* Reads the call frame information that GCC and Clang put in a 32-bit module's .eh_frame section.
 * libgcc's unwinder would do, but it knows only the modules that are linked with that copy of it,
 * and it aborts on what it cannot read. */
#pragma once

#include "layer/frames.h"
#include "layer/pe/modules.h"

/* The rule of the frame that `return_address` leads into. Gives false if the module has none. */
bool eh_frame_rule(struct module *module, const char *return_address, struct frame_rule *rule);
