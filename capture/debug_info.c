#include "capture/debug_info.h"

#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <libiberty/demangle.h>
#include <unistd.h>

#include "capture/pe_file.h"
#include "capture/source_path.h"
#include "capture/symbolizer.h"

struct debug_info {
    struct module_origin module;
    Dwarf *dwarf;
    Dwarf_Addr to_dwarf; /* added to an offset, gives an address in the DWARF */
    char *linked_path;   /* of the file that .gnu_debuglink led to */
    char *problem;
    Dwfl *elf_session;
    Dwfl_Module *elf_module;
    enum pe_kind pe_kind;
    void *pe_image;
    Elf *pe_elf;
    struct symbolizer *symbolizer; /* for the split units that libdw cannot read */
    bool has_package;
};

/* libdw's own search knows build ids and /usr/lib/debug, but not the symbol path. It also calls
 * this for the shared file of dwz, with no CRC. */
static int find_elf_debug_file(Dwfl_Module *module, void **user, const char *name, Dwarf_Addr base,
                               const char *path, const char *link, GElf_Word crc, char **found)
{
    struct debug_info *info = *user;
    if (link && crc && !info->linked_path && !info->problem) {
        info->linked_path = debug_link_find(info->module, link, crc, &info->problem);
        int file = info->linked_path ? regular_file_open(info->linked_path) : -1;
        if (file >= 0) {
            *found = mem_string(info->linked_path);
            return file;
        }
    }
    return dwfl_standard_find_debuginfo(module, user, name, base, path, link, crc, found);
}

/* Debian 12's libelf does not know it. */
static bool has_zstd(const char *path)
{
    enum {
        ZSTD = 2
    };
    int file = regular_file_open(path);
    Elf *elf = file < 0 ? NULL : elf_begin(file, ELF_C_READ_MMAP, NULL);
    GElf_Chdr header;
    bool found = false;
    for (Elf_Scn *section = NULL; elf && !found && (section = elf_nextscn(elf, section));)
        found = gelf_getchdr(section, &header) && header.ch_type == ZSTD;
    elf_end(elf);
    if (file >= 0)
        close(file);
    return found;
}

static void open_elf(struct debug_info *info)
{
    static const Dwfl_Callbacks callbacks = {.find_debuginfo = find_elf_debug_file};
    const char *path = info->module.path;
    /* libdw would otherwise ask these servers for every library without debug information. */
    unsetenv("DEBUGINFOD_URLS");
    info->elf_session = dwfl_begin(&callbacks);
    info->elf_module = dwfl_report_elf(info->elf_session, path, path, -1, 0, true);
    dwfl_report_end(info->elf_session, NULL, NULL);
    void **user;
    if (!info->elf_module ||
        !dwfl_module_info(info->elf_module, &user, NULL, NULL, NULL, NULL, NULL, NULL))
        return;
    *user = info;
    Dwarf_Addr bias = 0;
    info->dwarf = dwfl_module_getdwarf(info->elf_module, &bias);
    info->to_dwarf = -bias;
    if (!info->dwarf && !info->problem && has_zstd(info->linked_path ? info->linked_path : path))
        info->problem =
            mem_string("its debug information is compressed with zstd, which this libdw "
                       "cannot read; use zlib, as -gz does");
}

static void open_pe(struct debug_info *info, const struct mapped_file *file)
{
    size_t image_size;
    uint32_t crc;
    struct mapped_file linked;
    info->pe_image = pe_dwarf_as_elf(file->data, file->size, &image_size, &info->to_dwarf);
    char *link = info->pe_image ? NULL : pe_debug_link(file->data, file->size, &crc);
    if (link)
        info->linked_path = debug_link_find(info->module, link, crc, &info->problem);
    free(link);
    if (info->linked_path && mapped_file_open(&linked, info->linked_path)) {
        info->pe_image = pe_dwarf_as_elf(linked.data, linked.size, &image_size, &info->to_dwarf);
        mapped_file_close(&linked);
    }
    elf_version(EV_CURRENT);
    if (info->pe_image)
        info->pe_elf = elf_memory(info->pe_image, image_size);
    if (info->pe_elf)
        info->dwarf = dwarf_begin_elf(info->pe_elf, DWARF_C_READ, NULL);
}

struct debug_info *debug_info_create(struct module_origin module, const struct mapped_file *file)
{
    struct debug_info *info = mem_zeroed(1, sizeof(*info));
    info->module = module;
    info->pe_kind = pe_kind_of(file->data, file->size);
    if (info->pe_kind == PE_NONE)
        open_elf(info);
    else
        open_pe(info, file);
    return info;
}

void debug_info_free(struct debug_info *info)
{
    if (!info)
        return;
    if (info->pe_image) {
        dwarf_end(info->dwarf);
        elf_end(info->pe_elf);
        free(info->pe_image);
    }
    dwfl_end(info->elf_session);
    symbolizer_free(info->symbolizer);
    free(info->linked_path);
    free(info->problem);
    free(info);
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
    char *path = source_path(unit ? string_of(unit, DW_AT_comp_dir) : NULL, file);
    stack_add(stack, demangled ? demangled : symbol, path, line);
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

/* The lines are always in `unit`. With split DWARF the functions are in another. */
static void add_calls(struct stack *stack, Dwarf_Die *unit, Dwarf_Die *functions,
                      Dwarf_Line *source, Dwarf_Addr address, const char *symbol)
{
    int line = 0;
    size_t count = 0;
    Dwarf_Die calls[64];
    Dwarf_Files *files = NULL;
    const char *file = dwarf_linesrc(source, NULL, NULL);
    dwarf_lineno(source, &line);
    dwarf_getsrcfiles(unit, &files, NULL);
    if (!find_functions(functions, address, calls, &count, 0))
        add_frame(stack, unit, symbol, file, line);
    while (count--) {
        add_frame(stack, unit, function_name(&calls[count], symbol), file, line);
        file = dwarf_filesrc(files, number_of(&calls[count], DW_AT_call_file), NULL, NULL);
        line = (int)number_of(&calls[count], DW_AT_call_line);
    }
}

/* The symbolizer calls the outermost function by its symbol, which may be _draw@4 or draw.part.0.
 */
static const char *undecorate(const struct debug_info *info, char *symbol)
{
    if (info->pe_kind == PE_32_BIT && (*symbol == '_' || *symbol == '@'))
        symbol++;
    symbol[strcspn(symbol, "@.")] = '\0';
    return symbol;
}

/* libdw reads a .dwo file only if that is ELF, and no .dwp file. */
static char *add_split_calls(struct debug_info *info, Dwarf_Die *unit, Dwarf_Addr address,
                             struct stack *stack)
{
    if (!info->symbolizer) {
        int file = regular_file_open(info->linked_path ? info->linked_path : info->module.path);
        int package = debug_package_open(info->module);
        info->has_package = package >= 0;
        info->symbolizer = symbolizer_create(SYMBOLIZER_SPLIT_DWARF, file, package);
    }
    struct stack found = {0};
    enum tool_status status = symbolizer_describe(info->symbolizer, address, &found);
    ARRAY_EACH(place, &found)
        add_frame(stack, unit,
                  place == ARRAY_LAST(&found) ? undecorate(info, place->function) : place->function,
                  place->file, place->line);
    stack_free(&found);
    if (stack->count)
        return NULL;

    const char *name = string_of(unit, DW_AT_dwo_name);
    name = name ? name : string_of(unit, DW_AT_GNU_dwo_name);
    char *path = source_path(string_of(unit, DW_AT_comp_dir), name ? name : "a .dwo file");
    char *problem = status != TOOL_OK && (info->pe_kind != PE_NONE || info->has_package)
                        ? tool_explain(SYMBOLIZER, status, path)
                        : text_format("%s is missing or from another build; put it back, or build "
                                      "without -gsplit-dwarf",
                                      path);
    free(path);
    return problem;
}

static const char *symbol_at(struct debug_info *info, uint64_t offset, const char *unnamed)
{
    const char *symbol = info->elf_module ? dwfl_module_addrname(info->elf_module, offset) : NULL;
    return symbol ? symbol : unnamed;
}

char *debug_info_describe(struct debug_info *info, uint64_t offset, const char *unnamed,
                          struct stack *frames)
{
    if (!info->dwarf)
        return info->problem ? mem_string(info->problem) : NULL;
    Dwarf_Addr address = offset + info->to_dwarf;
    Dwarf_Die unit, split = {0};
    Dwarf_Line *source =
        find_unit(info->dwarf, address, &unit) ? dwarf_getsrc_die(&unit, address) : NULL;
    if (!source)
        return NULL;
    uint8_t type = 0;
    dwarf_cu_info(unit.cu, NULL, &type, NULL, &split, NULL, NULL, NULL);
    bool is_split = type == DW_UT_skeleton;
    char *problem = is_split && !split.addr ? add_split_calls(info, &unit, address, frames) : NULL;
    if (!frames->count)
        add_calls(frames, &unit, is_split && split.addr ? &split : &unit, source, address,
                  symbol_at(info, offset, unnamed));
    return problem;
}

void debug_info_add_symbol(struct debug_info *info, uint64_t offset, const char *unnamed,
                           struct stack *frames)
{
    add_frame(frames, NULL, symbol_at(info, offset, unnamed), NULL, 0);
}
