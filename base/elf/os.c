#include "base/os.h"
#include "base/elf/files.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

_Static_assert(sizeof(pthread_mutex_t) <= sizeof(struct os_mutex), "os_mutex is too small");

void os_lock(struct os_mutex *mutex)
{
    pthread_mutex_lock((pthread_mutex_t *)mutex);
}

void os_unlock(struct os_mutex *mutex)
{
    pthread_mutex_unlock((pthread_mutex_t *)mutex);
}

struct os_event {
    bool needs_file;
    int file;
    atomic_bool is_set; /* in place of the file */
};

/* No address has these top bits, so a program's own handle is never taken for ours. */
static const uintptr_t HANDLE_TAG = (uintptr_t)0x5053 << 48;

struct os_event *os_event_create(bool needs_file)
{
    struct os_event *event = mem_zeroed(1, sizeof(*event));
    event->needs_file = needs_file;
    event->file = needs_file ? file_past_standard(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) : -1;
    return event;
}

void os_event_free(struct os_event *event)
{
    if (event->file >= 0)
        close(event->file);
    free(event);
}

void os_event_set(struct os_event *event)
{
    if (event->needs_file)
        eventfd_write(event->file, 1);
    else
        event->is_set = true;
}

bool os_event_wait(struct os_event *event, uint32_t timeout_ms)
{
    eventfd_t count;
    if (!event->needs_file)
        return atomic_exchange(&event->is_set, false);
    if (timeout_ms)
        poll(&(struct pollfd){.fd = event->file, .events = POLLIN}, 1, (int)timeout_ms);
    return eventfd_read(event->file, &count) == 0;
}

void *os_event_handle(struct os_event *event, bool as_descriptor)
{
    if (event->needs_file && event->file < 0)
        return NULL;
    return (void *)(as_descriptor ? (uintptr_t)event->file : (uintptr_t)event | HANDLE_TAG);
}

bool os_event_set_handle(void *handle)
{
    uintptr_t address = (uintptr_t)handle ^ HANDLE_TAG;
    if (address >> 48)
        return false;
    os_event_set((struct os_event *)address);
    return true;
}

static void *thread_main(void *run)
{
    pthread_setname_np(pthread_self(), "predscope");
    ((void (*)(void))run)();
    return NULL;
}

bool os_start_thread(void (*run)(void))
{
    sigset_t all, before;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(&thread, NULL, thread_main, (void *)run) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (started)
        pthread_detach(thread);
    return started;
}

uint64_t os_thread_id(void)
{
    return (uint64_t)pthread_self();
}

static _Thread_local uintptr_t thread_word __attribute__((tls_model("initial-exec")));

uintptr_t os_thread_word(void)
{
    return thread_word;
}

void os_set_thread_word(uintptr_t word)
{
    thread_word = word;
}

uint32_t os_process_id(void)
{
    return (uint32_t)getpid();
}

uint64_t os_now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
}

void os_sleep_us(uint32_t microseconds)
{
    usleep(microseconds);
}

char *os_variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? mem_string(value) : NULL;
}

bool os_patch_pointer(void **where, void *value)
{
    /* The page stays writable: there is no cheap way to learn that it was not so before. */
    uintptr_t page = (uintptr_t)where & -(uintptr_t)getpagesize();
    if (mprotect((void *)page, 1, PROT_READ | PROT_WRITE) != 0)
        return false;
    __atomic_store_n(where, value, __ATOMIC_RELEASE);
    return true;
}

/* Gives 0, or why it stopped. */
static int write_all(int file, const char *bytes, size_t left)
{
    while (left) {
        ssize_t written = write(file, bytes, left);
        if (written < 0 && errno == EINTR)
            continue;
        if (written <= 0)
            return written ? errno : EIO;
        bytes += written;
        left -= (size_t)written;
    }
    return 0;
}

/* A log at its size limit raises SIGXFSZ, which the program must not get for words of ours. */
void os_write_stderr(const char *string)
{
    sigset_t too_large, before, pending;
    sigemptyset(&too_large);
    sigaddset(&too_large, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &too_large, &before);
    sigpending(&pending);
    if (write_all(STDERR_FILENO, string, strlen(string)) == EFBIG &&
        !sigismember(&pending, SIGXFSZ))
        sigtimedwait(&too_large, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static int reserve_and_map(struct os_mapping *mapping, int file, size_t size)
{
    /* Going past the limit would raise SIGXFSZ in the program. */
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < size)
        return EFBIG;
    struct flock lock = {.l_type = F_WRLCK, .l_len = 1};
    if (fcntl(file, F_SETLK, &lock) != 0)
        return errno;
    int error = posix_fallocate(file, 0, (off_t)size);
    if (error)
        return error;
    void *data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (data == MAP_FAILED)
        return errno;
    *mapping = (struct os_mapping){data, size, file};
    return 0;
}

static int create_in_folder(const char *folder, const char *path)
{
    int file = -1;
    /* Another process's writer may tidy the folder away between the two calls. */
    for (int attempt = 0; attempt < 3 && file < 0; attempt++) {
        if (mkdir(folder, 0777) != 0 && errno != EEXIST)
            break;
        file = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    return file_past_standard(file);
}

const char *os_mapping_create(struct os_mapping *mapping, const char *folder, const char *name,
                              size_t size)
{
    char *path = text_format("%s/%s", folder, name);
    int file = create_in_folder(folder, path);
    int error = file < 0 ? errno : reserve_and_map(mapping, file, size);
    if (error && file >= 0) {
        unlink(path);
        close(file);
    }
    free(path);
    return error ? strerror(error) : NULL;
}

void os_mapping_close(struct os_mapping *mapping)
{
    munmap(mapping->data, mapping->size);
    close((int)mapping->file);
    *mapping = (struct os_mapping){0};
}
