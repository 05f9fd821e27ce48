#include "capture/debug_files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/elf/files.h"

int regular_file_open(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return -1;
    errno = S_ISDIR(status.st_mode) ? EISDIR : EINVAL;
    return S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
}

bool mapped_file_open(struct mapped_file *mapped, const char *path)
{
    struct stat status;
    int file = regular_file_open(path);
    if (file < 0)
        return false;
    size_t size = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
    void *data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
    if (data == MAP_FAILED) {
        int error = size ? errno : ENODATA;
        close(file);
        errno = error;
        return false;
    }
    *mapped = (struct mapped_file){file, data, size};
    return true;
}

void mapped_file_close(struct mapped_file *mapped)
{
    munmap(mapped->data, mapped->size);
    close(mapped->file);
}

void paths_free(struct paths *paths)
{
    ARRAY_EACH(path, paths)
        free(*path);
    ARRAY_FREE(paths);
}

static void add_once(struct paths *paths, const char *path)
{
    ARRAY_EACH(listed, paths)
        if (strcmp(*listed, path) == 0)
            return;
    *ARRAY_ADD(paths) = mem_string(path);
}

struct paths debug_folders(struct module_origin module)
{
    struct paths folders = {0};
    *ARRAY_ADD(&folders) = path_folder(module.path);
    char *real = path_past_links(module.path), *real_folder = path_folder(real);
    add_once(&folders, real_folder);
    free(real_folder);
    free(real);
    for (const char *rest = module.symbol_path; rest && *(rest += strspn(rest, ":;"));) {
        int length = (int)strcspn(rest, ":;");
        *ARRAY_ADD(&folders) = text_format("%.*s", length, rest);
        rest += length;
    }
    return folders;
}

/* The exact spelling comes first, and is tried even in a folder that cannot be listed. */
static void add_spellings(struct paths *found, const char *folder, const char *name, int length)
{
    enum {
        MAX_SPELLINGS = 16
    };
    char *exact = text_format("%s/%.*s", folder, length, name);
    if (found->count < MAX_SPELLINGS && access(exact, F_OK) == 0)
        add_once(found, exact);
    free(exact);
    DIR *listing = opendir(*folder ? folder : "/");
    if (!listing)
        return;
    for (struct dirent *entry; found->count < MAX_SPELLINGS && (entry = readdir(listing));) {
        if (strncasecmp(entry->d_name, name, (size_t)length) == 0 && !entry->d_name[length]) {
            char *path = text_format("%s/%s", folder, entry->d_name);
            add_once(found, path);
            free(path);
        }
    }
    closedir(listing);
}

void paths_add_existing(struct paths *paths, const char *folder, const char *relative)
{
    struct paths reached = {0};
    add_once(&reached, strcmp(folder, "/") == 0 ? "" : folder);
    while (reached.count && *(relative += strspn(relative, "/\\"))) {
        int length = (int)strcspn(relative, "/\\");
        struct paths next = {0};
        ARRAY_EACH(parent, &reached)
            add_spellings(&next, *parent, relative, length);
        paths_free(&reached);
        reached = next;
        relative += length;
    }
    struct stat status;
    ARRAY_EACH(path, &reached)
        if (stat(*path, &status) == 0 && S_ISREG(status.st_mode))
            add_once(paths, *path);
    paths_free(&reached);
}

static bool has_crc(const char *path, uint32_t crc)
{
    struct mapped_file file;
    if (!mapped_file_open(&file, path))
        return false;
    bool matches = crc32_z(0, file.data, file.size) == crc;
    mapped_file_close(&file);
    return matches;
}

char *debug_link_find(struct module_origin module, const char *name, uint32_t crc, char **problem)
{
    struct paths folders = debug_folders(module), candidates = {0};
    char *hidden = text_format(".debug/%s", name), *found = NULL;
    const char *stale = NULL;
    ARRAY_EACH(folder, &folders) {
        paths_add_existing(&candidates, *folder, name);
        paths_add_existing(&candidates, *folder, hidden);
    }
    for (size_t i = 0; i < candidates.count && !found; i++) {
        const char *path = candidates.items[i];
        /* The debug file may have the module's own name, in another folder. */
        if (strcmp(path, module.path) == 0)
            continue;
        if (has_crc(path, crc))
            found = mem_string(path);
        else if (!stale)
            stale = path;
    }
    if (!found)
        *problem = stale ? text_format("%s is from another build; " DEBUG_FILE_CURE, stale)
                         : text_format("%s was not found; " DEBUG_FILE_CURE, name);
    free(hidden);
    paths_free(&candidates);
    paths_free(&folders);
    return found;
}

int debug_package_open(struct module_origin module)
{
    struct paths folders = debug_folders(module), candidates = {0};
    char *name = text_format("%s.dwp", text_file_name(module.path));
    ARRAY_EACH(folder, &folders)
        paths_add_existing(&candidates, *folder, name);
    int file = candidates.count ? regular_file_open(candidates.items[0]) : -1;
    free(name);
    paths_free(&candidates);
    paths_free(&folders);
    return file;
}
