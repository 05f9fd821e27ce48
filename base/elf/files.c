#include "base/elf/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

static const char *working_folder(char buffer[PATH_MAX])
{
    return getcwd(buffer, PATH_MAX) ? buffer : "/";
}

static void add_parts(struct text *path, const char *parts)
{
    while (*(parts += strspn(parts, "/"))) {
        size_t length = strcspn(parts, "/");
        if (length == 2 && text_starts_with(parts, "..")) {
            while (path->count && path->items[--path->count] != '/')
                continue;
        } else if (length != 1 || *parts != '.') {
            text_add(path, "/");
            text_add_bytes(path, parts, length);
        }
        parts += length;
    }
}

char *path_absolute(const char *folder, const char *path)
{
    char buffer[PATH_MAX];
    struct text result = {0};
    if (*path != '/')
        add_parts(&result, folder ? folder : working_folder(buffer));
    add_parts(&result, path);
    if (!result.count)
        text_add(&result, "/");
    return text_finish(&result);
}

char *path_folder(const char *path)
{
    char *parent = text_format("%s/..", path);
    char *folder = path_absolute(NULL, parent);
    free(parent);
    return folder;
}

char *path_resolved(const char *path)
{
    char buffer[PATH_MAX];
    const char *name = text_file_name(path);
    if (!strstr(path, "/../"))
        return path_absolute(NULL, path);
    char *folder = text_format("%.*s.", (int)(name - path), path);
    bool is_real = realpath(folder, buffer);
    free(folder);
    if (is_real)
        return path_absolute(buffer, name);
    return *path == '/' ? mem_string(path) : text_format("%s/%s", working_folder(buffer), path);
}

char *path_past_links(const char *path)
{
    enum {
        MAX_LINKS = 40
    };
    char *real = path_resolved(path), link[PATH_MAX];
    ssize_t size;
    for (int i = 0; i < MAX_LINKS && (size = readlink(real, link, sizeof(link))) > 0; i++) {
        int folder = *link == '/' ? 0 : (int)(text_file_name(real) - real);
        char *next = text_format("%.*s%.*s", folder, real, (int)size, link);
        free(real);
        real = path_resolved(next);
        free(next);
    }
    return real;
}

const char *path_below(const char *folder, const char *path)
{
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

const char *path_short(const char *path)
{
    char buffer[PATH_MAX];
    const char *below = path_below(working_folder(buffer), path);
    return below ? below : text_file_name(path);
}

bool path_is_program(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    errno = EISDIR;
    return !S_ISDIR(status.st_mode) && access(path, X_OK) == 0;
}

bool path_search(const char *name, char path[PATH_MAX])
{
    errno = ENAMETOOLONG;
    if (strchr(name, '/'))
        return snprintf(path, PATH_MAX, "%s", name) < PATH_MAX && path_is_program(path);
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/usr/bin:/bin"; folders;) {
        int length = (int)strcspn(folders, ":");
        if (snprintf(path, PATH_MAX, "%.*s%s/%s", length, folders, length ? "" : ".", name) <
                PATH_MAX &&
            path_is_program(path))
            return true;
        folders = folders[length] ? folders + length + 1 : NULL;
    }
    errno = ENOENT;
    return false;
}

char *path_of_program(const char *name)
{
    char path[PATH_MAX];
    return path_search(name, path) ? mem_string(path) : NULL;
}

char *file_read(const char *path, size_t limit, size_t *size)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return NULL;
    struct text content = {0};
    char block[4096];
    ssize_t got = 0;
    while (content.count <= limit && (got = read(file, block, sizeof(block))) > 0)
        text_add_bytes(&content, block, (size_t)got);
    int error = got < 0 ? errno : content.count > limit ? EFBIG : 0;
    close(file);
    if (error) {
        free(content.items);
        errno = error;
        return NULL;
    }
    *size = content.count;
    return text_finish(&content);
}

int file_past_standard(int file)
{
    int moved =
        file >= 0 && file <= STDERR_FILENO ? fcntl(file, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
    if (moved >= 0)
        close(file);
    return moved >= 0 ? moved : file;
}

unsigned files_reserve_standard(void)
{
    unsigned reserved = 0;
    int file;
    while ((file = open("/", O_PATH | O_CLOEXEC)) >= 0 && file <= STDERR_FILENO)
        reserved |= 1U << file;
    if (file >= 0)
        close(file);
    return reserved;
}

void files_release_standard(unsigned reserved)
{
    for (int file = 0; file <= STDERR_FILENO; file++)
        if (reserved >> file & 1)
            close(file);
}

bool file_is_locked(int file)
{
    struct flock lock = {.l_type = F_WRLCK, .l_len = 1};
    return fcntl(file, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool path_is_locked(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool locked = file >= 0 && file_is_locked(file);
    if (file >= 0)
        close(file);
    return locked;
}
