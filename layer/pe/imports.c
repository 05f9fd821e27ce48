#include "layer/pe/imports.h"

#include "base/os.h"
#include "layer/pe/exports.h"

enum {
    GET_PROCEDURE_ADDRESS,
    MODULE_OF_ADDRESS
};

/* Every GetProcAddress comes down to this. */
static LONG WINAPI get_procedure_address(HMODULE module, const void *name, ULONG ordinal,
                                         void **function)
{
    LONG status = REAL_ENTRY(loader_entry_points[GET_PROCEDURE_ADDRESS],
                             get_procedure_address)(module, name, ordinal, function);
    if (status == 0)
        *function = exports_stand_in(*function);
    return status;
}

/* GetModuleHandleEx asks this. A thunk is in no module, and counts as in its function's. */
static void *WINAPI module_of_address(void *address, void **base)
{
    __typeof__(&module_of_address) real =
        REAL_ENTRY(loader_entry_points[MODULE_OF_ADDRESS], module_of_address);
    void *found = real(address, base);
    return found ? found : real(exports_behind(address), base);
}

struct entry_point loader_entry_points[] = {
    [GET_PROCEDURE_ADDRESS] = {"LdrGetProcedureAddress", get_procedure_address},
    [MODULE_OF_ADDRESS] = {"RtlPcToFileHeader", module_of_address},
    {NULL},
};

/* A launcher that adds an import, as Detours does, puts the new table in pages past the image. */
static void *table_entry(const struct module *module, size_t offset, size_t size)
{
    void *entry = module_bytes(module, offset, size);
    if (entry || !offset)
        return entry;
    IMAGE_IMPORT_DESCRIPTOR copy;
    entry = module->base + offset;
    return ReadProcessMemory(GetCurrentProcess(), entry, &copy, size, NULL) ? entry : NULL;
}

static void hook_slots(const struct module *module, size_t offset)
{
    for (void **slot; (slot = table_entry(module, offset, sizeof(*slot))) && *slot;
         offset += sizeof(*slot)) {
        void *substitute = exports_stand_in(*slot);
        if (substitute != *slot)
            os_patch_pointer(slot, substitute);
    }
}

static void hook_imports(const struct module *module)
{
    if (module == module_at(loader_entry_points))
        return;
    size_t offset = module_directory(module, IMAGE_DIRECTORY_ENTRY_IMPORT).VirtualAddress;
    for (const IMAGE_IMPORT_DESCRIPTOR *library;
         (library = table_entry(module, offset, sizeof(*library))) && library->Name;
         offset += sizeof(*library))
        hook_slots(module, library->FirstThunk);
}

void imports_hook_all(void)
{
    static const struct module_observer observer = {exports_interpose, hook_imports,
                                                    exports_forget};
    modules_observe(&observer);
}
