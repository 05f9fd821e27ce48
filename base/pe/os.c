#include "base/os.h"

#include "base/pe/paths.h"

/* At exit a DLL's destructors may still call us, and a thread that held the lock is gone by then.
 */
void os_lock(struct os_mutex *mutex)
{
    __declspec(dllimport) BOOLEAN WINAPI RtlDllShutdownInProgress(void);
    if (!TryAcquireSRWLockExclusive((SRWLOCK *)mutex) && !RtlDllShutdownInProgress())
        AcquireSRWLockExclusive((SRWLOCK *)mutex);
}

void os_unlock(struct os_mutex *mutex)
{
    ReleaseSRWLockExclusive((SRWLOCK *)mutex);
}

struct os_event *os_event_create(bool needs_file)
{
    return CreateEventW(NULL, FALSE, FALSE, NULL);
}

void os_event_free(struct os_event *event)
{
    CloseHandle(event);
}

void os_event_set(struct os_event *event)
{
    SetEvent(event);
}

bool os_event_wait(struct os_event *event, uint32_t timeout_ms)
{
    return WaitForSingleObject(event, timeout_ms) == WAIT_OBJECT_0;
}

void *os_event_handle(struct os_event *event, bool as_descriptor)
{
    return event;
}

static DWORD WINAPI thread_main(void *run)
{
    ((void (*)(void))run)();
    return 0;
}

bool os_start_thread(void (*run)(void))
{
    HANDLE thread = CreateThread(NULL, 0, thread_main, (void *)run, 0, NULL);
    return thread && CloseHandle(thread);
}

uint64_t os_thread_id(void)
{
    return GetCurrentThreadId();
}

static DWORD thread_slot;

__attribute__((constructor)) static void allocate_thread_slot(void)
{
    thread_slot = TlsAlloc();
}

uintptr_t os_thread_word(void)
{
    DWORD error = GetLastError();
    uintptr_t word = (uintptr_t)TlsGetValue(thread_slot);
    SetLastError(error);
    return word;
}

void os_set_thread_word(uintptr_t word)
{
    TlsSetValue(thread_slot, (void *)word);
}

uint32_t os_process_id(void)
{
    return GetCurrentProcessId();
}

uint64_t os_now_ns(void)
{
    LARGE_INTEGER ticks, frequency;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&frequency);
    uint64_t now = (uint64_t)ticks.QuadPart, per_second = (uint64_t)frequency.QuadPart;
    return now / per_second * NS_PER_S + now % per_second * NS_PER_S / per_second;
}

void os_sleep_us(uint32_t microseconds)
{
    /* Sleep() counts in milliseconds, which is long beside a wait for one query. */
    __declspec(dllimport) LONG WINAPI NtDelayExecution(BOOLEAN alertable, LARGE_INTEGER * delay);
    LARGE_INTEGER delay = {.QuadPart = -10 * (LONGLONG)microseconds};
    NtDelayExecution(FALSE, &delay);
}

char *os_variable(const char *name)
{
    WCHAR wide_name[64];
    MultiByteToWideChar(CP_UTF8, 0, name, -1, wide_name, COUNT_OF(wide_name));
    DWORD length = GetEnvironmentVariableW(wide_name, NULL, 0);
    if (length <= 1)
        return NULL;
    WCHAR *wide = mem_zeroed(length, sizeof(WCHAR));
    GetEnvironmentVariableW(wide_name, wide, length);
    char *value = text_from_units(wide, sizeof(WCHAR), length);
    free(wide);
    return value;
}

bool os_patch_pointer(void **where, void *value)
{
    static struct os_mutex mutex; /* two patches may share a page */
    DWORD protection;
    os_lock(&mutex);
    bool writable = VirtualProtect(where, sizeof(*where), PAGE_EXECUTE_READWRITE, &protection);
    if (writable) {
        __atomic_store_n(where, value, __ATOMIC_RELEASE);
        VirtualProtect(where, sizeof(*where), protection, &protection);
    }
    os_unlock(&mutex);
    return writable;
}

void os_write_stderr(const char *string)
{
    DWORD written;
    WriteFile(GetStdHandle(STD_ERROR_HANDLE), string, (DWORD)strlen(string), &written, NULL);
}

static const char *last_error(void)
{
    switch (GetLastError()) {
    case ERROR_DISK_FULL:
        return "No space left on device";
    case ERROR_FILE_TOO_LARGE: /* a short write does not say which */
        return "File too large, or no space left on device";
    case ERROR_PATH_NOT_FOUND:
    case ERROR_FILE_NOT_FOUND:
        return "No such file or directory";
    case ERROR_ACCESS_DENIED:
        return "Permission denied";
    default:
        return "Input/output error";
    }
}

static void *reserve_and_map(HANDLE file, size_t size)
{
    /* Wine backs this with a POSIX lock, which is how the writer knows that we are alive. */
    if (!LockFile(file, 0, 0, 1, 0))
        return NULL;
    void *zeroes = mem_zeroed(1, size);
    DWORD written = 0;
    /* With an offset Wine writes only once, which a limit on file size cuts short. Without one it
     * would try the rest too, and get SIGXFSZ. */
    bool has_written = WriteFile(file, zeroes, (DWORD)size, &written, &(OVERLAPPED){0});
    free(zeroes);
    if (!has_written || written != size) {
        SetLastError(has_written ? ERROR_FILE_TOO_LARGE : ERROR_DISK_FULL);
        return NULL;
    }
    HANDLE section = CreateFileMappingW(file, NULL, PAGE_READWRITE, 0, 0, NULL);
    if (!section)
        return NULL;
    void *data = MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, size);
    CloseHandle(section);
    return data;
}

static HANDLE create_in_folder(const char *folder, const WCHAR *path)
{
    WCHAR *wide_folder = path_to_windows(folder);
    HANDLE file = INVALID_HANDLE_VALUE;
    /* Another process's writer may tidy the folder away between the two calls. */
    for (int attempt = 0; attempt < 3 && file == INVALID_HANDLE_VALUE; attempt++) {
        CreateDirectoryW(wide_folder, NULL);
        file = CreateFileW(path, GENERIC_READ | GENERIC_WRITE,
                           FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL, CREATE_NEW,
                           FILE_ATTRIBUTE_NORMAL, NULL);
    }
    free(wide_folder);
    return file;
}

const char *os_mapping_create(struct os_mapping *mapping, const char *folder, const char *name,
                              size_t size)
{
    char *path = text_format("%s/%s", folder, name);
    WCHAR *wide_path = path_to_windows(path);
    HANDLE file = create_in_folder(folder, wide_path);
    void *data = file == INVALID_HANDLE_VALUE ? NULL : reserve_and_map(file, size);
    const char *cause = data ? NULL : last_error();
    if (data) {
        *mapping = (struct os_mapping){data, size, (intptr_t)file};
    } else if (file != INVALID_HANDLE_VALUE) {
        CloseHandle(file);
        DeleteFileW(wide_path);
    }
    free(wide_path);
    free(path);
    return cause;
}

void os_mapping_close(struct os_mapping *mapping)
{
    UnmapViewOfFile(mapping->data);
    CloseHandle((HANDLE)mapping->file);
    *mapping = (struct os_mapping){0};
}
