#include "tests/programs/proton/double.h"

#include <winternl.h>

HRESULT unseen_create_device(D3D_FEATURE_LEVEL level, REFIID iid, void **device)
{
    /* The layer answers GetProcAddress, but not the function beneath it. */
    NTSTATUS(WINAPI * find)
    (HMODULE, const ANSI_STRING *, ULONG, PFN_D3D12_CREATE_DEVICE *) =
        (void *)GetProcAddress(GetModuleHandleA("ntdll.dll"), "LdrGetProcedureAddress");
    char name[] = "D3D12CreateDevice";
    PFN_D3D12_CREATE_DEVICE create;
    if (find(LoadLibraryA("d3d12.dll"), &(ANSI_STRING){sizeof(name) - 1, sizeof(name), name}, 0,
             &create) != 0)
        return E_FAIL;
    return create(NULL, level, iid, device);
}
