/* In place of lookup.c, for a program that links the front. */
#include <string.h>

#include "tests/programs/proton/double.h"

get_interface_function D3D12GetInterface;

void *library_function(enum library library, const char *name)
{
    return strcmp(name, "D3D12GetInterface") == 0 ? (void *)D3D12GetInterface
                                                  : (void *)D3D12CreateDevice;
}
