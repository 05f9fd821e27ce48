/* Turns return addresses in ELF and PE files into functions, files and lines. It runs in the
 * writer, never in the program. All zeroes is an empty cache of opened files. */
#pragma once

#include "base/map.h"
#include "capture/debug_files.h"
#include "capture/diagnostic.h"

struct symbols {
    ARRAY(struct binary *) binaries;
    struct map by_path;
};

/* Adds the frame at this return address to `stack`, after any that were inlined into it, and
 * leaves out the wrappers of Direct3D's headers. Gives false once the callers are of no interest:
 * past main, or in the system's start-up code. `missing_lines` becomes NULL, or for a module of the
 * user's a sentence on why the frame lacks its lines and what to do, which `symbols` owns. */
bool symbols_extend_stack(struct symbols *symbols, struct module_origin module, uint64_t offset,
                          struct stack *stack, const char **missing_lines);
void symbols_free(struct symbols *symbols);
