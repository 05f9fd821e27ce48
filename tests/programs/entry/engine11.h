/* A DLL that early11.c imports. Its static initialiser runs before any of the program. */
#pragma once

#include "tests/programs/entry/hidden.h"

__declspec(dllexport) create_function *engine_function(void);

/* What finder.c found. */
__declspec(dllexport) create_function *engine_earliest_function(void);

/* NULL unless the command line has "dll_makes". */
__declspec(dllexport) ID3D11Device *engine_device(void);
