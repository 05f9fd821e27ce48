#include "analyzer/launch/install.h"

#include <unistd.h>

#include "base/elf/files.h"
#include "base/text.h"

char *install_find(const char *name)
{
    static const char *const folders[] = {".", BINDIR_TO_LIBDIR, BINDIR_TO_LIBDIR "/predscope"};
    char *self = realpath("/proc/self/exe", NULL), *found = NULL;
    for (size_t i = 0; self && !found && i < COUNT_OF(folders); i++) {
        char *spelt = text_format("%s/../%s/%s", self, folders[i], name);
        char *path = path_absolute(NULL, spelt);
        free(spelt);
        if (access(path, R_OK) == 0)
            found = path;
        else
            free(path);
    }
    free(self);
    return found;
}
