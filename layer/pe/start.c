/* predscope-start.exe PROGRAM [ARG...]: what the launcher gives to Wine. It loads the layer into
 * itself and starts the program, which the layer follows as it does any child process. */
#include "base/os.h"
#include "base/pe/paths.h"
#include "layer/pe/run_event.h"

enum {
    EXIT_CANNOT_START = 2,
    POLL_MS = 20
};

static const WCHAR *after_first_word(const WCHAR *line)
{
    bool quoted = false;
    for (; *line && (quoted || *line != L' '); line++)
        quoted ^= *line == L'"';
    return line + wcsspn(line, L" ");
}

static bool load_layer(void)
{
    const WCHAR *name = sizeof(void *) == 4 ? L"predscope32.dll" : L"predscope.dll";
    WCHAR path[4096];
    GetModuleFileNameW(NULL, path, COUNT_OF(path) - wcslen(name) - 1);
    memcpy(wcsrchr(path, L'\\') + 1, name, (wcslen(name) + 1) * sizeof(WCHAR));
    return LoadLibraryW(path) != NULL;
}

/* The arguments go on exactly as Wine quoted them. Only the program's path changes form. */
static WCHAR *command_line(const char *program, const WCHAR *as_given)
{
    WCHAR *converted = *program == '/' ? path_to_windows(program) : NULL;
    const WCHAR *path = converted ? converted : as_given;
    const WCHAR *arguments = after_first_word(after_first_word(GetCommandLineW()));
    size_t length = wcslen(path) + wcslen(arguments) + 4;
    WCHAR *line = mem_zeroed(length, sizeof(WCHAR));
    swprintf(line, length, L"\"%ls\"%ls%ls", path, *arguments ? L" " : L"", arguments);
    free(converted);
    return line;
}

/* Ctrl-C is for the program to act on. */
static BOOL WINAPI ignore_interrupt(DWORD type)
{
    return TRUE;
}

/* If this process is killed, the program should not run on with nobody waiting for it. */
static void tie_to_us(HANDLE job, bool tied)
{
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {
        .BasicLimitInformation.LimitFlags =
            JOB_OBJECT_LIMIT_BREAKAWAY_OK | (tied ? JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE : 0),
    };
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof(limits));
}

int wmain(int count, WCHAR **arguments);

int wmain(int count, WCHAR **arguments)
{
    if (count < 2 || !load_layer()) {
        os_complain("cannot load predscope.dll from beside predscope-start.exe");
        return EXIT_CANNOT_START;
    }
    HANDLE run = run_event_open(true), job = CreateJobObjectW(NULL, NULL);
    tie_to_us(job, true);
    char *program = text_from_units(arguments[1], sizeof(WCHAR), SIZE_MAX);
    WCHAR *line = command_line(program, arguments[1]);
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION started;
    SetConsoleCtrlHandler(ignore_interrupt, TRUE);
    DWORD status = EXIT_CANNOT_START;
    if (CreateProcessW(NULL, line, NULL, NULL, TRUE, CREATE_SUSPENDED, NULL, NULL, &startup,
                       &started)) {
        AssignProcessToJobObject(job, started.hProcess);
        ResumeThread(started.hThread);
        WaitForSingleObject(started.hProcess, INFINITE);
        GetExitCodeProcess(started.hProcess, &status);
    } else if (GetLastError() == ERROR_FILE_NOT_FOUND || GetLastError() == ERROR_PATH_NOT_FOUND) {
        os_complain("cannot run %s: Wine finds no such program", program);
    } else {
        os_complain("cannot run %s: Windows error %lu", program, GetLastError());
    }
    free(line);
    free(program);

    /* A launcher may leave before the game that it started. */
    SetConsoleCtrlHandler(ignore_interrupt, FALSE);
    for (; run; run = run_event_open(false)) {
        CloseHandle(run);
        Sleep(POLL_MS);
    }
    tie_to_us(job, false);
    return (int)status;
}
