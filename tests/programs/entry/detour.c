/* detour.exe DLL COMMAND: a launcher for mods. As Detours does, it gives the new process an import
 * table past its image, with the DLL first. */
#include <string.h>
#include <windows.h>

#include <winternl.h>

#include "tests/programs/scenario.h"

static struct addition {
    IMAGE_IMPORT_DESCRIPTOR libraries[32];
    ULONG_PTR slots[2];
    char name[MAX_PATH];
} addition = {.slots = {IMAGE_ORDINAL_FLAG | 1}};

static HANDLE process;

static void fetch(void *data, const void *address, size_t size)
{
    EXPECT(ReadProcessMemory(process, address, data, size, NULL));
}

static void store(void *address, const void *data, size_t size)
{
    DWORD protection;
    EXPECT(VirtualProtectEx(process, address, size, PAGE_READWRITE, &protection));
    EXPECT(WriteProcessMemory(process, address, data, size, NULL));
}

static void add_import(const char *dll)
{
    PROCESS_BASIC_INFORMATION about;
    char *base, *pages = NULL;
    IMAGE_DOS_HEADER start;
    IMAGE_NT_HEADERS headers;
    NtQueryInformationProcess(process, ProcessBasicInformation, &about, sizeof(about), NULL);
    fetch(&base, &about.PebBaseAddress->Reserved3[1], sizeof(base));
    fetch(&start, base, sizeof(start));
    fetch(&headers, base + start.e_lfanew, sizeof(headers));
    IMAGE_DATA_DIRECTORY *imports =
        &headers.OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT];
    fetch(addition.libraries + 1, base + imports->VirtualAddress,
          sizeof(addition.libraries) - sizeof(*addition.libraries));
    for (char *at = base; !pages; at += 1 << 16)
        pages =
            VirtualAllocEx(process, at, sizeof(addition), MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
    imports->VirtualAddress = (DWORD)(pages - base);
    lstrcpynA(addition.name, dll, sizeof(addition.name));
    addition.libraries[0].Name = imports->VirtualAddress + offsetof(struct addition, name);
    addition.libraries[0].FirstThunk = imports->VirtualAddress + offsetof(struct addition, slots);
    store(pages, &addition, sizeof(addition));
    store(base + start.e_lfanew, &headers, sizeof(headers));
}

int main(int argc, char **argv)
{
    PROCESS_INFORMATION child;
    DWORD status;
    EXPECT(CreateProcessA(NULL, argv[2], NULL, NULL, TRUE, CREATE_SUSPENDED, NULL, NULL,
                          &(STARTUPINFOA){.cb = sizeof(STARTUPINFOA)}, &child));
    process = child.hProcess;
    add_import(argv[1]);
    ResumeThread(child.hThread);
    WaitForSingleObject(process, INFINITE);
    GetExitCodeProcess(process, &status);
    return (int)status;
}
