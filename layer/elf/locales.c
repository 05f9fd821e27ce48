#include "layer/elf/locales.h"

#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

#include "base/text.h"
#include "layer/elf/inheritance.h"

#define FOLDER "/usr/lib/locale/"

enum {
    NAME_SIZE = 128
};

/* A name is language_TERRITORY.codeset@modifier. glibc files "UTF-8" as "utf8", and may find a
 * locale without its codeset. The result is never longer than the name. */
static void respell(const char *name, bool keeps_codeset, char spelt[NAME_SIZE])
{
    size_t before = strcspn(name, ".@");
    char *end = mempcpy(spelt, name, before);
    for (name += before; *name && *name != '@'; name++)
        if (keeps_codeset && *name != '-' && *name != '_')
            *end++ = (char)(*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name);
    memcpy(end, name, strlen(name) + 1);
}

static bool has_folder(const char *name)
{
    char path[sizeof(FOLDER "/LC_CTYPE") + NAME_SIZE];
    snprintf(path, sizeof(path), "%s%s/LC_CTYPE", *name == '/' ? "" : FOLDER, name);
    return access(path, R_OK) == 0;
}

/* The archive has one table of all its names, each ended by a NUL. */
static bool is_in_archive(const char *name)
{
    struct {
        uint32_t magic, serial, hash_table[3], names_at, names_size;
    } head;
    int file = open(FOLDER "locale-archive", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool is_found = false, has_head = pread(file, &head, sizeof(head), 0) == sizeof(head);
    char block[8 * NAME_SIZE];
    for (size_t at = 0; has_head && !is_found && at < head.names_size;
         at += sizeof(block) - NAME_SIZE) {
        ssize_t size = pread(file, block, min_u64(sizeof(block), head.names_size - at),
                             (off_t)(head.names_at + at));
        if (size <= 0)
            break;
        is_found = memmem(block, (size_t)size, name, strlen(name) + 1) != NULL;
    }
    close(file);
    return is_found;
}

static bool is_installed(const char *name)
{
    char normal[NAME_SIZE], plain[NAME_SIZE];
    respell(name, true, normal);
    respell(name, false, plain);
    return has_folder(name) || has_folder(normal) || has_folder(plain) || is_in_archive(normal);
}

bool locales_give_ascii(char *const *environment)
{
    const char *name = inheritance_find(environment, "LC_ALL");
    name = name ? name : inheritance_find(environment, "LC_CTYPE");
    name = name ? name : inheritance_find(environment, "LANG");
    if (!name || strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0)
        return true;
    bool may_be_elsewhere =
        inheritance_find(environment, "LOCPATH") || inheritance_find(environment, "LOCALE_ARCHIVE");
    return !may_be_elsewhere && strlen(name) < NAME_SIZE && !is_installed(name);
}
