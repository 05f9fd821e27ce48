#include "layer/pe/first_import.h"

#include <winternl.h>

#include "base/memory.h"
#include "layer/pe/reach.h"

#define MAGIC "predscope import"

enum {
    LONGEST_NAME = 240, /* Wine refuses to start a program that imports a much longer one */
    MOST_LIBRARIES = 4096,
};

/* What is written into the process. */
struct addition {
    char magic[sizeof(MAGIC)];
    IMAGE_DATA_DIRECTORY original;
    ULONG_PTR slots[2];
    char name[LONGEST_NAME];
    IMAGE_IMPORT_DESCRIPTOR libraries[MOST_LIBRARIES]; /* as many as are used */
};

/* The loader passes over a library from which nothing is imported. */
__declspec(dllexport) const char predscope_layer = 0;

static bool read_from(HANDLE process, const void *address, void *data, size_t size)
{
    return ReadProcessMemory(process, address, data, size, NULL);
}

static bool set_directory(HANDLE process, IMAGE_DATA_DIRECTORY *where, IMAGE_DATA_DIRECTORY value)
{
    DWORD protection;
    if (!VirtualProtectEx(process, where, sizeof(value), PAGE_READWRITE, &protection))
        return false;
    bool written = WriteProcessMemory(process, where, &value, sizeof(value), NULL);
    VirtualProtectEx(process, where, sizeof(value), protection, &protection);
    return written;
}

/* Where the program lies in its process, and the entry of its header that locates its imports. */
static IMAGE_DATA_DIRECTORY *find_directory(HANDLE process, char **base)
{
    PROCESS_BASIC_INFORMATION about;
    IMAGE_DOS_HEADER start;
    IMAGE_NT_HEADERS headers;
    /* MinGW's headers do not name the PEB's ImageBaseAddress. */
    if (NtQueryInformationProcess(process, ProcessBasicInformation, &about, sizeof(about), NULL) ||
        !read_from(process, &about.PebBaseAddress->Reserved3[1], base, sizeof(*base)) ||
        !read_from(process, *base, &start, sizeof(start)) ||
        !read_from(process, *base + start.e_lfanew, &headers, sizeof(headers)) ||
        headers.OptionalHeader.Magic != IMAGE_NT_OPTIONAL_HDR_MAGIC ||
        headers.OptionalHeader.NumberOfRvaAndSizes <= IMAGE_DIRECTORY_ENTRY_IMPORT)
        return NULL;
    IMAGE_NT_HEADERS *theirs = (IMAGE_NT_HEADERS *)(*base + start.e_lfanew);
    return &theirs->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT];
}

static bool copy_if_ascii(char name[LONGEST_NAME], const WCHAR *path)
{
    for (size_t i = 0; i < LONGEST_NAME && path[i] < 0x80; i++)
        if (!(name[i] = (char)path[i]))
            return true;
    return false;
}

/* An import's name is ASCII. The folder's short name is too, and the file keeps its own. */
static bool name_for_import(char name[LONGEST_NAME], const WCHAR *dll)
{
    if (GetFileAttributesW(dll) == INVALID_FILE_ATTRIBUTES)
        return false;
    if (copy_if_ascii(name, dll))
        return true;
    WCHAR path[2 * LONGEST_NAME];
    DWORD length = GetShortPathNameW(dll, path, LONGEST_NAME);
    const WCHAR *file = wcsrchr(dll, L'\\');
    WCHAR *end = length && length < LONGEST_NAME ? wcsrchr(path, L'\\') : NULL;
    return file && end && lstrcpynW(end, file, LONGEST_NAME) && copy_if_ascii(name, path);
}

/* Gives how many entries are in use, ours and the empty one at the end included, or 0. */
static size_t copy_libraries(struct addition *addition, HANDLE process, const char *base)
{
    const IMAGE_IMPORT_DESCRIPTOR *theirs =
        (const void *)(base + addition->original.VirtualAddress);
    if (!addition->original.VirtualAddress)
        return 2;
    for (size_t i = 1; i < MOST_LIBRARIES; i++) {
        IMAGE_IMPORT_DESCRIPTOR *copy = &addition->libraries[i];
        if (!read_from(process, theirs + i - 1, copy, sizeof(*copy)))
            break;
        if (!copy->Name || !copy->FirstThunk)
            return i + 1;
    }
    return 0;
}

static bool write_addition(struct addition *addition, HANDLE process, char *base,
                           IMAGE_DATA_DIRECTORY *directory)
{
    size_t table_size = copy_libraries(addition, process, base) * sizeof(*addition->libraries);
    size_t size = offsetof(struct addition, libraries) + table_size;
    char *pages = table_size ? reach_allocate(process, base, size) : NULL;
    if (!pages)
        return false;
    DWORD offset = (DWORD)((uintptr_t)pages - (uintptr_t)base);
    memcpy(addition->magic, MAGIC, sizeof(MAGIC));
    addition->slots[0] = IMAGE_ORDINAL_FLAG | 1;
    addition->libraries[0].Name = offset + offsetof(struct addition, name);
    addition->libraries[0].FirstThunk = offset + offsetof(struct addition, slots);
    IMAGE_DATA_DIRECTORY ours = {offset + offsetof(struct addition, libraries), (DWORD)table_size};
    return WriteProcessMemory(process, pages, addition, size, NULL) &&
           set_directory(process, directory, ours);
}

bool first_import_add(HANDLE process, const WCHAR *dll)
{
    char *base;
    IMAGE_DATA_DIRECTORY *directory = find_directory(process, &base);
    struct addition *addition = mem_zeroed(1, sizeof(*addition));
    bool added = directory && name_for_import(addition->name, dll) &&
                 read_from(process, directory, &addition->original, sizeof(*directory)) &&
                 write_addition(addition, process, base, directory);
    free(addition);
    return added;
}

/* The pages stay, since another injector may have copied our entry into a table of its own. */
void first_import_remove(void)
{
    HANDLE self = GetCurrentProcess();
    char *base, magic[sizeof(MAGIC)];
    IMAGE_DATA_DIRECTORY *directory = find_directory(self, &base);
    if (!directory)
        return;
    const struct addition *addition =
        (const void *)(base + directory->VirtualAddress - offsetof(struct addition, libraries));
    if (read_from(self, addition->magic, magic, sizeof(magic)) &&
        memcmp(magic, MAGIC, sizeof(magic)) == 0)
        set_directory(self, directory, addition->original);
}
