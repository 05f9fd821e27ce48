#include "base/pe/paths.h"

#include <wchar.h>

#include "base/text.h"

static WCHAR *(*to_windows)(const char *);
static char *(*to_unix)(const WCHAR *);

/* Found at the start, since GetProcAddress waits for the loader's lock. */
__attribute__((constructor)) static void find_wine_functions(void)
{
    HMODULE kernel = GetModuleHandleA("kernel32.dll");
    to_windows = (void *)GetProcAddress(kernel, "wine_get_dos_file_name");
    to_unix = (void *)GetProcAddress(kernel, "wine_get_unix_file_name");
}

WCHAR *path_to_windows(const char *unix_path)
{
    WCHAR *converted = to_windows ? to_windows(unix_path) : NULL;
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
    char *converted = to_unix ? to_unix(windows_path) : NULL;
    if (!converted)
        return text_from_units(windows_path, sizeof(WCHAR), SIZE_MAX);
    char *copy = mem_string(converted);
    HeapFree(GetProcessHeap(), 0, converted);
    return copy;
}

/* A file that is on no drive is \\?\unix\..., and Wine's loader cuts off the first four letters. */
WCHAR *path_of_module(const WCHAR *name)
{
    const WCHAR *lost = wcsncmp(name, L"unix\\", 5) == 0 ? L"\\\\?\\" : L"";
    size_t before = wcslen(lost), length = wcslen(name);
    WCHAR *path = mem_zeroed(before + length + 1, sizeof(WCHAR));
    wmemcpy(path, lost, before);
    wmemcpy(path + before, name, length);
    return path;
}
