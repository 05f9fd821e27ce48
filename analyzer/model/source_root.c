#include "analyzer/model/source_root.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/elf/files.h"
#include "base/text.h"
#include "capture/source_path.h"

enum {
    MAX_SOURCE_SIZE = 4 << 20
};

char *source_root_find(const char *given)
{
    char *folder = path_absolute(NULL, given ? given : ".");
    if (given)
        return folder;
    while (strcmp(folder, "/") != 0) {
        char *marker = text_format("%s/.git", folder), *parent = path_folder(folder);
        bool found = access(marker, F_OK) == 0;
        free(marker);
        free(found ? parent : folder);
        if (found)
            return folder;
        folder = parent;
    }
    free(folder);
    return path_absolute(NULL, ".");
}

const char *source_root_relative(const char *root, const char *file)
{
    char real[PATH_MAX];
    const char *below = path_below(root, file);
    if (!below && realpath(root, real))
        below = path_below(real, file);
    return below ? below : file;
}

bool source_is_windows_path(const char *file)
{
    return source_path_has_drive(file) || text_starts_with(file, "//") ||
           (*file != '/' && strchr(file, '\\'));
}

bool source_is_absolute(const char *file)
{
    return *file == '/' || source_path_has_drive(file);
}

bool source_root_holds(const char *file)
{
    /* Folded against a root that no path names, one that climbs out shows. */
    char *folded = path_absolute("/\001", file);
    bool holds = !source_is_absolute(file) && path_below("/\001", folded);
    free(folded);
    return holds;
}

static bool is_source(const char *path)
{
    static const char *const endings[] = {".c",   ".h",   ".cc",  ".cpp", ".cxx", ".hh", ".hpp",
                                          ".hxx", ".inl", ".inc", ".ipp", ".rs",  ".zig"};
    struct stat status;
    const char *dot = strrchr(path, '.');
    return dot && text_index_of(dot, endings, COUNT_OF(endings)) >= 0 && stat(path, &status) == 0 &&
           S_ISREG(status.st_mode);
}

char *source_root_read(const char *root, const char *file)
{
    char *spelt = path_absolute(root, file);
    char *real_root = realpath(root, NULL), *real = realpath(spelt, NULL), *text = NULL;
    size_t size;
    if (real && real_root && path_below(real_root, real) && is_source(real))
        text = file_read(real, MAX_SOURCE_SIZE, &size);
    free(real);
    free(real_root);
    free(spelt);
    return text;
}
