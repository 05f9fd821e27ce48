/* How a capture spells a source file, whichever system built the program. */
#pragma once

#include <stdbool.h>

/* As in C:/src or C:\src. */
bool source_path_has_drive(const char *path);

/* Joins `file` to the compilation folder, which may be NULL. A Windows path gets forward slashes,
 * and keeps its drive letter. Gives NULL for NULL; the caller frees the rest. */
char *source_path(const char *folder, const char *file);
