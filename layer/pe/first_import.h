/* The DLLs that a program imports run their initialisers before any queued call, and so do the
 * program's TLS callbacks. To be there before them, the layer is made the program's first import,
 * in memory only. */
#pragma once

#include <stdbool.h>
#include <windows.h>

/* `process` has our word size, and has not run yet. Gives false, and leaves its imports as they
 * were, if it cannot be done. */
bool first_import_add(HANDLE process, const WCHAR *dll);

/* In that process, once the layer is loaded: gives the program its own header back. */
void first_import_remove(void);
