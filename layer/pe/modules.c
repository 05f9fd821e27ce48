#include "layer/pe/modules.h"

#include <winternl.h>

#include "base/os.h"
#include "base/pe/paths.h"
#include "layer/platform.h"

__declspec(dllimport) PEB *WINAPI RtlGetCurrentPeb(void);
__declspec(dllimport) BOOLEAN WINAPI RtlDllShutdownInProgress(void);

/* The list changes only under the loader's lock, so whoever has that may read it without ours. */
static struct os_mutex mutex;
static ARRAY(struct module *) modules;
static const void *program;

static struct module **find(const void *address)
{
    ARRAY_EACH(entry, &modules)
        if ((uintptr_t)address - (uintptr_t)(*entry)->base < (*entry)->size)
            return entry;
    return NULL;
}

struct module *module_at(const void *address)
{
    os_lock(&mutex);
    struct module **entry = find(address), *module = entry ? *entry : NULL;
    os_unlock(&mutex);
    return module;
}

const IMAGE_NT_HEADERS *module_headers(const struct module *module)
{
    const IMAGE_NT_HEADERS *headers = module_bytes(
        module, (size_t)((const IMAGE_DOS_HEADER *)module->base)->e_lfanew, sizeof(*headers));
    return headers && headers->OptionalHeader.Magic == IMAGE_NT_OPTIONAL_HDR_MAGIC ? headers : NULL;
}

IMAGE_DATA_DIRECTORY module_directory(const struct module *module, unsigned entry)
{
    const IMAGE_NT_HEADERS *headers = module_headers(module);
    return headers && entry < headers->OptionalHeader.NumberOfRvaAndSizes
               ? headers->OptionalHeader.DataDirectory[entry]
               : (IMAGE_DATA_DIRECTORY){0};
}

static struct module *add(void *base, size_t size, const UNICODE_STRING *path)
{
    struct module *module = module_at(base);
    if (module)
        return module;
    module = mem_zeroed(1, sizeof(*module));
    module->base = base;
    module->size = size;
    module->path = mem_zeroed(path->Length / sizeof(WCHAR) + 1, sizeof(WCHAR));
    memcpy(module->path, path->Buffer, path->Length);
    os_lock(&mutex);
    *ARRAY_ADD(&modules) = module;
    os_unlock(&mutex);
    return module;
}

static void forget(struct module **entry)
{
    struct module *module = *entry;
    os_lock(&mutex);
    ARRAY_DROP(&modules, entry);
    os_unlock(&mutex);
    free(module->unwind_index);
    free(module->path);
    free(module);
}

/* LDR_DLL_NOTIFICATION_DATA, which MinGW's headers lack. */
struct load_notice {
    ULONG flags;
    const UNICODE_STRING *full_name, *base_name;
    void *base;
    ULONG size;
};

static void CALLBACK on_notice(ULONG reason, const struct load_notice *notice, void *context)
{
    enum {
        LOADED = 1
    };
    const struct module_observer *observer = context;
    /* At exit the modules stay mapped, and a thread that has been ended may hold one of our locks.
     */
    if (RtlDllShutdownInProgress())
        return;
    DWORD error = GetLastError();
    struct module **entry = find(notice->base);
    if (reason == LOADED) {
        const struct module *module = add(notice->base, notice->size, notice->full_name);
        observer->loaded(module);
        observer->imports(module);
    } else if (entry) {
        observer->unloaded(*entry);
        forget(entry);
    }
    SetLastError(error);
}

void modules_observe(const struct module_observer *observer)
{
    program = GetModuleHandleW(NULL);
    const LIST_ENTRY *head = &RtlGetCurrentPeb()->Ldr->InMemoryOrderModuleList;
    for (const LIST_ENTRY *link = head->Flink; link != head; link = link->Flink) {
        const LDR_DATA_TABLE_ENTRY *entry =
            CONTAINING_RECORD(link, LDR_DATA_TABLE_ENTRY, InMemoryOrderLinks);
        /* SizeOfImage follows EntryPoint, and MinGW's headers name neither. */
        observer->loaded(
            add(entry->DllBase, (ULONG)(uintptr_t)entry->Reserved3[1], &entry->FullDllName));
    }
    ARRAY_EACH(entry, &modules)
        observer->imports(*entry);

    LONG(WINAPI * subscribe)
    (ULONG flags, void *callback, const void *context, void **cookie) =
        (void *)GetProcAddress(GetModuleHandleA("ntdll.dll"), "LdrRegisterDllNotification");
    void *cookie;
    if (subscribe)
        subscribe(0, on_notice, observer, &cookie);
}

char *platform_module_of(const void *address, uint64_t *offset)
{
    WCHAR *wide = NULL;
    os_lock(&mutex);
    struct module **entry = find(address);
    if (entry) {
        *offset = (uintptr_t)address - (uintptr_t)(*entry)->base;
        wide = mem_copy((*entry)->path, (wcslen((*entry)->path) + 1) * sizeof(WCHAR));
    }
    os_unlock(&mutex);
    char *path = wide ? path_to_unix(wide) : NULL;
    free(wide);
    return path;
}

bool platform_same_module(const void *address, const void *other)
{
    const struct module *module = module_at(address);
    return module && module == module_at(other);
}

char *platform_program_path(void)
{
    uint64_t offset;
    return platform_module_of(program, &offset);
}

void platform_pin(const void *address)
{
    HMODULE module;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       address, &module);
}
