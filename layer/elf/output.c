#include "layer/elf/output.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/text.h"
#include "capture/options.h"

#define PREFIX OUTPUT_VARIABLE "="
#define SYMBOL_PATH_PREFIX "PREDSCOPE_SYMBOL_PATH="

static char start_folder[PATH_MAX];

static const char *separator_after(const char *folder)
{
    return strcmp(folder, "/") == 0 ? "" : "/";
}

static char *absolute_symbol_path(const char *list)
{
    struct text entry = {0};
    text_add(&entry, SYMBOL_PATH_PREFIX);
    for (size_t empty = entry.count, length; *(list += strspn(list, ":;")); list += length) {
        length = strcspn(list, ":;");
        text_add_format(&entry, "%s%s%s%.*s", entry.count > empty ? ":" : "",
                        *list == '/' ? "" : start_folder,
                        *list == '/' ? "" : separator_after(start_folder), (int)length, list);
    }
    return text_finish(&entry);
}

void output_init(void)
{
    static bool is_done;
    if (is_done)
        return;
    is_done = true;
    if (!getcwd(start_folder, sizeof(start_folder))) {
        *start_folder = '\0';
        return;
    }
    /* A shell has a setenv of its own, and reads this very array when it starts. */
    for (char **entry = environ; entry && *entry; entry++) {
        const char *value = text_starts_with(*entry, PREFIX) ? *entry + strlen(PREFIX) : "";
        if (*value && *value != '/')
            *entry =
                text_format(PREFIX "%s%s%s", start_folder, separator_after(start_folder), value);
        /* A folder with a separator in its name cannot be put in the list. */
        if (text_starts_with(*entry, SYMBOL_PATH_PREFIX) && !strpbrk(start_folder, ":;"))
            *entry = absolute_symbol_path(*entry + strlen(SYMBOL_PATH_PREFIX));
    }
}

const char *output_start_folder(void)
{
    return start_folder;
}

/* realpath may allocate. */
static bool follow_folder(const char *folder, char real[PATH_MAX])
{
    char link[32];
    int file = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (file < 0)
        return false;
    snprintf(link, sizeof(link), "/proc/self/fd/%d", file);
    ssize_t length = readlink(link, real, PATH_MAX - 1);
    close(file);
    real[length > 0 ? length : 0] = '\0';
    return *real == '/';
}

bool output_resolve(const char *folder, const char *output, char path[PATH_MAX])
{
    int length = *output == '/'
                     ? snprintf(path, PATH_MAX, "%s", output)
                     : snprintf(path, PATH_MAX, "%s%s%s", folder, separator_after(folder), output);
    if (length >= PATH_MAX || (*output != '/' && !*folder))
        return false;
    char *rest = NULL, real[PATH_MAX];
    for (char *up = path; (up = strstr(up, "/../")); up += strlen("/.."))
        rest = up + strlen("/..");
    if (!rest)
        return true;
    *rest = '\0';
    bool is_followed = follow_folder(path, real);
    *rest = '/';
    size_t used = is_followed && real[1] ? strlen(real) : 0;
    if (is_followed && used + (size_t)snprintf(real + used, PATH_MAX - used, "%s", rest) < PATH_MAX)
        memcpy(path, real, sizeof(real));
    return true;
}
