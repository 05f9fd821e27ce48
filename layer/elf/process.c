/* The layer's life in a Linux process: which run it belongs to, its writer, fork and exit. */
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "backend/d3d12/flush.h"
#include "base/elf/files.h"
#include "base/os.h"
#include "capture/journal.h"
#include "layer/elf/output.h"
#include "layer/elf/own_files.h"
#include "layer/elf/own_run.h"
#include "layer/elf/system_v.h"
#include "layer/platform.h"
#include "layer/session.h"

DECLARE_SYSTEM_V(d3d12_flush_for_outside_use);
DECLARE_SYSTEM_V(d3d12_forget_after_fork);

enum {
    WRITER_EXIT_TIMEOUT_MS = 60000
};

/* Our end of a socket to the writer that we started. Each side learns of the other's end by it. */
static int writer_socket = -1;

char *platform_capture_path(const char *output)
{
    char path[PATH_MAX];
    output_init();
    return mem_string(output_resolve(output_start_folder(), output, path) ? path : output);
}

char *platform_variable(const char *name)
{
    return os_variable(name);
}

char *platform_run_id(void)
{
    char *given = os_variable(RUN_VARIABLE);
    own_run_init();
    return given ? given : mem_string(own_run_id());
}

/* The writer must be no child of the program, whose wait() or SIGCHLD handler would meet it. So a
 * child that signals nobody starts it and leaves. Raw calls keep fork handlers from running, and
 * our own execve from preloading us into the writer. */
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
            syscall(SYS_execve, arguments[0], arguments, environment);
        }
        syscall(SYS_exit_group, 0L);
    }
    while (child > 0 && waitpid((pid_t)child, NULL, __WCLONE) < 0 && errno == EINTR)
        continue;
}

static void start_writer(const char *capture_path, const char *journal, const char *run)
{
    int ends[2];
    char command[PATH_MAX];
    own_files_init();
    if (own_files_command(command) &&
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
        ends[0] = file_past_standard(ends[0]);
        ends[1] = file_past_standard(ends[1]);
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

void platform_break(void)
{
    raise(SIGTRAP);
}
