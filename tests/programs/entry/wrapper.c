/* A second DLL that exports D3D11CreateDevice and D3D12CreateDevice. If the program has made the
 * events "held" and "done", it keeps the loader's lock from the one to the other. */
#include <windows.h>

#include <d3d11.h>
#include <d3d12.h>

int wrapper_calls;

HRESULT WINAPI D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software,
                                 UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                 UINT sdk, ID3D11Device **device, D3D_FEATURE_LEVEL *level,
                                 ID3D11DeviceContext **context)
{
    __typeof__(&D3D11CreateDevice) create =
        (void *)GetProcAddress(LoadLibraryA("d3d11.dll"), "D3D11CreateDevice");
    wrapper_calls++;
    return create(adapter, type, software, flags, levels, level_count, sdk, device, level, context);
}

static HRESULT STDMETHODCALLTYPE refuse_call(IUnknown *self, REFIID iid, void **object)
{
    ExitProcess(5);
}

/* Gives an object in front of the device. The layer belongs below it, and must never call it. */
HRESULT WINAPI D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid,
                                 void **device)
{
    static IUnknownVtbl methods = {.QueryInterface = refuse_call};
    static IUnknown front = {&methods};
    PFN_D3D12_CREATE_DEVICE create =
        (void *)GetProcAddress(LoadLibraryA("d3d12.dll"), "D3D12CreateDevice");
    HRESULT result = create(adapter, level, iid, device);
    *device = &front;
    return result;
}

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved);

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved)
{
    if (reason == DLL_PROCESS_ATTACH && SetEvent(OpenEventA(EVENT_MODIFY_STATE, FALSE, "held")))
        WaitForSingleObject(OpenEventA(SYNCHRONIZE, FALSE, "done"), INFINITE);
    return TRUE;
}
