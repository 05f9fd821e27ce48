/* Converts between Wine's two views of a path. The caller frees the results. */
#pragma once

#include <windows.h>

WCHAR *path_to_windows(const char *unix_path);
char *path_to_unix(const WCHAR *windows_path);

/* Makes a path that can be opened out of the name that the loader has for a module. */
WCHAR *path_of_module(const WCHAR *name);
