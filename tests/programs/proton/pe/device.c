#include "layer/pe/thunk.h"
#include "tests/programs/proton/double.h"

HRESULT unseen_create_device(D3D_FEATURE_LEVEL level, REFIID iid, void **device)
{
    /* Under the layer every search ends at its thunk, which is in no module. */
    void *found = (void *)GetProcAddress(LoadLibraryA("d3d12.dll"), "D3D12CreateDevice");
    MEMORY_BASIC_INFORMATION region;
    if (!found || !VirtualQuery(found, &region, sizeof(region)))
        return E_FAIL;
    PFN_D3D12_CREATE_DEVICE create =
        region.Type == MEM_IMAGE ? found : ((struct thunk *)found)->real;
    return create(NULL, level, iid, device);
}
