/* The layer's life in a Windows process: loading, its writer, starting a child, and exit. */
#include <windows.h>

#include <winternl.h>

#include "backend/d3d12/flush.h"
#include "base/os.h"
#include "base/pe/paths.h"
#include "layer/pe/children.h"
#include "layer/pe/ending.h"
#include "layer/pe/first_import.h"
#include "layer/pe/imports.h"
#include "layer/pe/inheritance.h"
#include "layer/pe/interrupts.h"
#include "layer/pe/modules.h"
#include "layer/pe/own_writer.h"
#include "layer/platform.h"
#include "layer/session.h"

__declspec(dllimport) PEB *WINAPI RtlGetCurrentPeb(void);

enum {
    CREATE_PROCESS,
    EXIT_PROCESS,
    TERMINATE_PROCESS
};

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
    if (!parameters)
        return status;
    DWORD error = GetLastError();
    const UNICODE_STRING *image = &parameters->ImagePathName;
    char *path = text_from_units(image->Buffer, sizeof(WCHAR), image->Length / sizeof(WCHAR));
    if (status != 0)
        children_explain_failure(image->Buffer, path, RtlNtStatusToDosError(status));
    else if (*process && *thread) /* Wine gives no handles for a Linux program. */
        children_follow(*process, *thread, path);
    free(path);
    SetLastError(error);
    return status;
}

/* By the time DllMain hears of the exit, the runtime's threads are gone. */
static void WINAPI exit_process(UINT code)
{
    session_finish_gpu_work();
    session_end();
    REAL_ENTRY(process_entry_points[EXIT_PROCESS], exit_process)(code);
}

static NTSTATUS WINAPI terminate_process(HANDLE process, NTSTATUS code)
{
    if (process && code == 0)
        ending_announce(process);
    return REAL_ENTRY(process_entry_points[TERMINATE_PROCESS], terminate_process)(process, code);
}

struct entry_point process_entry_points[] = {
    [CREATE_PROCESS] = {"NtCreateUserProcess", create_user_process},
    [EXIT_PROCESS] = {"RtlExitUserProcess", exit_process},
    [TERMINATE_PROCESS] = {"NtTerminateProcess", terminate_process},
    {NULL},
};

/* Whoever started Wine has made the path absolute, but a Windows parent may have set its own. The
 * writer is a Linux program. */
char *platform_capture_path(const char *output)
{
    if (*output == '/')
        return mem_string(output);
    WCHAR *given = path_to_windows(output);
    char *path = path_to_unix(given);
    free(given);
    return path;
}

char *platform_run_id(void)
{
    char *run = inheritance_variable(RUN_VARIABLE);
    run = run ? run : inheritance_variable(OWN_RUN_VARIABLE);
    return run ? run : mem_string("");
}

char *platform_variable(const char *name)
{
    return inheritance_variable(name);
}

void platform_start(const char *capture_path, const char *journal, const char *run)
{
    char *launcher = inheritance_variable(RUN_VARIABLE);
    char *command = inheritance_variable(COMMAND_VARIABLE);
    if (journal && !(launcher && own_writer_is_running(capture_path)))
        own_writer_start(command, capture_path, journal, run);
    free(command);
    free(launcher);
}

void platform_flush_d3d12_queue(const void *queue)
{
    d3d12_flush_for_outside_use(queue, false);
}

void platform_break(void)
{
    DebugBreak();
}

/* Without a terminal Wine gives a console program, as the starter is, a mark in place of a console.
 * A GUI program would have none, and cannot allocate one while it has the mark. */
static void drop_console_of_starter(void)
{
    const HANDLE no_terminal = (HANDLE)-4; /* CONSOLE_HANDLE_SHELL_NO_WINDOW */
    /* MinGW's headers do not name ConsoleHandle. */
    HANDLE *console = &RtlGetCurrentPeb()->ProcessParameters->Reserved2[0];
    const struct module *program = module_at(GetModuleHandleW(NULL));
    const IMAGE_NT_HEADERS *headers = program ? module_headers(program) : NULL;
    if (*console == no_terminal && headers &&
        headers->OptionalHeader.Subsystem != IMAGE_SUBSYSTEM_WINDOWS_CUI)
        *console = NULL;
}

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved);

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *reserved)
{
    if (reason == DLL_PROCESS_ATTACH) {
        platform_pin(process_entry_points);
        inheritance_receive();
        first_import_remove();
        imports_hook_all();
        if (ending_note_arrival())
            drop_console_of_starter();
    } else if (reason == DLL_PROCESS_DETACH) {
        ending_announce(GetCurrentProcess());
    } else if (reason == DLL_THREAD_ATTACH) {
        interrupts_note_thread();
    }
    return TRUE;
}
