#include "capture/symbols.h"

#include <ctype.h>
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libiberty/demangle.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/elf/files.h"
#include "capture/pe_file.h"

struct binary {
    Dwarf *dwarf;
    Dwarf_Addr to_dwarf; /* added to an offset, gives an address in the DWARF */
    Dwfl *elf_session;
    Dwfl_Module *elf_module;
    void *pe_image;
    Elf *pe_elf;
    ARRAY(struct stack) frames;
    struct map frames_by_offset; /* 1 + index */
};

static void open_elf(struct binary *binary, const char *path)
{
    static const Dwfl_Callbacks callbacks = {.find_debuginfo = dwfl_standard_find_debuginfo};
    /* libdw would otherwise ask these servers for every library without debug information. */
    unsetenv("DEBUGINFOD_URLS");
    binary->elf_session = dwfl_begin(&callbacks);
    binary->elf_module = dwfl_report_elf(binary->elf_session, path, path, -1, 0, true);
    dwfl_report_end(binary->elf_session, NULL, NULL);
    Dwarf_Addr bias = 0;
    if (binary->elf_module)
        binary->dwarf = dwfl_module_getdwarf(binary->elf_module, &bias);
    binary->to_dwarf = -bias;
}

static void open_pe(struct binary *binary, const void *file, size_t size)
{
    size_t image_size;
    elf_version(EV_CURRENT);
    binary->pe_image = pe_dwarf_as_elf(file, size, &image_size, &binary->to_dwarf);
    if (binary->pe_image)
        binary->pe_elf = elf_memory(binary->pe_image, image_size);
    if (binary->pe_elf)
        binary->dwarf = dwarf_begin_elf(binary->pe_elf, DWARF_C_READ, NULL);
}

static void open_binary(struct binary *binary, const char *path)
{
    struct stat status;
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode)) {
        size_t size = (size_t)status.st_size;
        void *data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
        if (data != MAP_FAILED) {
            if (pe_kind_of(data, size) == PE_NONE)
                open_elf(binary, path);
            else
                open_pe(binary, data, size);
            munmap(data, size);
        }
    }
    close(file);
}

static struct binary *binary_at(struct symbols *symbols, const char *path)
{
    uint64_t key = hash_string(0, path);
    struct binary *binary = map_get_pointer(&symbols->by_path, key);
    if (!binary) {
        binary = *ARRAY_ADD(&symbols->binaries) = mem_zeroed(1, sizeof(*binary));
        map_put(&symbols->by_path, key, (uintptr_t)binary);
        open_binary(binary, path);
    }
    return binary;
}

static const char *string_of(Dwarf_Die *die, unsigned name)
{
    Dwarf_Attribute attribute;
    return dwarf_formstring(dwarf_attr_integrate(die, name, &attribute));
}

static Dwarf_Word number_of(Dwarf_Die *die, unsigned name)
{
    Dwarf_Attribute attribute;
    Dwarf_Word number = 0;
    dwarf_formudata(dwarf_attr(die, name, &attribute), &number);
    return number;
}

static void add_frame(struct stack *stack, Dwarf_Die *unit, const char *symbol, const char *file,
                      int line)
{
    char *demangled = cplus_demangle(symbol, DMGL_GNU_V3);
    const char *folder = unit ? string_of(unit, DW_AT_comp_dir) : NULL;
    char *path = file && folder && *folder == '/' ? path_absolute(folder, file) : NULL;
    stack_add(stack, demangled ? demangled : symbol, path ? path : file, line);
    free(path);
    free(demangled);
}

static bool find_unit(Dwarf *dwarf, Dwarf_Addr address, Dwarf_Die *unit)
{
    if (dwarf_addrdie(dwarf, address, unit))
        return true;
    /* Clang writes no .debug_aranges. */
    for (Dwarf_CU *at = NULL; dwarf_get_units(dwarf, at, &at, NULL, NULL, unit, NULL) == 0;)
        if (dwarf_haspc(unit, address) == 1)
            return true;
    return false;
}

/* Finds the functions and inlined calls that hold an address, outermost first. dwarf_getscopes
 * would miss those that the compiler nests in a namespace, or in a function as it does lambdas. */
static bool find_functions(Dwarf_Die *parent, Dwarf_Addr address, Dwarf_Die *found, size_t *count,
                           int depth)
{
    enum {
        MAX_NESTING = 64
    };
    Dwarf_Die die;
    if (depth == MAX_NESTING || dwarf_child(parent, &die) != 0)
        return false;
    do {
        int tag = dwarf_tag(&die);
        bool is_call = tag == DW_TAG_subprogram || tag == DW_TAG_inlined_subroutine;
        bool holds_address = is_call && dwarf_haspc(&die, address) == 1;
        if (holds_address)
            found[(*count)++] = die;
        if (find_functions(&die, address, found, count, depth + 1) || holds_address)
            return true;
    } while (dwarf_siblingof(&die, &die) == 0);
    return false;
}

/* A C++ function that is local to its file has no linkage name, but its symbol is as good. */
static const char *function_name(Dwarf_Die *die, const char *symbol)
{
    const char *name = string_of(die, DW_AT_linkage_name);
    if (!name && dwarf_tag(die) == DW_TAG_subprogram && text_starts_with(symbol, "_Z"))
        return symbol;
    if (!name)
        name = string_of(die, DW_AT_name);
    return name ? name : symbol;
}

static void describe(struct binary *binary, const char *symbol, Dwarf_Addr address,
                     struct stack *stack)
{
    Dwarf_Die unit, calls[64];
    Dwarf_Line *source = NULL;
    if (binary->dwarf && find_unit(binary->dwarf, address, &unit))
        source = dwarf_getsrc_die(&unit, address);
    if (!source) {
        add_frame(stack, NULL, symbol, NULL, 0);
        return;
    }
    int line = 0;
    size_t count = 0;
    Dwarf_Files *files = NULL;
    const char *file = dwarf_linesrc(source, NULL, NULL);
    dwarf_lineno(source, &line);
    dwarf_getsrcfiles(&unit, &files, NULL);
    if (!find_functions(&unit, address, calls, &count, 0))
        add_frame(stack, &unit, symbol, file, line);
    while (count--) {
        add_frame(stack, &unit, function_name(&calls[count], symbol), file, line);
        file = dwarf_filesrc(files, number_of(&calls[count], DW_AT_call_file), NULL, NULL);
        line = (int)number_of(&calls[count], DW_AT_call_line);
    }
}

static const struct stack *frames_at(struct binary *binary, const char *path, uint64_t offset)
{
    if (!map_get(&binary->frames_by_offset, offset)) {
        /* The byte before a return address is part of the call. */
        const char *symbol =
            binary->elf_module ? dwfl_module_addrname(binary->elf_module, offset - 1) : NULL;
        char *fallback = text_format("%s+0x%" PRIx64, text_file_name(path), offset);
        describe(binary, symbol ? symbol : fallback, offset - 1 + binary->to_dwarf,
                 ARRAY_ADD(&binary->frames));
        map_put(&binary->frames_by_offset, offset, binary->frames.count);
        free(fallback);
    }
    return &binary->frames.items[map_get(&binary->frames_by_offset, offset) - 1];
}

/* The C headers can wrap each method in a function such as ID3D12CommandQueue_Signal. */
static bool is_header_wrapper(const char *function)
{
    const char *separator = strchr(function, '_');
    return (text_starts_with(function, "ID3D1") || text_starts_with(function, "IDXGI")) &&
           separator && isupper((unsigned char)separator[1]);
}

static bool is_system_library(const char *path)
{
    static const char *const names[] = {"libc.so.6",       "ntdll.dll",     "kernel32.dll",
                                        "libpredscope.so", "predscope.dll", "predscope32.dll"};
    return text_index_of(text_file_name(path), names, COUNT_OF(names)) >= 0;
}

bool symbols_extend_stack(struct symbols *symbols, const char *path, uint64_t offset,
                          struct stack *stack)
{
    static const char *const entry_points[] = {"main", "wmain", "WinMain", "wWinMain"};
    if (stack->count && is_system_library(path))
        return false;
    const struct stack *frames = frames_at(binary_at(symbols, path), path, offset);
    ARRAY_EACH(place, frames) {
        if (stack->count || !is_header_wrapper(place->function))
            stack_add(stack, place->function, place->file, place->line);
        if (text_index_of(place->function, entry_points, COUNT_OF(entry_points)) >= 0)
            return false;
    }
    return true;
}

void symbols_free(struct symbols *symbols)
{
    ARRAY_EACH(entry, &symbols->binaries) {
        struct binary *binary = *entry;
        if (binary->pe_image) {
            dwarf_end(binary->dwarf);
            elf_end(binary->pe_elf);
            free(binary->pe_image);
        }
        dwfl_end(binary->elf_session);
        ARRAY_EACH(stack, &binary->frames)
            stack_free(stack);
        free(binary->frames.items);
        map_free(&binary->frames_by_offset);
        free(binary);
    }
    free(symbols->binaries.items);
    map_free(&symbols->by_path);
}
