/* The layer's life in a Windows process: loading, following into child processes, and exit. */
#include <windows.h>

#include <winternl.h>

#include "backend/d3d12/flush.h"
#include "base/os.h"
#include "d3dkit/opengl.h"
#include "layer/pe/imports.h"
#include "layer/pe/run_event.h"
#include "layer/platform.h"
#include "layer/session.h"

enum {
    CREATE_PROCESS,
    EXIT_PROCESS
};

static WCHAR own_path[4096];

static bool is_wines_own(const UNICODE_STRING *image)
{
    WCHAR folder[MAX_PATH];
    UINT length = GetWindowsDirectoryW(folder, MAX_PATH);
    return image->Length / sizeof(WCHAR) > length && _wcsnicmp(image->Buffer, folder, length) == 0;
}

/* Wine's helpers, conhost.exe say, may outlive the program, so they do not keep the run going. */
static void keep_run_open(HANDLE process, const UNICODE_STRING *image)
{
    HANDLE event = is_wines_own(image) ? NULL : run_event_open(false), theirs;
    if (event)
        DuplicateHandle(GetCurrentProcess(), event, process, &theirs, 0, FALSE,
                        DUPLICATE_SAME_ACCESS | DUPLICATE_CLOSE_SOURCE);
}

/* The new thread has not run yet. It takes the queued call once its imports are loaded, and before
 * the program's entry point. kernel32 has one address in every process. */
static void inject(HANDLE process, HANDLE thread, const UNICODE_STRING *image)
{
    BOOL is_32_bit = FALSE;
    if (IsWow64Process(process, &is_32_bit) && is_32_bit && sizeof(void *) == 8) {
        char *name = text_from_units(image->Buffer, sizeof(WCHAR), image->Length / sizeof(WCHAR));
        os_complain("warning: %s is a 32-bit program, so it runs unrecorded; use a 64-bit build",
                    name);
        free(name);
        return;
    }
    void *load = (void *)GetProcAddress(GetModuleHandleA("kernel32.dll"), "LoadLibraryW");
    void *path =
        VirtualAllocEx(process, NULL, sizeof(own_path), MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
    if (!path || !WriteProcessMemory(process, path, own_path, sizeof(own_path), NULL) ||
        !QueueUserAPC((PAPCFUNC)load, thread, (ULONG_PTR)path))
        os_complain(
            "warning: cannot load the layer into a new process (error %lu), so it runs unrecorded",
            GetLastError());
    keep_run_open(process, image);
}

/* Every way of starting a process ends here, with its first thread suspended. */
static NTSTATUS WINAPI create_user_process(HANDLE *process, HANDLE *thread,
                                           ACCESS_MASK process_access, ACCESS_MASK thread_access,
                                           void *process_attributes, void *thread_attributes,
                                           ULONG process_flags, ULONG thread_flags,
                                           RTL_USER_PROCESS_PARAMETERS *parameters,
                                           void *create_info, void *attributes)
{
    NTSTATUS status = REAL_ENTRY(process_entry_points[CREATE_PROCESS], create_user_process)(
        process, thread, process_access, thread_access, process_attributes, thread_attributes,
        process_flags, thread_flags, parameters, create_info, attributes);
    /* Wine gives no handles for a Linux program. */
    if (status == 0 && *process && *thread)
        inject(*process, *thread, &parameters->ImagePathName);
    return status;
}

/* By the time DllMain hears of the exit, the runtime's threads are gone. */
static void WINAPI exit_process(UINT code)
{
    session_finish_gpu_work();
    session_end();
    REAL_ENTRY(process_entry_points[EXIT_PROCESS], exit_process)(code);
}

struct entry_point process_entry_points[] = {
    [CREATE_PROCESS] = {"NtCreateUserProcess", create_user_process},
    [EXIT_PROCESS] = {"RtlExitUserProcess", exit_process},
    {NULL},
};

/* The launcher has made the path absolute, and is the writer. */
char *platform_capture_path(const char *output)
{
    return mem_string(output);
}

char *platform_run_id(void)
{
    char *run = os_variable(RUN_VARIABLE);
    return run ? run : mem_string("");
}

void platform_start(const char *capture_path, const char *journal, const char *run)
{
}

void platform_flush_d3d12_queue(const void *queue)
{
    d3d12_flush_for_outside_use(queue, false);
}

bool platform_has_software_opengl(void)
{
    char name[256];
    return GetModuleHandleA("wined3d") && opengl_renderer(name, sizeof(name)) &&
           strstr(name, "llvmpipe");
}

void platform_break(void)
{
    DebugBreak();
}

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved);

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved)
{
    if (reason == DLL_PROCESS_ATTACH) {
        GetModuleFileNameW(self, own_path, COUNT_OF(own_path) - 1);
        platform_pin(own_path);
        imports_hook_all();
    }
    return TRUE;
}
