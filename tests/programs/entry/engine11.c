#include "tests/programs/entry/engine11.h"

#include <string.h>

static create_function *found;
static ID3D11Device *made;

__attribute__((constructor)) static void initialise(void)
{
    found = (void *)GetProcAddress(GetModuleHandleA("d3d11.dll"), "D3D11CreateDevice");
    if (strstr(GetCommandLineA(), "dll_makes"))
        made = device_from(D3D11CreateDevice);
}

__declspec(dllexport) create_function *engine_function(void)
{
    return found;
}

__declspec(dllexport) ID3D11Device *engine_device(void)
{
    return made;
}
