#include "tests/programs/entry/engine11.h"

#include <string.h>

__declspec(dllimport) extern void *finder_found;

static create_function *found;
static ID3D11Device *made;

__attribute__((constructor)) static void initialise(void)
{
    found = (void *)GetProcAddress(GetModuleHandleA("d3d11.dll"), "D3D11CreateDevice");
    if (strstr(GetCommandLineA(), "dll_makes"))
        made = device_from(D3D11CreateDevice);
}

create_function *engine_function(void)
{
    return found;
}

create_function *engine_earliest_function(void)
{
    return finder_found;
}

ID3D11Device *engine_device(void)
{
    return made;
}
