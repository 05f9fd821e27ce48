#include "base/pe/paths.h"

#include "base/text.h"

static void *wine_function(const char *name)
{
    return (void *)GetProcAddress(GetModuleHandleA("kernel32.dll"), name);
}

WCHAR *path_to_windows(const char *unix_path)
{
    WCHAR *(*convert)(const char *) = wine_function("wine_get_dos_file_name");
    WCHAR *converted = convert ? convert(unix_path) : NULL;
    if (converted) {
        WCHAR *copy = mem_copy(converted, (wcslen(converted) + 1) * sizeof(WCHAR));
        HeapFree(GetProcessHeap(), 0, converted);
        return copy;
    }
    int length = MultiByteToWideChar(CP_UTF8, 0, unix_path, -1, NULL, 0);
    WCHAR *wide = mem_zeroed((size_t)length, sizeof(WCHAR));
    MultiByteToWideChar(CP_UTF8, 0, unix_path, -1, wide, length);
    return wide;
}

char *path_to_unix(const WCHAR *windows_path)
{
    char *(*convert)(const WCHAR *) = wine_function("wine_get_unix_file_name");
    char *converted = convert ? convert(windows_path) : NULL;
    if (!converted)
        return text_from_units(windows_path, sizeof(WCHAR), SIZE_MAX);
    char *copy = mem_string(converted);
    HeapFree(GetProcessHeap(), 0, converted);
    return copy;
}
