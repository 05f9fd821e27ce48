#include "layer/pe/waits.h"

#include <windows.h>

#include "backend/d3d12/flush.h"

enum {
    WAIT_FOR_ONE,
    WAIT_FOR_SEVERAL,
    SIGNAL_AND_WAIT,
    WAIT_WITH_MESSAGES
};

/* `status` is the index of the object that was signalled, unless the wait ended some other way. */
static LONG after_wait(LONG status, const HANDLE *handles, DWORD count)
{
    for (DWORD i = 0; (DWORD)status < count && i < count; i++) {
        if (d3d12_may_set_event(handles[i])) {
            DWORD error = GetLastError();
            d3d12_log_finished_work();
            SetLastError(error);
            break;
        }
    }
    return status;
}

static LONG WINAPI wait_for_one(HANDLE handle, BOOLEAN alertable, LARGE_INTEGER *timeout)
{
    return after_wait(
        REAL_ENTRY(wait_entry_points[WAIT_FOR_ONE], wait_for_one)(handle, alertable, timeout),
        &handle, 1);
}

static LONG WINAPI wait_for_several(ULONG count, const HANDLE *handles, ULONG type,
                                    BOOLEAN alertable, LARGE_INTEGER *timeout)
{
    return after_wait(REAL_ENTRY(wait_entry_points[WAIT_FOR_SEVERAL],
                                 wait_for_several)(count, handles, type, alertable, timeout),
                      handles, count);
}

static LONG WINAPI signal_and_wait(HANDLE signalled, HANDLE handle, BOOLEAN alertable,
                                   LARGE_INTEGER *timeout)
{
    return after_wait(REAL_ENTRY(wait_entry_points[SIGNAL_AND_WAIT],
                                 signal_and_wait)(signalled, handle, alertable, timeout),
                      &handle, 1);
}

static LONG WINAPI wait_with_messages(DWORD count, const HANDLE *handles, DWORD timeout, DWORD mask,
                                      DWORD flags)
{
    return after_wait(REAL_ENTRY(wait_entry_points[WAIT_WITH_MESSAGES],
                                 wait_with_messages)(count, handles, timeout, mask, flags),
                      handles, count);
}

/* Every wait of kernel32's and user32's comes down to one of these. */
struct entry_point wait_entry_points[] = {
    [WAIT_FOR_ONE] = {"NtWaitForSingleObject", wait_for_one},
    [WAIT_FOR_SEVERAL] = {"NtWaitForMultipleObjects", wait_for_several},
    [SIGNAL_AND_WAIT] = {"NtSignalAndWaitForSingleObject", signal_and_wait},
    [WAIT_WITH_MESSAGES] = {"NtUserMsgWaitForMultipleObjectsEx", wait_with_messages},
    {NULL},
};
