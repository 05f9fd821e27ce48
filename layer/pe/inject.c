#include "layer/pe/inject.h"

#include "base/memory.h"
#include "base/pe/paths.h"
#include "layer/pe/first_import.h"

extern IMAGE_DOS_HEADER __ImageBase; // NOLINT(bugprone-reserved-identifier): the linker's name

WCHAR *inject_own_file(const char *name)
{
    enum {
        LONGEST_PATH = 4096
    };
    int length = (int)strlen(name) + 1;
    WCHAR *path = mem_zeroed(LONGEST_PATH + (size_t)length, sizeof(WCHAR));
    GetModuleFileNameW((HMODULE)&__ImageBase, path, LONGEST_PATH);
    WCHAR *slash = wcsrchr(path, L'\\');
    MultiByteToWideChar(CP_UTF8, 0, name, length, slash ? slash + 1 : path, length);
    WCHAR *whole = path_of_module(path);
    free(path);
    return whole;
}

bool inject_has_our_word_size(HANDLE process)
{
    BOOL ours = FALSE, theirs = FALSE;
    IsWow64Process(GetCurrentProcess(), &ours);
    IsWow64Process(process, &theirs);
    return !ours == !theirs;
}

/* The thread takes the queued call once its imports are loaded, and before the program's entry
 * point. That is for the programs whose imports cannot be added to, such as .NET ones. kernel32 has
 * one address in every process of a word size. */
DWORD inject_layer(HANDLE process, HANDLE thread)
{
    WCHAR *dll = inject_own_file(LAYER_DLL);
    size_t size = (wcslen(dll) + 1) * sizeof(WCHAR);
    void *load = (void *)GetProcAddress(GetModuleHandleA("kernel32.dll"), "LoadLibraryW");
    void *path = VirtualAllocEx(process, NULL, size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
    bool queued = path && WriteProcessMemory(process, path, dll, size, NULL) &&
                  QueueUserAPC((PAPCFUNC)load, thread, (ULONG_PTR)path);
    DWORD error = queued ? 0 : GetLastError();
    if (queued)
        first_import_add(process, dll);
    free(dll);
    return error;
}
