/* The layer's life in a Linux process: which run it belongs to, its writer, fork and exit. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "backend/d3d12/flush.h"
#include "base/elf/files.h"
#include "base/os.h"
#include "capture/journal.h"
#include "layer/elf/system_v.h"
#include "layer/platform.h"
#include "layer/session.h"

DECLARE_SYSTEM_V(d3d12_flush_for_outside_use);
DECLARE_SYSTEM_V(d3d12_forget_after_fork);

enum {
    WRITER_EXIT_TIMEOUT_MS = 60000,
    MAX_ENVIRONMENT_SIZE = 4 << 20
};

/* Our end of a socket to the writer that we started. Each side learns of the other's end by it. */
static int writer_socket = -1;

char *platform_capture_path(const char *output)
{
    return path_absolute(NULL, output);
}

char *platform_variable(const char *name)
{
    return os_variable(name);
}

static char *read_proc(int pid, const char *file, size_t *size)
{
    char *path = text_format("/proc/%d/%s", pid, file);
    char *content = file_read(path, MAX_ENVIRONMENT_SIZE, size);
    free(path);
    return content;
}

static bool was_started_with_us(int pid)
{
    size_t size = 0;
    char *environment = read_proc(pid, "environ", &size);
    bool found = false;
    for (size_t at = 0; environment && at < size; at += strlen(environment + at) + 1)
        found |= text_starts_with(environment + at, "LD_PRELOAD=") &&
                 strstr(environment + at, "libpredscope");
    free(environment);
    return found;
}

/* `number` counts as in proc(5), and is past the process's name. */
static unsigned long long stat_field(int pid, int number)
{
    size_t size;
    char *stat = read_proc(pid, "stat", &size);
    const char *at = stat ? strrchr(stat, ')') : NULL;
    for (int field = 2; at && field < number; field++)
        at = strchr(at + 1, ' ');
    unsigned long long value = at ? strtoull(at, NULL, 10) : 0;
    free(stat);
    return value;
}

/* With no launcher, a run is the topmost process that LD_PRELOAD was given to. */
char *platform_run_id(void)
{
    enum {
        PARENT = 4,
        START_TIME = 22
    };
    char *given = os_variable(RUN_VARIABLE);
    if (given)
        return given;
    int top = getpid();
    for (int parent; (parent = (int)stat_field(top, PARENT)) > 0 && was_started_with_us(parent);)
        top = parent;
    return text_format("%d-%llu", top, stat_field(top, START_TIME));
}

static char *find_command(void)
{
    uint64_t offset;
    char *loaded = platform_module_of((void *)find_command, &offset);
    char *library = loaded ? realpath(loaded, NULL) : NULL;
    char *folder = path_folder(library ? library : "/");
    char *command = path_absolute(folder, "predscope");
    char *found = path_of_program(command);
    if (!found) {
        free(command);
        command = path_absolute(folder, LIBDIR_TO_BINDIR "/predscope");
        found = path_of_program(command);
    }
    free(command);
    free(folder);
    free(library);
    free(loaded);
    return found ? found : path_of_program("predscope");
}

/* The writer must be no child of the program, whose wait() or SIGCHLD handler would meet it. So a
 * child that signals nobody starts it and leaves. Raw clones also keep fork handlers from running.
 */
static void spawn_detached(char *const arguments[], int socket)
{
    static char *const environment[] = {NULL};
    long child = syscall(SYS_clone, 0L, 0L, 0L, 0L, 0L);
    if (child == 0) {
        if (syscall(SYS_clone, (long)SIGCHLD, 0L, 0L, 0L, 0L) == 0) {
            setsid();
            dup2(socket, STDIN_FILENO);
            dup2(socket, STDOUT_FILENO);
            syscall(SYS_close_range, 3L, ~0U, 0L);
            execve(arguments[0], arguments, environment);
        }
        syscall(SYS_exit_group, 0L);
    }
    while (child > 0 && waitpid((pid_t)child, NULL, __WCLONE) < 0 && errno == EINTR)
        continue;
}

static void start_writer(const char *capture_path, const char *journal, const char *run)
{
    int ends[2];
    char *command = find_command();
    if (command && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
        spawn_detached((char *const[]){command, "write", (char *)capture_path, (char *)journal,
                                       (char *)run, NULL},
                       ends[1]);
        close(ends[1]);
        writer_socket = ends[0];
    } else {
        os_complain("warning: cannot find the predscope command, so the records stay in "
                    "%s" JOURNAL_FOLDER_SUFFIX,
                    capture_path);
    }
    free(command);
}

static void after_fork_in_child(void)
{
    if (writer_socket >= 0)
        close(writer_socket);
    writer_socket = -1;
    d3d12_forget_after_fork();
    system_v_d3d12_forget_after_fork();
    session_forget_after_fork();
}

void platform_start(const char *capture_path, const char *journal, const char *run)
{
    static bool handles_forks;
    if (!handles_forks)
        pthread_atfork(NULL, NULL, after_fork_in_child);
    handles_forks = true;
    /* Registered after the driver's own exit handlers, so it runs before they stop its threads. */
    atexit(session_finish_gpu_work);
    if (journal && !(getenv(RUN_VARIABLE) && path_is_locked(capture_path)))
        start_writer(capture_path, journal, run);
}

/* Waits for our writer, so that the capture is whole by the time the program has exited. */
__attribute__((destructor)) static void at_unload(void)
{
    session_end();
    if (writer_socket < 0)
        return;
    shutdown(writer_socket, SHUT_WR);
    struct pollfd writer = {writer_socket, POLLIN, 0};
    while (poll(&writer, 1, WRITER_EXIT_TIMEOUT_MS) < 0 && errno == EINTR)
        continue;
}

void platform_flush_d3d12_queue(const void *queue)
{
    d3d12_flush_for_outside_use(queue, false);
    system_v_d3d12_flush_for_outside_use(queue, false);
}

/* No runtime for Linux programs uses OpenGL. */
bool platform_has_software_opengl(void)
{
    return false;
}

void platform_break(void)
{
    raise(SIGTRAP);
}

/* glibc passes main's arguments to constructors. */
__attribute__((constructor)) static void warn_inside_wine(int count, char **arguments)
{
    static const char *const loaders[] = {"wine", "wine64"};
    static const char warned[] = "PREDSCOPE_WINE_WARNED";
    if (count < 2 || text_index_of(text_file_name(arguments[0]), loaders, COUNT_OF(loaders)) < 0 ||
        getenv(warned))
        return;
    /* Wine starts itself again, several times over. */
    setenv(warned, "1", 1);
    struct text command = {0};
    for (int i = 1; i < count; i++) {
        text_add(&command, " ");
        text_add_shell_word(&command, arguments[i]);
    }
    os_complain("LD_PRELOAD cannot see Direct3D calls inside Wine; use: predscope run -- wine%s",
                command.items);
    free(command.items);
}
