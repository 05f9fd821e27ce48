/* Where this library is, and the files that came with it. After own_files_init nothing here
 * allocates or locks, so it may run between vfork and exec. */
#pragma once

#include <limits.h>
#include <stdbool.h>

void own_files_init(void);

/* Its real path. */
const char *own_files_library(void);

/* These give whether it was found. */
bool own_files_command(char path[PATH_MAX]);
bool own_files_starter(const char *name, char path[PATH_MAX]);
