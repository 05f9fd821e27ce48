#include "base/wine_programs.h"

#include <strings.h>

#include "base/text.h"

static const char *last_part(const char *path)
{
    const char *name = text_file_name(path), *backslash = strrchr(name, '\\');
    return backslash ? backslash + 1 : name;
}

bool wine_program_is_in_system_folder(const char *path)
{
    static const char *const folders[] = {":\\windows\\system32\\", ":\\windows\\syswow64\\"};
    for (size_t i = 0; *path && i < COUNT_OF(folders); i++) {
        size_t length = strlen(folders[i]);
        if (strncasecmp(path + 1, folders[i], length) == 0 && path + 1 + length == last_part(path))
            return true;
    }
    return false;
}

static bool is_one_of(const char *path, const char *const *names, size_t count)
{
    const char *name = last_part(path);
    for (size_t i = 0; i < count; i++) {
        size_t length = strlen(names[i]);
        if (strncasecmp(name, names[i], length) == 0 &&
            (!name[length] || strcasecmp(name + length, ".exe") == 0))
            return true;
    }
    return false;
}

bool wine_program_is_starter(const char *path)
{
    static const char *const starters[] = {STARTER_64, STARTER_32};
    return text_index_of(last_part(path), starters, COUNT_OF(starters)) >= 0;
}

bool wine_program_is_service(const char *path)
{
    static const char *const services[] = {"conhost",  "plugplay",   "rpcss",
                                           "services", "svchost",    "tabtip",
                                           "wineboot", "winedevice", "winemenubuilder"};
    return wine_program_is_in_system_folder(path) && is_one_of(path, services, COUNT_OF(services));
}

bool wine_program_is_tool(const char *word)
{
    static const char *const tools[] = {"reg",      "regedit", "taskkill",        "tasklist",
                                        "wineboot", "winecfg", "winemenubuilder", "winepath"};
    return !word || text_starts_with(word, "--") ||
           ((word == last_part(word) || wine_program_is_in_system_folder(word)) &&
            is_one_of(word, tools, COUNT_OF(tools)));
}
