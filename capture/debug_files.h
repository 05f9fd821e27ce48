/* Finds the files that hold a module's debug information apart from it. */
#pragma once

#include "base/text.h"

#define DEBUG_FILE_CURE "put this build's beside it, or name the folder with --symbol-path"

/* A program or library, and the folders that its process named, with : or ; between them. */
struct module_origin {
    const char *path, *symbol_path;
};

/* A regular file, mapped for reading. */
struct mapped_file {
    int file;
    void *data;
    size_t size;
};

/* These never block, whatever is at the path. They give -1 or false, with errno set. */
int regular_file_open(const char *path);
bool mapped_file_open(struct mapped_file *mapped, const char *path);
void mapped_file_close(struct mapped_file *mapped);

/* Owns its strings. */
struct paths {
    char **items;
    size_t count, capacity;
};

void paths_free(struct paths *paths);

/* The module's own folder, and then those of the symbol path. */
struct paths debug_folders(struct module_origin module);

/* Adds each file that `relative` names below `folder` in some letter case, unless it is listed. */
void paths_add_existing(struct paths *paths, const char *folder, const char *relative);

/* Finds the file that a .gnu_debuglink section names. Gives its path, or else NULL and in `problem`
 * why. The caller frees either. */
char *debug_link_find(struct module_origin module, const char *name, uint32_t crc, char **problem);

/* Opens MODULE.dwp, the package of its .dwo files. Gives -1 if there is none. */
int debug_package_open(struct module_origin module);
