/* predscope-start.exe [--as-wine] PROGRAM [ARG...]: what Wine is given in place of a program. It
 * loads the layer into itself and starts the program, which the layer follows as it does any child
 * process. It ends when the program does, with its status.
 *
 * With --as-wine it stands in for a `wine PROGRAM` that someone else wrote, and fails as that
 * would.
 *
 * predscope-start.exe --inject PROCESS THREAD: loads the layer into a new process of this word
 * size, for a parent of the other. The status is STARTER_INJECTED or a Windows error. */
#include <stdio.h>

#include "base/os.h"
#include "base/pe/paths.h"
#include "base/wine_programs.h"
#include "capture/options.h"
#include "layer/pe/ending.h"
#include "layer/pe/inject.h"
#include "layer/pe/interrupts.h"
#include "layer/pe/own_writer.h"

enum {
    EXIT_DIED_IN_LINUX = 1,
    EXIT_CANNOT_START = 2,
    EXIT_WINE_CANNOT_OPEN = 0x35 /* what Linux keeps of STATUS_DLL_NOT_FOUND */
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
    WCHAR *path = inject_own_file(LAYER_DLL);
    bool loaded = LoadLibraryW(path) != NULL;
    free(path);
    return loaded;
}

/* Wine gives a program its full path, and looks in the working folder first. */
static WCHAR *full_path(const char *program, const WCHAR *as_given)
{
    if (*program == '/')
        return path_to_windows(program);
    WCHAR found[4096];
    DWORD length = SearchPathW(L".", as_given, L".exe", COUNT_OF(found), found, NULL);
    if (!length)
        length = SearchPathW(NULL, as_given, L".exe", COUNT_OF(found), found, NULL);
    const WCHAR *path = length && length < COUNT_OF(found) ? found : as_given;
    return mem_copy(path, (wcslen(path) + 1) * sizeof(WCHAR));
}

/* The arguments go on exactly as Wine quoted them. Gives 0, or a Windows error. */
static DWORD create(const WCHAR *before, const WCHAR *path, const WCHAR *arguments,
                    PROCESS_INFORMATION *started)
{
    size_t length = wcslen(before) + wcslen(path) + wcslen(arguments) + 4;
    WCHAR *line = mem_zeroed(length, sizeof(WCHAR));
    swprintf(line, length, L"%ls\"%ls\"%ls%ls", before, path, *arguments ? L" " : L"", arguments);
    STARTUPINFOW startup;
    GetStartupInfoW(&startup);
    startup.lpTitle = NULL; /* ours is our path */
    DWORD error = CreateProcessW(NULL, line, NULL, NULL, TRUE, CREATE_SUSPENDED, NULL, NULL,
                                 &startup, started)
                      ? 0
                      : GetLastError();
    free(line);
    return error;
}

/* Ctrl-C is for the program to act on. */
static BOOL WINAPI ignore_interrupt(DWORD type)
{
    return TRUE;
}

static void set_limits(HANDLE job, DWORD flags)
{
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags = flags};
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof(limits));
}

/* The program may want to remove it. */
static void leave_working_folder(void)
{
    WCHAR folder[MAX_PATH];
    if (GetWindowsDirectoryW(folder, COUNT_OF(folder)))
        SetCurrentDirectoryW(folder);
}

/* Whoever kills this process means the program, so a job takes that along. Killing `wine PROGRAM`
 * would spare the program's children. */
static DWORD await_status(const PROCESS_INFORMATION *started, bool as_wine)
{
    DWORD breakaway =
        JOB_OBJECT_LIMIT_BREAKAWAY_OK | (as_wine ? JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK : 0);
    DWORD status = 0;
    /* Wine gives no handles for a Linux program. */
    if (!started->hProcess)
        return status;
    HANDLE job = CreateJobObjectW(NULL, NULL);
    set_limits(job, breakaway | JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE);
    AssignProcessToJobObject(job, started->hProcess);
    /* Wine passes none to a program of the other word size either. */
    if (as_wine && inject_has_our_word_size(started->hProcess))
        interrupts_pass_to(started->hProcess);
    HANDLE watch = ending_watch(started->hProcess);
    leave_working_folder();
    ResumeThread(started->hThread);
    WaitForSingleObject(started->hProcess, INFINITE);
    GetExitCodeProcess(started->hProcess, &status);
    set_limits(job, breakaway);
    return status == 0 && ending_was_abrupt(watch) ? EXIT_DIED_IN_LINUX : status;
}

static DWORD run(const WCHAR *as_given, const WCHAR *arguments, bool as_wine)
{
    char *program = text_from_units(as_given, sizeof(WCHAR), SIZE_MAX);
    WCHAR *path = full_path(program, as_given);
    PROCESS_INFORMATION started;
    DWORD error = create(L"", path, arguments, &started), type, status = EXIT_CANNOT_START;
    bool is_missing = error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND;
    /* Wine leaves shortcuts, installers and names from the registry to its start.exe. */
    if (is_missing ? as_wine && !strpbrk(program, "/\\:") : error && !GetBinaryTypeW(path, &type))
        error = create(L"start.exe /exec ", path, arguments, &started);
    if (!error) {
        status = await_status(&started, as_wine);
    } else if (wcslen(path) >= MAX_PATH) {
        os_complain("cannot run %s: its Windows path is longer than %d characters", program,
                    MAX_PATH - 1);
    } else if (is_missing) {
        os_complain("cannot run %s: Wine finds no such program", program);
        status = as_wine ? EXIT_WINE_CANNOT_OPEN : EXIT_CANNOT_START;
    } else {
        os_complain("cannot run %s: Windows error %lu", program, error);
    }
    free(path);
    free(program);
    return status;
}

static void await_capture(void)
{
    char *command = os_variable(COMMAND_VARIABLE), *capture = os_variable(OUTPUT_VARIABLE),
         *launcher = os_variable(RUN_VARIABLE);
    if (capture && !launcher)
        own_writer_await(command, capture);
    free(launcher);
    free(capture);
    free(command);
}

static DWORD inject_by_ids(const WCHAR *process_id, const WCHAR *thread_id)
{
    HANDLE process = OpenProcess(PROCESS_ALL_ACCESS, FALSE, wcstoul(process_id, NULL, 10));
    HANDLE thread = OpenThread(THREAD_ALL_ACCESS, FALSE, wcstoul(thread_id, NULL, 10));
    DWORD error = process && thread ? inject_layer(process, thread) : ERROR_ACCESS_DENIED;
    return error ? error : STARTER_INJECTED;
}

int wmain(int count, WCHAR **words);

int wmain(int count, WCHAR **words)
{
    if (count == 4 && wcscmp(words[1], L"" STARTER_INJECT) == 0)
        return (int)inject_by_ids(words[2], words[3]);
    bool as_wine = count > 2 && wcscmp(words[1], L"" STARTER_AS_WINE) == 0;
    if (count < 2 || !load_layer()) {
        os_complain("cannot load %s from beside its starter", LAYER_DLL);
        return EXIT_CANNOT_START;
    }
    const WCHAR *arguments = GetCommandLineW();
    for (int i = 0; i < 2 + as_wine; i++)
        arguments = after_first_word(arguments);
    SetConsoleCtrlHandler(ignore_interrupt, TRUE);
    DWORD status = run(words[1 + as_wine], arguments, as_wine);
    await_capture();
    return (int)status;
}
