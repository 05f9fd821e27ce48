#include <stdio.h>
#include <stdlib.h>

#include "d3dkit/program11.h"

ID3D10Device *program10_start(struct rig11 *rig, UINT flags)
{
    ID3D10Device1 *device = NULL;
    /* MinGW has no import library for it. */
    __typeof__(&D3D10CreateDevice1) create =
        (void *)GetProcAddress(LoadLibraryA("d3d10_1.dll"), "D3D10CreateDevice1");
    create(NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, flags, D3D10_FEATURE_LEVEL_10_1,
           D3D10_1_SDK_VERSION, &device);
    ID3D11Device *interface11 = d3d11_as(device, &IID_ID3D11Device);
    if (!interface11) {
        fputs("cannot create a Direct3D 10.1 device\n", stderr);
        exit(EXIT_FAILURE);
    }
    rig11_init(rig, interface11);
    return (ID3D10Device *)device;
}
