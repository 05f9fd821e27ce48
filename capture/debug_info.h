/* Source lines from the DWARF of an ELF or PE file, wherever the build has left it. */
#pragma once

#include "capture/debug_files.h"
#include "capture/diagnostic.h"

/* Succeeds even if there is no DWARF. The origin's strings must outlive the result. */
struct debug_info *debug_info_create(struct module_origin module, const struct mapped_file *file);
void debug_info_free(struct debug_info *info);

/* Adds the frames at an offset into the module to an empty stack, if there are lines for it. A
 * function with no name is called `unnamed`. Gives NULL, or which file is lacking, for the caller
 * to free. */
char *debug_info_describe(struct debug_info *info, uint64_t offset, const char *unnamed,
                          struct stack *frames);

/* Adds the frame for an offset that has no lines: its ELF symbol, or else `unnamed`. */
void debug_info_add_symbol(struct debug_info *info, uint64_t offset, const char *unnamed,
                           struct stack *frames);
