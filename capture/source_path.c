#include "capture/source_path.h"

#include <ctype.h>

#include "base/elf/files.h"
#include "base/text.h"

bool source_path_has_drive(const char *path)
{
    return isalpha((unsigned char)path[0]) && path[1] == ':' && (path[2] == '/' || path[2] == '\\');
}

static bool is_on_windows(const char *path)
{
    return source_path_has_drive(path) || text_starts_with(path, "\\\\");
}

/* Tools on Linux take C:\src\a.c for a relative path, and put a folder before it. But a folder on
 * Linux may be called c: too, as in a Wine prefix. */
static const char *without_false_folder(const char *path)
{
    const char *start = path;
    for (const char *slash = path; (slash = strchr(slash, '/')); slash++)
        if (is_on_windows(slash + 1) && (*path != '/' || strchr(slash, '\\')))
            start = slash + 1;
    return start;
}

static void turn_slashes(char *path)
{
    while ((path = strchr(path, '\\')))
        *path = '/';
}

/* What is kept before the first slash is the drive, or the first of a network path's two. */
static char *fold_windows_path(char *path)
{
    turn_slashes(path);
    const char *rest =
        text_starts_with(path, "//?/") && source_path_has_drive(path + 4) ? path + 4 : path;
    int kept = source_path_has_drive(rest) ? 2 : 1;
    char *folded = path_absolute("/", rest + kept);
    char *result = text_format("%.*s%s", kept, rest, folded);
    free(folded);
    free(path);
    return result;
}

char *source_path(const char *folder, const char *file)
{
    if (!file)
        return NULL;
    file = without_false_folder(file);
    if (is_on_windows(file))
        return fold_windows_path(mem_string(file));
    if (*file == '/')
        return path_absolute("/", file);
    if (folder && *folder == '/')
        return path_absolute(folder, file);
    if (folder && source_path_has_drive(folder) && *file == '\\')
        return fold_windows_path(text_format("%.2s%s", folder, file));
    if (folder && is_on_windows(folder))
        return fold_windows_path(text_format("%s/%s", folder, file));
    char *relative = mem_string(file);
    turn_slashes(relative);
    return relative;
}
