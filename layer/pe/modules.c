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

/* The start of LDR_DATA_TABLE_ENTRY, most of which MinGW's headers leave unnamed. */
struct loader_entry {
    LIST_ENTRY by_load, by_memory, by_initialisation;
    void *base, *entry_point;
    ULONG size;
    UNICODE_STRING full_name, base_name;
    ULONG flags;
};

enum {
    LOADED_ONLY_TO_BE_READ = 0x40000000 /* Wine's flag for DONT_RESOLVE_DLL_REFERENCES */
};

/* Starts from NULL, and ends with it. */
static const struct loader_entry *next_in_loader(const struct loader_entry *entry)
{
    const LIST_ENTRY *head = &RtlGetCurrentPeb()->Ldr->InMemoryOrderModuleList;
    const LIST_ENTRY *link = entry ? entry->by_memory.Flink : head->Flink;
    return link == head ? NULL : CONTAINING_RECORD(link, struct loader_entry, by_memory);
}

static bool is_still_loaded(const struct module *module)
{
    for (const struct loader_entry *entry = NULL; (entry = next_in_loader(entry));)
        if (entry->base == module->base)
            return entry->size == module->size &&
                   entry->full_name.Length == wcslen(module->path) * sizeof(WCHAR) &&
                   memcmp(entry->full_name.Buffer, module->path, entry->full_name.Length) == 0;
    return false;
}

/* Wine tells of a module only as it attaches it, and another's DllMain may use it before that. If
 * the load then fails, the module goes again without a notice. */
static void catch_up(const struct module_observer *observer)
{
    for (size_t i = modules.count; i-- > 0;) {
        if (!is_still_loaded(modules.items[i])) {
            observer->unloaded(modules.items[i]);
            forget(&modules.items[i]);
        }
    }
    size_t known = modules.count;
    for (const struct loader_entry *entry = NULL; (entry = next_in_loader(entry));)
        if (!(entry->flags & LOADED_ONLY_TO_BE_READ) && !find(entry->base))
            observer->loaded(add(entry->base, entry->size, &entry->full_name));
    for (size_t i = known; i < modules.count; i++)
        observer->imports(modules.items[i]);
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
        catch_up(observer);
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
    catch_up(observer);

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
        wide = path_of_module((*entry)->path);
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
