/* Stands in for the functions that modules export under an entry point's name.
 *
 * For Direct3D's and DXGI's, the module's export table is changed to lead to a thunk. Every later
 * way of finding the function reads that table: imports, delay loading, GetProcAddress by name or
 * by number, and a program's own search. The system's tables are left alone, since sandboxes and
 * copy protection read the code that they lead to. */
#pragma once

#include "layer/pe/modules.h"

void exports_interpose(const struct module *module);
void exports_forget(const struct module *module);

/* What the program should call in place of a function, which is mostly the function itself. */
void *exports_stand_in(void *function);

/* The other way round. */
void *exports_behind(void *substitute);
