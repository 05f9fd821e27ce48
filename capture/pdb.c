/* llvm-symbolizer takes the first file that has the PDB's name, beside the program or at the
 * recorded path, whether it matches or not. So we search, llvm-pdbutil tells each candidate's
 * identity, and the symbolizer is shown a stand-in for the program that names the right one. */
#include "capture/pdb.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/os.h"
#include "capture/pe_file.h"
#include "capture/source_path.h"
#include "capture/symbolizer.h"

#define PDBUTIL "llvm-pdbutil"

struct pdb {
    struct module_origin module;
    struct pdb_reference reference;
    char *path; /* of the one that matches */
    struct symbolizer *symbolizer;
    char *problem; /* why there is no symbolizer */
    bool knows_version;
    int version;
};

struct pdb *pdb_create(struct module_origin module, const struct mapped_file *file)
{
    struct pdb pdb = {module};
    return pe_pdb_reference(file->data, file->size, &pdb.reference) ? mem_copy(&pdb, sizeof(pdb))
                                                                    : NULL;
}

void pdb_free(struct pdb *pdb)
{
    if (!pdb)
        return;
    symbolizer_free(pdb->symbolizer);
    free(pdb->reference.path);
    free(pdb->path);
    free(pdb->problem);
    free(pdb);
}

static const char *recorded_name(const struct pdb *pdb)
{
    const char *name = text_file_name(pdb->reference.path), *backslash = strrchr(name, '\\');
    return backslash ? backslash + 1 : name;
}

/* The first three fields are little-endian numbers. */
static char *guid_text(const uint8_t guid[16], const char *dash)
{
    static const uint8_t order[] = {3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15};
    struct text text = {0};
    for (size_t i = 0; i < COUNT_OF(order); i++)
        text_add_format(&text, "%s%02X", i >= 4 && i <= 10 && i % 2 == 0 ? dash : "",
                        guid[order[i]]);
    return text_finish(&text);
}

/* The one that the module is in, or else the one that Wine would use. */
static char *wine_prefix_of(const char *module)
{
    const char *drive = strstr(module, "/dosdevices/");
    drive = drive ? drive : strstr(module, "/drive_c/");
    if (drive)
        return text_format("%.*s", (int)(drive - module), module);
    char *named = os_variable("WINEPREFIX");
    return named ? named : text_format("%s/.wine", getenv("HOME") ? getenv("HOME") : "");
}

static void add_recorded_path(struct paths *candidates, const struct pdb *pdb, const char *beside)
{
    const char *path = pdb->reference.path;
    if (!isalpha((unsigned char)path[0]) || path[1] != ':') {
        paths_add_existing(candidates, *path == '/' ? "/" : beside, path);
        return;
    }
    int letter = tolower((unsigned char)path[0]);
    char *prefix = wine_prefix_of(pdb->module.path);
    char *drive = text_format("%s/dosdevices/%c:", prefix, letter);
    paths_add_existing(candidates, letter == 'z' && access(drive, F_OK) != 0 ? "/" : drive,
                       path + 2);
    free(drive);
    free(prefix);
}

static struct paths list_candidates(const struct pdb *pdb)
{
    const char *name = recorded_name(pdb), *module = text_file_name(pdb->module.path);
    const char *dot = strrchr(module, '.');
    char *guid = guid_text(pdb->reference.guid, "");
    char *stored = text_format("%s/%s%X/%s", name, guid, pdb->reference.age, name);
    char *own =
        text_format("%.*s.pdb", (int)(dot ? (size_t)(dot - module) : strlen(module)), module);
    struct paths folders = debug_folders(pdb->module), candidates = {0};
    ARRAY_EACH(folder, &folders) {
        paths_add_existing(&candidates, *folder, name);
        paths_add_existing(&candidates, *folder, own);
        paths_add_existing(&candidates, *folder, stored);
        if (folder == folders.items)
            add_recorded_path(&candidates, pdb, *folder);
    }
    paths_free(&folders);
    free(own);
    free(stored);
    free(guid);
    return candidates;
}

static unsigned long age_in(const char *yaml, const char *stream)
{
    const char *start = strstr(yaml, stream), *age = start ? strstr(start, " Age:") : NULL;
    return age ? strtoul(age + strlen(" Age:"), NULL, 10) : 0;
}

/* Tools that add to a PDB after the link, as source indexing does, raise the age in its first
 * stream. The DBI stream keeps the linker's. */
static bool is_identity_of(const struct pdb_reference *reference, const char *yaml)
{
    char *guid = guid_text(reference->guid, "-");
    unsigned long age = age_in(yaml, "\nDbiStream:");
    bool matches =
        strstr(yaml, guid) && (age ? age : age_in(yaml, "\nPdbStream:")) == reference->age;
    free(guid);
    return matches;
}

static enum tool_status check_identity(const struct pdb *pdb, int file, bool *matches)
{
    static const char *const words[] = {PDBUTIL,       "pdb2yaml",      "-pdb-stream",
                                        "-dbi-stream", TOOL_FIRST_FILE, NULL};
    struct tool tool = {0};
    struct text yaml = {0};
    enum tool_status status = tool_start(&tool, words, (int[TOOL_FILES]){file, -1});
    if (status == TOOL_OK)
        status = tool_ask(&tool, "", "\n...\n", &yaml);
    tool_stop(&tool);
    *matches = status == TOOL_OK && is_identity_of(&pdb->reference, yaml.items);
    free(yaml.items);
    return status;
}

static int open_stand_in(const struct pdb *pdb)
{
    size_t size;
    void *image = pe_stand_in(&pdb->reference, TOOL_SECOND_FILE_NAME, &size);
    int file = memfd_create("stand-in.exe", MFD_CLOEXEC);
    if (file >= 0 && write(file, image, size) != (ssize_t)size) {
        close(file);
        file = -1;
    }
    free(image);
    return file;
}

/* Gives NULL if it is the one, and else why not. */
static char *try_candidate(struct pdb *pdb, const char *path)
{
    int file = regular_file_open(path);
    if (file < 0)
        return text_format("%s cannot be read (%s); make it readable", path, strerror(errno));
    bool matches;
    enum tool_status status = check_identity(pdb, file, &matches);
    if (matches) {
        pdb->path = mem_string(path);
        pdb->symbolizer = symbolizer_create(SYMBOLIZER_PDB, open_stand_in(pdb), file);
        return NULL;
    }
    close(file);
    if (status == TOOL_OK)
        return text_format("%s is from another build; " DEBUG_FILE_CURE, path);
    return tool_explain(status == TOOL_MISSING ? SYMBOLIZER " with " PDBUTIL : PDBUTIL, status,
                        path);
}

static void search(struct pdb *pdb)
{
    struct paths candidates = list_candidates(pdb);
    for (size_t i = 0; i < candidates.count && !pdb->symbolizer; i++) {
        char *problem = try_candidate(pdb, candidates.items[i]);
        if (pdb->problem)
            free(problem);
        else
            pdb->problem = problem;
    }
    if (!candidates.count)
        pdb->problem = text_format("%s was not found; " DEBUG_FILE_CURE, recorded_name(pdb));
    paths_free(&candidates);
}

/* Compilers for Windows spell the unnamed namespace in two ways of their own. */
static char *dwarf_spelling(const char *function)
{
    static const char quoted[] = "`anonymous namespace'", dashed[] = "`anonymous-namespace'";
    struct text name = {0};
    while (*function) {
        bool is_anonymous =
            text_starts_with(function, quoted) || text_starts_with(function, dashed);
        if (is_anonymous)
            text_add(&name, "(anonymous namespace)");
        else
            text_add_bytes(&name, function, 1);
        function += is_anonymous ? strlen(quoted) : 1;
    }
    return text_finish(&name);
}

static char *doubt_inlined_lines(struct pdb *pdb)
{
    if (!pdb->knows_version)
        pdb->version = symbolizer_version();
    pdb->knows_version = true;
    if (!pdb->version || pdb->version >= TOOL_EXACT_VERSION)
        return NULL;
    return text_format(SYMBOLIZER " %d may put an inlined call a statement late; " TOOL_CURE,
                       pdb->version);
}

char *pdb_describe(struct pdb *pdb, uint64_t offset, struct stack *frames)
{
    if (!pdb->symbolizer && !pdb->problem)
        search(pdb);
    if (!pdb->symbolizer)
        return mem_string(pdb->problem);
    struct stack found = {0};
    enum tool_status status = symbolizer_describe(pdb->symbolizer, offset, &found);
    ARRAY_EACH(place, &found) {
        char *function = dwarf_spelling(place->function), *file = source_path(NULL, place->file);
        stack_add(frames, function, file, place->line);
        free(file);
        free(function);
    }
    stack_free(&found);
    if (status != TOOL_OK)
        return tool_explain(SYMBOLIZER, status, pdb->path);
    return frames->count > 1 ? doubt_inlined_lines(pdb) : NULL;
}
