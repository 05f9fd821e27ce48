#include "d3dkit/program11.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void program11_start(struct rig11 *rig, UINT flags)
{
    ID3D11Device *device;
    HRESULT result = D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, flags, NULL, 0,
                                       D3D11_SDK_VERSION, &device, NULL, NULL);
    if (FAILED(result)) {
        fprintf(stderr, "cannot create a Direct3D 11 device (0x%08x)\n", (unsigned)result);
        exit(EXIT_FAILURE);
    }
    rig11_init(rig, device);
}

ULONG program11_end(struct rig11 *rig)
{
    rig11_free(rig);
    return ID3D11Device_Release(rig->device);
}

void program11_name(void *object, const char *name)
{
    ID3D11DeviceChild_SetPrivateData((ID3D11DeviceChild *)object, &WKPDID_D3DDebugObjectName,
                                     (UINT)strlen(name), name);
}
