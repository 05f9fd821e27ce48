/* A DLL that engine11.c imports before d3d11.dll, so that it is initialised while that is only
 * mapped. With FINDER_FAILS in the environment it fails the load. */
#include <windows.h>

__declspec(dllexport) void *finder_found;

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved);

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved)
{
    if (reason == DLL_PROCESS_ATTACH)
        finder_found = (void *)GetProcAddress(GetModuleHandleA("d3d11.dll"), "D3D11CreateDevice");
    return !GetEnvironmentVariableA("FINDER_FAILS", NULL, 0);
}
