/* Links no runtime, and reaches vkd3d by dlopen: LIBRARY ENTRY-POINT [deepbind]. Then it skips one
 * copy under a buffer named "wide", in whichever WCHAR it asked for. */
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#include "conformance/trials12.h"
#include "tests/programs/scenario.h"

static HRESULT signal_event(HANDLE event)
{
    return S_OK;
}

static const struct vkd3d_instance_create_info NARROW_WCHAR = {.pfn_signal_event = signal_event,
                                                               .wchar_size = 2};

static ID3D12Device *create_device(void *library, const char *name)
{
    struct vkd3d_device_create_info info = {VKD3D_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                            .minimum_feature_level = D3D_FEATURE_LEVEL_11_0};
    void *device = NULL, *entry = dlsym(library, name);
    if (strcmp(name, "D3D12CreateDevice") == 0) {
        ((HRESULT(WINAPI *)(void *, D3D_FEATURE_LEVEL, REFIID, void **))entry)(
            NULL, info.minimum_feature_level, &IID_ID3D12Device, &device);
    } else if (strcmp(name, "D3D12CreateDeviceVKD3D") == 0) {
        ((__typeof__(&D3D12CreateDeviceVKD3D))entry)(
            NULL, info.minimum_feature_level, &IID_ID3D12Device, &device, VKD3D_API_VERSION_1_2);
    } else {
        if (strcmp(name, "vkd3d_create_instance") == 0)
            ((PFN_vkd3d_create_instance)entry)(&NARROW_WCHAR, &info.instance);
        else
            info.instance_create_info = &NARROW_WCHAR;
        ((PFN_vkd3d_create_device)dlsym(library, "vkd3d_create_device"))(&info, &IID_ID3D12Device,
                                                                         &device);
        if (info.instance)
            ((PFN_vkd3d_instance_decref)dlsym(library, "vkd3d_instance_decref"))(info.instance);
    }
    return device;
}

int main(int argc, char **argv)
{
    struct rig12 rig;
    EXPECT(!dlsym(RTLD_DEFAULT, "vkd3d_create_device"));
    void *library = dlopen(argv[1], RTLD_NOW | (argc > 3 ? RTLD_DEEPBIND : 0));
    EXPECT(library);
    ID3D12Device *device = create_device(library, argv[2]);
    EXPECT(device && rig12_init(&rig, device, D3D12_COMMAND_LIST_TYPE_DIRECT));
    struct predicate12 zero = predicate12_of(&rig, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    ID3D12Resource_SetName(zero.buffer, argv[2][0] == 'v' ? (const void *)u"wide" : L"wide");
    EXPECT(trial12(&rig, COMMAND_CopyResource, zero) == TRACE_ABSENT);
    rig12_free(&rig);
    EXPECT(ID3D12Device_Release(device) == 0);
    return dlclose(library);
}
