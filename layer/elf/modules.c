/* Modules on Linux. */
#include <dlfcn.h>
#include <link.h>
#include <stdatomic.h>
#include <stdio.h>

#include "base/elf/files.h"
#include "base/map.h"
#include "base/text.h"
#include "layer/platform.h"

char *platform_program_path(void)
{
    char *path = realpath("/proc/self/exe", NULL);
    return path ? path : mem_string("");
}

/* The kernel's name for the file that is mapped at an address, or NULL. */
static char *mapped_file(uintptr_t address)
{
    FILE *maps = fopen("/proc/self/maps", "rce");
    char *line = NULL, *path = NULL;
    for (size_t room = 0; maps && !path && getline(&line, &room, maps) > 0;) {
        char *rest, *name = strchr(line, '/');
        if (strtoull(line, &rest, 16) <= address && address < strtoull(rest + 1, NULL, 16) && name)
            path = text_format("%.*s", (int)strcspn(name, "\n"), name);
    }
    free(line);
    if (maps)
        fclose(maps);
    return path;
}

/* The loader keeps a name as it was given: from a folder that the program may have left since, or
 * with ".." after a link. Reading the maps is slow, so each answer is kept. */
static char *path_of(const struct link_map *module)
{
    static struct answer {
        uint64_t key;
        char *path;
        struct answer *next;
    } * _Atomic answers;
    if (*module->l_name == '/' && !strstr(module->l_name, "/../"))
        return path_absolute(NULL, module->l_name);
    const uint64_t key = hash_string((uintptr_t)module->l_ld, module->l_name);
    for (const struct answer *known = answers; known; known = known->next)
        if (known->key == key)
            return mem_string(known->path);
    char *path = mapped_file((uintptr_t)module->l_ld);
    struct answer *answer = mem_zeroed(1, sizeof(*answer));
    *answer = (struct answer){key, path ? path : path_absolute(NULL, module->l_name), answers};
    while (!atomic_compare_exchange_weak(&answers, &answer->next, answer))
        continue;
    return mem_string(answer->path);
}

char *platform_module_of(const void *address, uint64_t *offset)
{
    struct dl_find_object found;
    if (_dl_find_object((void *)address, &found) != 0)
        return NULL;
    const struct link_map *module = found.dlfo_link_map;
    *offset = (uintptr_t)address - module->l_addr;
    return *module->l_name ? path_of(module) : platform_program_path();
}

bool platform_same_module(const void *address, const void *other)
{
    struct dl_find_object first, second;
    return _dl_find_object((void *)address, &first) == 0 &&
           _dl_find_object((void *)other, &second) == 0 &&
           first.dlfo_link_map == second.dlfo_link_map;
}

void platform_pin(const void *address)
{
    Dl_info info;
    if (dladdr(address, &info))
        dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}
