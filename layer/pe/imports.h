/* Gets between a Windows program and the functions that exports.h stands in for, where their
 * addresses do not come from a changed export table: in the import tables of every module that is
 * loaded now or later, and in the loader's answers to GetProcAddress. A function is known by its
 * address, so it does not matter under which name or number it was asked for, or of which DLL. */
#pragma once

#include "layer/entry_points.h"

/* The system functions that process.c and imports.c stand in for. */
extern struct entry_point process_entry_points[];
extern struct entry_point loader_entry_points[];

/* Call it once, from DllMain. */
void imports_hook_all(void);
