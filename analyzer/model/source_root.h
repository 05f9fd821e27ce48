/* The folder that source paths are given relative to, and the only one whose files are read. */
#pragma once

#include <stdbool.h>

/* `given`, or with NULL the top of the git checkout that we are in, or else the working folder.
 * For the caller to free. */
char *source_root_find(const char *given);

/* `file` relative to the root if it is below it, else as it is. It points into `file`. */
const char *source_root_relative(const char *root, const char *file);

bool source_is_windows_path(const char *file);

/* Whether a file that source_root_relative has spelt is below the root. */
bool source_root_holds(const char *file);

/* On Linux or on Windows. */
bool source_is_absolute(const char *file);

/* A source file's text, for the caller to free. Gives NULL unless it is really below the root, with
 * links followed, and is named like source code: a capture can name any file. */
char *source_root_read(const char *root, const char *file);
