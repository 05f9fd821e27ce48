#include "layer/pe/children.h"

#include <stdio.h>

#include "base/os.h"
#include "base/wine_programs.h"
#include "layer/pe/inheritance.h"
#include "layer/pe/inject.h"

/* We know no address in a process of the other word size, and from 32 bits could not name one. The
 * starter of that size does. */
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
        GetExitCodeProcess(helper.hProcess, &error);
        CloseHandle(helper.hThread);
        CloseHandle(helper.hProcess);
    } else {
        error = GetLastError();
    }
    free(starter);
    return error;
}

void children_follow(HANDLE process, HANDLE thread, const char *path)
{
    if (wine_program_is_starter(path) || wine_program_is_service(path))
        return;
    bool is_alike = inject_has_our_word_size(process);
    DWORD error = inheritance_pass_on(process);
    if (!error)
        error = is_alike ? inject_layer(process, thread) : inject_through_starter(process, thread);
    if (error == ERROR_FILE_NOT_FOUND && !is_alike && sizeof(void *) == 8)
        os_complain("warning: %s is a 32-bit program, and runs unrecorded: " NO_MINGW_32, path);
    else if (error)
        os_complain("warning: cannot load the layer into %s (error %lu), so it runs unrecorded",
                    path, error);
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
    if (!may_lack_wine32(error) || !GetBinaryTypeW(image, &type) || type != SCS_32BIT_BINARY)
        return;
    os_complain("%s is a 32-bit program, and this Wine cannot start it", path);
    os_complain("for 32-bit Wine, run as root: dpkg --add-architecture i386 && apt update && apt "
                "install wine32:i386 libgl1:i386 libgl1-mesa-dri:i386");
    os_complain("a prefix that was made without it then needs: wineboot -u");
}
