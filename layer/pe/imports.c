#include "layer/pe/imports.h"

#include <stdatomic.h>
#include <windows.h>

#include <psapi.h>

#include "base/os.h"
#include "layer/pe/waits.h"
#include "layer/platform.h"

extern IMAGE_DOS_HEADER __ImageBase; // NOLINT(bugprone-reserved-identifier): the linker's name

static FARPROC WINAPI get_proc_address(HMODULE module, const char *name);

static struct entry_point loader_entry_points[] = {{"GetProcAddress", get_proc_address}, {NULL}};

static struct entry_point *entry_point_named(const char *name)
{
    struct entry_point *lists[] = {d3d12_entry_points,   d3d11_entry_points, dxgi_entry_points,
                                   process_entry_points, wait_entry_points,  loader_entry_points};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (struct entry_point *entry = lists[i]; entry->name; entry++)
            if (entry->name[0] == name[0] && strcmp(entry->name, name) == 0)
                return entry;
    return NULL;
}

/* Gives our hook in front of `real`, or `real` itself. Of two functions with one name, a proxy
 * DLL's and the system's say, we take the first that anyone asks for. */
static void *interpose(const char *name, void *real)
{
    struct entry_point *entry = entry_point_named(name);
    void *earlier = NULL;
    if (!entry || real == entry->hook)
        return real;
    if (atomic_compare_exchange_strong(&entry->real, &earlier, real))
        platform_pin(real);
    return !earlier || earlier == real ? entry->hook : real;
}

/* d3d12.dll reaches d3d12core.dll through a D3D12GetInterface of the core's own, which must not
 * take the place of the one that the program calls. A game may ship a second core, so the file's
 * name does not tell. */
static bool is_call_into_core(HMODULE module, const char *name)
{
    if (strcmp(name, "D3D12GetInterface") != 0)
        return false;
    DWORD error = GetLastError();
    bool is_core = GetProcAddress(module, "D3D12SDKVersion") != NULL;
    SetLastError(error);
    return is_core;
}

static FARPROC WINAPI get_proc_address(HMODULE module, const char *name)
{
    void *real = (void *)GetProcAddress(module, name);
    if (!real || IS_INTRESOURCE(name) || is_call_into_core(module, name))
        return real;
    return interpose(name, real);
}

/* Programs built with Microsoft's import library ask d3d12.dll for these by number. */
static const char *name_of_ordinal(const char *library, ULONG_PTR ordinal)
{
    if (lstrcmpiA(library, "d3d12.dll") != 0)
        return "";
    return ordinal == 101 ? "D3D12CreateDevice" : ordinal == 102 ? "D3D12GetDebugInterface" : "";
}

static void hook_library(char *base, const IMAGE_IMPORT_DESCRIPTOR *library)
{
    const ULONG_PTR *names = (const ULONG_PTR *)(base + library->OriginalFirstThunk);
    void **functions = (void **)(base + library->FirstThunk);
    for (size_t i = 0; library->OriginalFirstThunk && names[i]; i++) {
        /* The loader has not bound this module yet. We come back with its own notification. */
        if ((ULONG_PTR)functions[i] == names[i])
            return;
        const char *name =
            IMAGE_SNAP_BY_ORDINAL(names[i])
                ? name_of_ordinal(base + library->Name, IMAGE_ORDINAL(names[i]))
                : (const char *)((const IMAGE_IMPORT_BY_NAME *)(base + names[i]))->Name;
        void *function = interpose(name, functions[i]);
        if (function != functions[i])
            os_patch_pointer(&functions[i], function);
    }
}

static void hook_module(void *module)
{
    char *base = module;
    const IMAGE_NT_HEADERS *headers =
        (const void *)(base + ((const IMAGE_DOS_HEADER *)module)->e_lfanew);
    DWORD imports =
        headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;
    if (module == &__ImageBase || headers->OptionalHeader.Magic != IMAGE_NT_OPTIONAL_HDR_MAGIC ||
        !imports)
        return;
    for (const IMAGE_IMPORT_DESCRIPTOR *library = (const void *)(base + imports); library->Name;
         library++)
        hook_library(base, library);
}

/* LDR_DLL_NOTIFICATION_DATA, which MinGW's headers lack. */
struct load_notice {
    ULONG flags;
    const void *full_name, *base_name;
    void *base;
};

static void CALLBACK on_module_event(ULONG reason, const struct load_notice *notice, void *context)
{
    enum {
        LOADED = 1
    };
    if (reason == LOADED)
        hook_module(notice->base);
}

void imports_hook_all(void)
{
    LONG(WINAPI * subscribe)
    (ULONG flags, void *callback, void *context, void **cookie) =
        (void *)GetProcAddress(GetModuleHandleA("ntdll.dll"), "LdrRegisterDllNotification");
    void *cookie;
    if (subscribe)
        subscribe(0, on_module_event, NULL, &cookie);

    HMODULE modules[1024];
    DWORD size = 0;
    EnumProcessModules(GetCurrentProcess(), modules, sizeof(modules), &size);
    for (size_t i = 0; i < min_u64(size, sizeof(modules)) / sizeof(HMODULE); i++)
        hook_module(modules[i]);
}
