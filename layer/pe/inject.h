/* Loads the layer into another process. The DLL and the starter both link this. */
#pragma once

#include <stdbool.h>
#include <windows.h>

/* The path of a file in the folder of the module that calls, for the caller to free. */
WCHAR *inject_own_file(const char *name);

/* The DLL of our own word size. */
#define LAYER_DLL (sizeof(void *) == 4 ? "predscope32.dll" : "predscope.dll")

bool inject_has_our_word_size(HANDLE process);

/* For a process of our own word size, whose first thread has not run yet. Gives 0, or a Windows
 * error. */
DWORD inject_layer(HANDLE process, HANDLE thread);
