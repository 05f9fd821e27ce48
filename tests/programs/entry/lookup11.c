/* Ways to find D3D11CreateDevice while the program runs. Its only import of it is delay-loaded. */
#include <malloc.h>
#include <string.h>

#include "base/memory.h"
#include "tests/programs/entry/hidden.h"

#include <d3d12.h>
#include <winternl.h>

#define NAME "D3D11CreateDevice"

extern IMAGE_DOS_HEADER __ImageBase; // NOLINT(bugprone-reserved-identifier): the linker's name

static void draw_with(void *create)
{
    draw_hidden(device_from(create), NULL);
}

static void *function_in(const char *library, const char *name)
{
    void *function = (void *)GetProcAddress(LoadLibraryA(library), name);
    EXPECT(function != NULL);
    return function;
}

/* With the GetProcAddress of the library that the argument names. */
static void by_name(void)
{
    __typeof__(&GetProcAddress) find = function_in(scenario_word(0), "GetProcAddress");
    draw_with((void *)find(LoadLibraryA("d3d11.dll"), NAME));
}

static void from_ntdll(void)
{
    NTSTATUS(WINAPI * find)
    (HMODULE, const ANSI_STRING *, ULONG, void **) =
        function_in("ntdll.dll", "LdrGetProcedureAddress");
    char name[] = NAME;
    void *create = NULL;
    find(LoadLibraryA("d3d11.dll"), &(ANSI_STRING){sizeof(name) - 1, sizeof(name), name}, 0,
         &create);
    draw_with(create);
}

/* Gives the function's ordinal, and its address as a packer would find it. */
static WORD search_exports(void **function)
{
    char *base = (char *)LoadLibraryA("d3d11.dll");
    const IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);
    const IMAGE_EXPORT_DIRECTORY *table =
        (void *)(base + headers->OptionalHeader.DataDirectory[0].VirtualAddress);
    const DWORD *names = (void *)(base + table->AddressOfNames);
    size_t position = 0;
    while (strcmp(base + names[position], NAME) != 0)
        position++;
    WORD index = ((WORD *)(base + table->AddressOfNameOrdinals))[position];
    *function = base + ((DWORD *)(base + table->AddressOfFunctions))[index];
    return (WORD)(table->Base + index);
}

static void by_ordinal(void)
{
    void *create;
    draw_with(function_in("d3d11.dll", MAKEINTRESOURCEA(search_exports(&create))));
}

static void own_search(void)
{
    void *create;
    search_exports(&create);
    draw_with(create);
}

static void delayed_by_helper(void)
{
    EXPECT(!GetModuleHandleA("d3d11.dll"));
    draw_with(D3D11CreateDevice);
}

static DWORD offset_of(const void *address)
{
    return (DWORD)((uintptr_t)address - (uintptr_t)&__ImageBase);
}

/* As the helper of Microsoft's newer libraries does it. The loader looks the function up itself. */
static void delayed_by_system(void)
{
    static const struct {
        WORD hint;
        char text[sizeof(NAME)];
    } name = {0, NAME};
    static HMODULE module;
    static ULONG_PTR names[2], slots[2];
    names[0] = offset_of(&name);
    const IMAGE_DELAYLOAD_DESCRIPTOR library = {
        .Attributes.AllAttributes = 1,
        .DllNameRVA = offset_of("d3d11.dll"),
        .ModuleHandleRVA = offset_of(&module),
        .ImportAddressTableRVA = offset_of(slots),
        .ImportNameTableRVA = offset_of(names),
    };
    void *(WINAPI * resolve)(void *, const void *, void *, void *, void *, ULONG) =
        function_in("kernel32.dll", "ResolveDelayLoadedAPI");
    resolve(&__ImageBase, &library, NULL, NULL, slots, 0);
    draw_with((void *)slots[0]);
}

/* A game checks which versions there are before it picks one. */
static void reloaded(void)
{
    for (int i = 0; i < 3; i++) {
        HMODULE library = LoadLibraryA("d3d11.dll");
        EXPECT(GetProcAddress(library, NAME) && FreeLibrary(library));
        EXPECT(!GetModuleHandleA("d3d11.dll"));
    }
    draw_with(function_in("d3d11.dll", NAME));
}

/* The argument is the engine. Its first load fails, and takes d3d11.dll away unattached. */
static void before_attach(void)
{
    SetEnvironmentVariableA("FINDER_FAILS", "1");
    EXPECT(!LoadLibraryA(scenario_word(0)));
    SetEnvironmentVariableA("FINDER_FAILS", NULL);
    void *(*earliest)(void) = function_in(scenario_word(0), "engine_earliest_function");
    draw_with(earliest());
}

/* The argument is the wrapper. Each of the two functions must stay itself. */
static void beside_wrapper(void)
{
    const int *calls = function_in(scenario_word(0), "wrapper_calls");
    void *wrapped = function_in(scenario_word(0), NAME), *plain = function_in("d3d11.dll", NAME);
    draw_with(plain);
    EXPECT(*calls == 0);
    draw_with(wrapped);
    EXPECT(*calls == 1);
}

static void wrapped_12(void)
{
    static const IID iid = {
        0x189819f1, 0x1db6, 0x4b57, {0xbe, 0x54, 0x18, 0x21, 0x33, 0x9b, 0x85, 0xf7}};
    PFN_D3D12_CREATE_DEVICE create = function_in(scenario_word(0), "D3D12CreateDevice");
    void *device;
    EXPECT(create(NULL, D3D_FEATURE_LEVEL_11_0, &iid, &device) == S_OK);
}

static DWORD WINAPI load_wrapper(void *unused)
{
    return !LoadLibraryA(scenario_word(0));
}

static void under_loader_lock(void (*draw)(void))
{
    HANDLE held = CreateEventA(NULL, TRUE, FALSE, "held"),
           done = CreateEventA(NULL, TRUE, FALSE, "done");
    /* The runtime loads what it needs for a draw, and the layer gets the predicate's value. */
    draw();
    HANDLE thread = CreateThread(NULL, 0, load_wrapper, NULL, 0, NULL);
    WaitForSingleObject(held, INFINITE);
    /* New stacks, and enough records to fill a segment of the journal. */
    for (int i = 0; i < 5000; i++)
        draw();
    SetEvent(done);
    WaitForSingleObject(thread, INFINITE);
}

/* The argument is the wrapper, whose DllMain waits for the draws. */
static void dll_main_waits(void)
{
    draw_hidden(device_from(D3D11CreateDevice), under_loader_lock);
}

#define FRAME __attribute__((noinline)) static void

__attribute__((noinline)) static int WINAPI pops_its_arguments(void (*draw)(void),
                                                               volatile int more)
{
    draw();
    return more;
}

FRAME popping(void (*draw)(void))
{
    pops_its_arguments(draw, 1);
}

FRAME aligned(void (*draw)(void))
{
    _Alignas(64) volatile char local[64];
    local[0] = 0;
    popping(draw);
    local[1] = local[0];
}

FRAME variable(void (*draw)(void))
{
    volatile char *local = _alloca((size_t)scenario_number(0, 100));
    local[0] = 0;
    aligned(draw);
}

static void frames_of_each_kind(void)
{
    draw_hidden(device_from(D3D11CreateDevice), variable);
}

/* Binutils 2.44 puts a delayed import's slot in read-only memory, where MinGW's helper faults. */
static void make_imports_writable(void)
{
    char *image = (char *)GetModuleHandleA(NULL);
    const IMAGE_NT_HEADERS *headers = (void *)(image + __ImageBase.e_lfanew);
    const IMAGE_DATA_DIRECTORY *imports =
        &headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT];
    EXPECT(VirtualProtect(image + imports->VirtualAddress, imports->Size, PAGE_READWRITE,
                          &(DWORD){0}));
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(by_name),        SCENARIO(from_ntdll),          SCENARIO(by_ordinal),
        SCENARIO(own_search),     SCENARIO(delayed_by_helper),   SCENARIO(delayed_by_system),
        SCENARIO(reloaded),       SCENARIO(beside_wrapper),      SCENARIO(wrapped_12),
        SCENARIO(dll_main_waits), SCENARIO(frames_of_each_kind), SCENARIO(before_attach),
    };
    make_imports_writable();
    scenario_run(scenarios, COUNT_OF(scenarios), argc, argv);
    return 0;
}
