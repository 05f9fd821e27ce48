#include "capture/symbols.h"

#include <ctype.h>
#include <errno.h>
#include <fnmatch.h>
#include <inttypes.h>

#include "capture/debug_info.h"
#include "capture/pdb.h"
#include "capture/pe_file.h"

/* What is known of one return address. */
struct lookup {
    struct stack frames;
    char *missing_lines;
};

struct binary {
    char *path, *symbol_path;
    int error; /* why it cannot be read */
    bool is_pe, is_runtime;
    struct debug_info *debug_info;
    struct pdb *pdb;
    ARRAY(struct lookup) lookups;
    struct map lookups_by_offset; /* 1 + index */
};

/* The libraries of the system, of Wine and of compilers, which the user did not build. */
static bool is_runtime_path(const char *path)
{
    static const char *const patterns[] = {"/lib/*",
                                           "/lib64/*",
                                           "/usr/lib*",
                                           "*/drive_c/windows/*",
                                           "*/c:/windows/*",
                                           "*/wine/*.so",
                                           "*/libstdc++*",
                                           "*/libc++*",
                                           "*/libgcc_s*",
                                           "*/msvc[pr]*.dll",
                                           "*/vcruntime*.dll",
                                           "*/ucrtbase*.dll",
                                           "*/libwinpthread*.dll",
                                           "*/libpredscope.so",
                                           "*/predscope.dll",
                                           "*/predscope32.dll"};
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        if (fnmatch(patterns[i], path, FNM_CASEFOLD) == 0)
            return true;
    return !*path;
}

static void open_binary(struct binary *binary)
{
    struct module_origin module = {binary->path, binary->symbol_path};
    struct mapped_file file;
    binary->is_runtime = is_runtime_path(binary->path);
    if (!mapped_file_open(&file, binary->path)) {
        binary->error = errno;
        return;
    }
    binary->is_pe = pe_kind_of(file.data, file.size) != PE_NONE;
    binary->is_runtime |= pe_is_part_of_wine(file.data, file.size);
    binary->debug_info = debug_info_create(module, &file);
    binary->pdb = pdb_create(module, &file);
    mapped_file_close(&file);
}

static struct binary *binary_at(struct symbols *symbols, struct module_origin module)
{
    const char *symbol_path = module.symbol_path ? module.symbol_path : "";
    uint64_t key = hash_pair(hash_string(0, module.path), hash_string(0, symbol_path));
    struct binary *binary = map_get_pointer(&symbols->by_path, key);
    if (!binary) {
        binary = *ARRAY_ADD(&symbols->binaries) = mem_zeroed(1, sizeof(*binary));
        binary->path = mem_string(module.path);
        binary->symbol_path = mem_string(symbol_path);
        map_put(&symbols->by_path, key, (uintptr_t)binary);
        open_binary(binary);
    }
    return binary;
}

/* One module may have both kinds: Clang links MinGW's libraries, with their DWARF, into a program
 * with a PDB. Gives NULL, or what is lacking. */
static char *describe(struct binary *binary, uint64_t offset, const char *unnamed,
                      struct stack *frames)
{
    if (!binary->debug_info) {
        stack_add(frames, unnamed, NULL, 0);
        return text_format("it cannot be read (%s); keep it readable until the capture is written",
                           strerror(binary->error));
    }
    char *problem = debug_info_describe(binary->debug_info, offset, unnamed, frames);
    if (frames->count)
        return problem;
    char *pdb_problem = binary->pdb ? pdb_describe(binary->pdb, offset, frames) : NULL;
    if (frames->count || pdb_problem) {
        free(problem);
        problem = pdb_problem;
    }
    if (frames->count)
        return problem;
    debug_info_add_symbol(binary->debug_info, offset, unnamed, frames);
    if (problem)
        return problem;
    return text_format(
        "some or all of the calling code has no debug information; build it with -g%s, and do not "
        "strip it",
        binary->is_pe ? " or with a PDB" : "");
}

static const struct lookup *look_up(struct binary *binary, uint64_t offset)
{
    if (!map_get(&binary->lookups_by_offset, offset)) {
        const char *name = text_file_name(binary->path);
        char *address = text_format("%s+0x%" PRIx64, name, offset);
        struct lookup *lookup = ARRAY_ADD(&binary->lookups);
        /* The byte before a return address is part of the call. */
        char *problem = describe(binary, offset - 1, address, &lookup->frames);
        ARRAY_EACH(place, &lookup->frames)
            place->address = mem_string(address);
        if (problem)
            lookup->missing_lines = text_format(
                "%s for %s: %s",
                lookup->frames.items[0].file ? "inexact source lines" : "no source lines", name,
                problem);
        map_put(&binary->lookups_by_offset, offset, binary->lookups.count);
        free(problem);
        free(address);
    }
    return &binary->lookups.items[map_get(&binary->lookups_by_offset, offset) - 1];
}

/* The C headers can wrap each method in a function such as ID3D12CommandQueue_Signal. */
static bool is_header_wrapper(const char *function)
{
    const char *separator = strchr(function, '_');
    return (text_starts_with(function, "ID3D1") || text_starts_with(function, "IDXGI")) &&
           separator && isupper((unsigned char)separator[1]);
}

/* A window procedure's callers differ from message to message, and mean nothing. */
static bool is_system_library(const char *path)
{
    static const char *const names[] = {"libc.so.6",     "ntdll.dll",      "kernel32.dll",
                                        "user32.dll",    "win32u.dll",     "libpredscope.so",
                                        "predscope.dll", "predscope32.dll"};
    return text_index_of(text_file_name(path), names, COUNT_OF(names)) >= 0;
}

/* An installed program that is further out, such as an interpreter, only hosts the user's code. */
static bool is_users(const struct binary *binary, bool is_innermost)
{
    bool is_installed =
        text_starts_with(binary->path, "/usr/bin/") || text_starts_with(binary->path, "/bin/");
    return !binary->is_runtime && (is_innermost || !is_installed);
}

bool symbols_extend_stack(struct symbols *symbols, struct module_origin module, uint64_t offset,
                          struct stack *stack, const char **missing_lines)
{
    static const char *const entry_points[] = {"main", "wmain", "WinMain", "wWinMain"};
    *missing_lines = NULL;
    if (stack->count && is_system_library(module.path))
        return false;
    struct binary *binary = binary_at(symbols, module);
    const struct lookup *lookup = look_up(binary, offset);
    if (is_users(binary, !stack->count))
        *missing_lines = lookup->missing_lines;
    ARRAY_EACH(place, &lookup->frames) {
        if (stack->count || !is_header_wrapper(place->function)) {
            stack_add(stack, place->function, place->file, place->line);
            ARRAY_LAST(stack)->address = mem_string(place->address);
        }
        if (text_index_of(place->function, entry_points, COUNT_OF(entry_points)) >= 0)
            return false;
    }
    return true;
}

void symbols_free(struct symbols *symbols)
{
    ARRAY_EACH(entry, &symbols->binaries) {
        struct binary *binary = *entry;
        debug_info_free(binary->debug_info);
        pdb_free(binary->pdb);
        ARRAY_EACH(lookup, &binary->lookups) {
            stack_free(&lookup->frames);
            free(lookup->missing_lines);
        }
        free(binary->lookups.items);
        map_free(&binary->lookups_by_offset);
        free(binary->path);
        free(binary->symbol_path);
        free(binary);
    }
    free(symbols->binaries.items);
    map_free(&symbols->by_path);
}
