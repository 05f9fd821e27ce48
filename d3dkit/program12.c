#include "d3dkit/program12.h"

#include <stdio.h>
#include <stdlib.h>

static void await_event(HANDLE event)
{
    event_wait(event);
}

void program12_start(struct rig12 *rig)
{
    ID3D12Device *device;
    HRESULT result =
        D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device);
    if (FAILED(result) || !rig12_init(rig, device, D3D12_COMMAND_LIST_TYPE_DIRECT)) {
        fprintf(stderr, "cannot create a Direct3D 12 device (0x%08x): is there a Vulkan driver?\n",
                (unsigned)result);
        exit(EXIT_FAILURE);
    }
    rig->event = event_create();
    rig->await_event = await_event;
}

ULONG program12_end(struct rig12 *rig)
{
    rig12_free(rig);
    event_destroy(rig->event);
    return ID3D12Device_Release(rig->device);
}
