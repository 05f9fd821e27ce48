#include "layer/pe/interrupts.h"

#include <winternl.h>

#include "layer/pe/object_name.h"

#define EVENT_OF(process) object_name_of("interrupt", process).text

static HANDLE target, target_got_one;

static void *system_function(const char *library, const char *name)
{
    return (void *)GetProcAddress(GetModuleHandleA(library), name);
}

static BOOL WINAPI pass_on(DWORD type)
{
    enum {
        DELIVERY_MS = 500
    };
    void *deliver = system_function("kernelbase.dll", "CtrlRoutine");
    if (deliver && WaitForSingleObject(target_got_one, DELIVERY_MS) == WAIT_TIMEOUT)
        CloseHandle(CreateRemoteThread(target, NULL, 0, (LPTHREAD_START_ROUTINE)deliver,
                                       (void *)(ULONG_PTR)type, 0, NULL));
    return TRUE;
}

void interrupts_pass_to(HANDLE program)
{
    target = program;
    target_got_one = CreateEventA(NULL, FALSE, FALSE, EVENT_OF(program));
    SetConsoleCtrlHandler(pass_on, TRUE);
}

/* Wine answers SIGINT with a thread that starts at a function of its own. */
void interrupts_note_thread(void)
{
    void *start = NULL;
    DWORD error = GetLastError();
    NtQueryInformationThread(GetCurrentThread(), ThreadQuerySetWin32StartAddress, &start,
                             sizeof(start), NULL);
    HANDLE event = start && start == system_function("ntdll.dll", "__wine_ctrl_routine")
                       ? OpenEventA(EVENT_MODIFY_STATE, FALSE, EVENT_OF(GetCurrentProcess()))
                       : NULL;
    if (event) {
        SetEvent(event);
        CloseHandle(event);
    }
    SetLastError(error);
}
