#include "layer/pe/own_writer.h"

#include "base/os.h"
#include "base/pe/paths.h"
#include "capture/journal.h"

/* Unlike CreateProcess, this can wait for a Linux program, and leaves its words as they are. */
static bool run_on_linux(const char *const words[], bool wait)
{
    LONG(WINAPI * spawn)
    (const char *const words[], int wait) =
        (void *)GetProcAddress(GetModuleHandleA("ntdll.dll"), "__wine_unix_spawnvp");
    return words[0] && spawn && spawn(words, wait) == 0;
}

/* Wine backs a lock with a POSIX one, which meets the writer's. */
bool own_writer_is_running(const char *capture)
{
    WCHAR *path = path_to_windows(capture);
    HANDLE file =
        CreateFileW(path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                    NULL, OPEN_EXISTING, 0, NULL);
    free(path);
    if (file == INVALID_HANDLE_VALUE)
        return false;
    bool running = !LockFileEx(file, LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &(OVERLAPPED){0});
    CloseHandle(file);
    return running;
}

void own_writer_start(const char *command, const char *capture, const char *journal,
                      const char *run)
{
    if (!run_on_linux(
            (const char *[]){command, "write", "--detach", "--", capture, journal, run, NULL},
            false))
        os_complain("warning: cannot start the predscope command, so the records stay in "
                    "%s" JOURNAL_FOLDER_SUFFIX,
                    capture);
}

void own_writer_await(const char *command, const char *capture)
{
    char *folder = text_format("%s" JOURNAL_FOLDER_SUFFIX, capture);
    WCHAR *path = path_to_windows(folder);
    if (GetFileAttributesW(path) != INVALID_FILE_ATTRIBUTES)
        run_on_linux((const char *[]){command, "await", "--", capture, NULL}, true);
    free(path);
    free(folder);
}
