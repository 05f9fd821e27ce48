#include "layer/elf/own_files.h"

#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

#include "base/elf/files.h"
#include "base/text.h"

static char library[PATH_MAX];

/* A relative LD_PRELOAD can be followed only until the program changes its folder. */
void own_files_init(void)
{
    Dl_info info;
    if (!*library && !(dladdr((void *)own_files_init, &info) && realpath(info.dli_fname, library)))
        *library = '\0';
}

const char *own_files_library(void)
{
    return library;
}

static bool beside_library(const char *folder, const char *name, char path[PATH_MAX])
{
    int length = (int)(text_file_name(library) - library);
    return snprintf(path, PATH_MAX, "%.*s%s%s", length, library, folder, name) < PATH_MAX;
}

bool own_files_command(char path[PATH_MAX])
{
    return (beside_library("", "predscope", path) && path_is_program(path)) ||
           (beside_library(LIBDIR_TO_BINDIR "/", "predscope", path) && path_is_program(path)) ||
           path_search("predscope", path);
}

bool own_files_starter(const char *name, char path[PATH_MAX])
{
    return (beside_library("", name, path) && access(path, R_OK) == 0) ||
           (beside_library("predscope/", name, path) && access(path, R_OK) == 0);
}
