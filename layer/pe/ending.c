#include "layer/pe/ending.h"

#include "layer/pe/object_name.h"

#define EVENT_OF(process) object_name_of("running", process).text

HANDLE ending_watch(HANDLE program)
{
    return CreateEventA(NULL, TRUE, FALSE, EVENT_OF(program));
}

bool ending_was_abrupt(HANDLE watch)
{
    return WaitForSingleObject(watch, 0) == WAIT_OBJECT_0;
}

static bool set_running(HANDLE process, bool is_running)
{
    HANDLE event = OpenEventA(EVENT_MODIFY_STATE, FALSE, EVENT_OF(process));
    if (!event)
        return false;
    (is_running ? SetEvent : ResetEvent)(event);
    CloseHandle(event);
    return true;
}

bool ending_note_arrival(void)
{
    return set_running(GetCurrentProcess(), true);
}

/* The event is kept open, for a starter that has yet to ask for it. */
void ending_expect_abrupt(HANDLE process)
{
    SetEvent(ending_watch(process));
}

void ending_announce(HANDLE process)
{
    DWORD error = GetLastError();
    /* The caller's handle need not have the right to ask for an id. */
    HANDLE self = GetCurrentProcess(), copy;
    if (DuplicateHandle(self, process, self, &copy, PROCESS_QUERY_LIMITED_INFORMATION, FALSE, 0)) {
        set_running(copy, false);
        CloseHandle(copy);
    }
    SetLastError(error);
}
