#include "layer/pe/exports.h"

#include <stdatomic.h>

#include "base/os.h"
#include "layer/pe/imports.h"
#include "layer/pe/reach.h"
#include "layer/pe/thunk.h"
#include "layer/pe/waits.h"
#include "layer/platform.h"

static struct entry_point *const runtime_lists[] = {d3d12_entry_points, d3d11_entry_points,
                                                    dxgi_entry_points};
static struct entry_point *const system_lists[] = {process_entry_points, wait_entry_points,
                                                   loader_entry_points};

struct stand_in {
    void *real, *substitute;
    void *pages; /* owned; set in one of each module's stand-ins that are thunks */
};

static struct os_mutex mutex;
static ARRAY(struct stand_in) stand_ins;
static DWORD entered_slot;

__attribute__((constructor)) static void allocate_entered_slot(void)
{
    entered_slot = TlsAlloc();
}

void *thunk_enter(const struct thunk *thunk)
{
    /* The hook may patch the module's method tables. */
    platform_pin(thunk->real);
    TlsSetValue(entered_slot, thunk->real);
    return thunk->entry->hook;
}

void *platform_real_entry(const struct entry_point *entry)
{
    return entry->real ? entry->real : TlsGetValue(entered_slot);
}

void *exports_stand_in(void *function)
{
    void *substitute = function;
    os_lock(&mutex);
    ARRAY_EACH(stand_in, &stand_ins)
        if (stand_in->real == function)
            substitute = stand_in->substitute;
    os_unlock(&mutex);
    return substitute;
}

void *exports_behind(void *substitute)
{
    void *function = substitute;
    os_lock(&mutex);
    ARRAY_EACH(stand_in, &stand_ins)
        if (stand_in->substitute == substitute)
            function = stand_in->real;
    os_unlock(&mutex);
    return function;
}

static void add_stand_in(struct stand_in stand_in)
{
    os_lock(&mutex);
    *ARRAY_ADD(&stand_ins) = stand_in;
    os_unlock(&mutex);
}

struct export_table {
    const struct module *module;
    IMAGE_DATA_DIRECTORY extent;
    DWORD *functions;
    const DWORD *names;
    const WORD *indices; /* for each name, into `functions` */
    size_t function_count, name_count;
};

static bool read_table(struct export_table *table, const struct module *module)
{
    IMAGE_DATA_DIRECTORY extent = module_directory(module, IMAGE_DIRECTORY_ENTRY_EXPORT);
    const IMAGE_EXPORT_DIRECTORY *header =
        module_bytes(module, extent.VirtualAddress, sizeof(*header));
    if (!header || (header->NumberOfFunctions | header->NumberOfNames) > module->size)
        return false;
    size_t functions = header->NumberOfFunctions, names = header->NumberOfNames;
    *table = (struct export_table){
        .module = module,
        .extent = extent,
        .functions = module_bytes(module, header->AddressOfFunctions, functions * sizeof(DWORD)),
        .names = module_bytes(module, header->AddressOfNames, names * sizeof(DWORD)),
        .indices = module_bytes(module, header->AddressOfNameOrdinals, names * sizeof(WORD)),
        .function_count = functions,
        .name_count = names,
    };
    return table->functions && table->names && table->indices;
}

static const char *name_at(const struct export_table *table, size_t position)
{
    const char *name = module_bytes(table->module, table->names[position], 1);
    return name ? name : "";
}

/* NULL for a name that is forwarded to another module, or that leads to a thunk already. */
static void *function_at(const struct export_table *table, size_t position)
{
    size_t index = table->indices[position];
    DWORD offset = index < table->function_count ? table->functions[index] : 0;
    bool is_forwarded = offset - table->extent.VirtualAddress < table->extent.Size;
    return is_forwarded ? NULL : module_bytes(table->module, offset, 1);
}

static void *function_named(const struct export_table *table, const char *name)
{
    for (size_t low = 0, high = table->name_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        int order = strcmp(name, name_at(table, middle));
        if (order == 0)
            return function_at(table, middle);
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}

/* A linker may give one address to all of a wrapper's empty functions, whatever their arguments.
 * CreateDXGIFactory1, or D3D11CreateDevice@40, is only another name for the same thing. */
static bool is_shared(const struct export_table *table, const void *function, const char *name)
{
    for (size_t i = 0; i < table->name_count; i++) {
        const char *other = name_at(table, i);
        if (function_at(table, i) == function && !strstr(other, name) && !strstr(name, other))
            return true;
    }
    return false;
}

static void redirect(const struct export_table *table, const struct thunk *thunk)
{
    const char *base = table->module->base;
    for (DWORD *slot = table->functions; slot < table->functions + table->function_count; slot++) {
        if (base + *slot != thunk->real)
            continue;
        /* A page's protection is changed in one place only, and that stores whole words. */
        size_t skew = (uintptr_t)slot % sizeof(void *);
        void **where = (void **)((char *)slot - skew), *word = *where;
        DWORD offset = (DWORD)((uintptr_t)thunk->code - (uintptr_t)base);
        if (skew + sizeof(offset) <= sizeof(word))
            memcpy((char *)&word + skew, &offset, sizeof(offset));
        os_patch_pointer(where, word);
    }
}

/* Out of the table's reach, thunks still serve imports and GetProcAddress: see imports.h. */
static void install(const struct export_table *table, const struct thunk *wanted, size_t count)
{
    size_t size = count * sizeof(*wanted);
    struct thunk *in_reach = reach_allocate(GetCurrentProcess(), table->module->base, size);
    struct thunk *thunks =
        in_reach ? in_reach : VirtualAlloc(NULL, size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
    if (!thunks) {
        entry_point_warn_unsupported(wanted->entry->name, wanted->real, "has no memory to spare");
        return;
    }
    for (size_t i = 0; i < count; i++) {
        thunks[i] = wanted[i];
        thunk_write_code(&thunks[i]);
    }
    DWORD protection;
    VirtualProtect(thunks, size, PAGE_EXECUTE_READ, &protection);
    for (size_t i = 0; i < count; i++) {
        add_stand_in((struct stand_in){thunks[i].real, thunks[i].code, i == 0 ? thunks : NULL});
        if (in_reach)
            redirect(table, &thunks[i]);
    }
}

static void interpose_runtime(const struct export_table *table)
{
    /* d3d12.dll reaches d3d12core.dll through a D3D12GetInterface of the core's own, which is not
     * the program's call. A game may ship a second core, so the file's name does not tell. */
    void *core_entry = function_named(table, "D3D12SDKVersion")
                           ? function_named(table, "D3D12GetInterface")
                           : NULL;
    ARRAY(struct thunk) wanted = {0};
    for (size_t i = 0; i < COUNT_OF(runtime_lists); i++) {
        for (struct entry_point *entry = runtime_lists[i]; entry->name; entry++) {
            void *real = function_named(table, entry->name);
            if (real && real != core_entry && exports_stand_in(real) == real &&
                !is_shared(table, real, entry->name))
                *ARRAY_ADD(&wanted) = (struct thunk){.entry = entry, .real = real};
        }
    }
    if (wanted.count)
        install(table, wanted.items, wanted.count);
    free(wanted.items);
}

/* There is one of each, so its hook needs no thunk. */
static void interpose_system(const struct export_table *table)
{
    for (size_t i = 0; i < COUNT_OF(system_lists); i++) {
        for (struct entry_point *entry = system_lists[i]; entry->name; entry++) {
            void *real = entry->real ? NULL : function_named(table, entry->name);
            if (!real)
                continue;
            entry->real = real;
            platform_pin(real);
            add_stand_in((struct stand_in){real, entry->hook});
        }
    }
}

void exports_interpose(const struct module *module)
{
    struct export_table table;
    if (!read_table(&table, module))
        return;
    interpose_system(&table);
    interpose_runtime(&table);
}

void exports_forget(const struct module *module)
{
    os_lock(&mutex);
    for (size_t i = stand_ins.count; i-- > 0;) {
        struct stand_in *stand_in = &stand_ins.items[i];
        if ((uintptr_t)stand_in->real - (uintptr_t)module->base >= module->size)
            continue;
        if (stand_in->pages)
            VirtualFree(stand_in->pages, 0, MEM_RELEASE);
        ARRAY_DROP(&stand_ins, stand_in);
    }
    os_unlock(&mutex);
}
