#include "layer/pe/children.h"

#include <stdio.h>

#include "base/os.h"
#include "base/wine_programs.h"
#include "layer/pe/ending.h"
#include "layer/pe/inheritance.h"
#include "layer/pe/inject.h"

/* We know no address in a process of the other word size, and from 32 bits could not name one. The
 * starter of that size does. Gives ERROR_PROCESS_ABORTED if it died. */
static DWORD inject_through_starter(HANDLE process, HANDLE thread)
{
    WCHAR *starter = inject_own_file(sizeof(void *) == 4 ? STARTER_64 : STARTER_32);
    WCHAR line[64];
    swprintf(line, COUNT_OF(line), L"predscope-start " STARTER_INJECT " %lu %lu",
             GetProcessId(process), GetThreadId(thread));
    PROCESS_INFORMATION helper;
    DWORD error = 0;
    if (CreateProcessW(starter, line, NULL, NULL, FALSE, DETACHED_PROCESS, NULL, NULL,
                       &(STARTUPINFOW){.cb = sizeof(STARTUPINFOW)}, &helper)) {
        WaitForSingleObject(helper.hProcess, INFINITE);
        DWORD status = 0;
        GetExitCodeProcess(helper.hProcess, &status);
        error = status == STARTER_INJECTED ? 0 : status ? status : ERROR_PROCESS_ABORTED;
        CloseHandle(helper.hThread);
        CloseHandle(helper.hProcess);
    } else {
        error = GetLastError();
    }
    free(starter);
    return error;
}

static void ask_for_wine32(const char *path)
{
    os_complain("%s is a 32-bit program, and this Wine cannot start it", path);
    os_complain("for 32-bit Wine, run as root: dpkg --add-architecture i386 && apt update && apt "
                "install wine32:i386 libgl1:i386 libgl1-mesa-dri:i386");
    os_complain("a prefix that was made without it then needs: wineboot -u");
}

void children_follow(HANDLE process, HANDLE thread, const char *path)
{
    if (wine_program_is_starter(path) || wine_program_is_service(path))
        return;
    bool is_alike = inject_has_our_word_size(process);
    DWORD error = inheritance_pass_on(process);
    if (!error)
        error = is_alike ? inject_layer(process, thread) : inject_through_starter(process, thread);
    bool is_narrower = !is_alike && sizeof(void *) == 8;
    if (is_narrower && error == ERROR_FILE_NOT_FOUND) {
        os_complain("warning: %s is a 32-bit program, and runs unrecorded: " NO_MINGW_32, path);
    } else if (is_narrower && error == ERROR_PROCESS_ABORTED) {
        /* In a prefix that another Wine has given 32-bit files, a Wine with no 32-bit loader makes
         * such a process, which dies before its first instruction. */
        ask_for_wine32(path);
        ending_expect_abrupt(process);
    } else if (error) {
        os_complain("warning: cannot load the layer into %s (error %lu), so it runs unrecorded",
                    path, error);
    }
}

/* Wine gives no reason of its own. Wine 10 gives the new process's exit status, 1, as a status. */
static bool may_lack_wine32(DWORD error)
{
    return sizeof(void *) == 8 && (error == ERROR_INTERNAL_ERROR || error == ERROR_WAIT_1 ||
                                   error == ERROR_BAD_EXE_FORMAT || error == ERROR_MOD_NOT_FOUND);
}

void children_explain_failure(const WCHAR *image, const char *path, DWORD error)
{
    DWORD type;
    if (may_lack_wine32(error) && GetBinaryTypeW(image, &type) && type == SCS_32BIT_BINARY)
        ask_for_wine32(path);
}
