#include "tests/programs/proton/double.h"

/* The double cannot be d3d12.dll, since it needs Wine's. That is loaded in its place if the
 * double's files are not there, which is how the tests reach the real vkd3d-proton. */
void *library_function(enum library library, const char *name)
{
    HMODULE module = LoadLibraryA(library == LIBRARY_CORE ? "double_core.dll" : "double_front.dll");
    return (void *)GetProcAddress(module ? module : LoadLibraryA("d3d12.dll"), name);
}
