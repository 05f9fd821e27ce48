#include "capture/tool.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/elf/files.h"
#include "base/elf/proc.h"
#include "base/os.h"

enum {
    OLDEST_VERSION = 13, /* the first whose symbolizer writes JSON */
    NEWEST_VERSION = 40,
    PATIENCE_SECONDS = 10,
    PATIENCE_NS_PER_BYTE = 100,
    MAX_ANSWER = 1 << 24,
    FIRST_FILE = 3,
    FILES_KEPT = FIRST_FILE + TOOL_FILES,
};

/* A launcher reaps every child, so an id may have passed to another process. The time tells. */
struct child {
    pid_t id;
    unsigned long long start_time;
};

static ARRAY(struct child) children;

static unsigned long long start_time_of(pid_t id)
{
    struct proc_status status;
    return proc_status_of(id, &status) ? status.start_time : 0;
}

bool tool_has_id(pid_t id)
{
    ARRAY_EACH(child, &children)
        if (child->id == id && child->start_time == start_time_of(id))
            return true;
    return false;
}

/* The plain name is the system's default version, which may be older than another that it has. */
static char *find_program(const char *name)
{
    char *path = NULL;
    for (int version = NEWEST_VERSION; !path && version >= OLDEST_VERSION; version--) {
        char *versioned = text_format("%s-%d", name, version);
        path = version == TOOL_EXACT_VERSION - 1 ? path_of_program(name) : NULL;
        path = path ? path : path_of_program(versioned);
        free(versioned);
    }
    return path;
}

/* The rest could name debuginfod servers, add options, or preload the layer. */
static void keep_variables(char *kept[3])
{
    size_t count = 0;
    for (char **variable = environ; variable && *variable && count < 2; variable++)
        if (text_starts_with(*variable, "PATH=") || text_starts_with(*variable, "LD_LIBRARY_PATH="))
            kept[count++] = *variable;
    kept[count] = NULL;
}

static void arrange_files(int socket, const int files[TOOL_FILES])
{
    int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
    int wanted[FILES_KEPT] = {socket, socket, nowhere, files[0], files[1]};
    /* By way of higher numbers, since one may be where another must go. */
    for (int i = 0; i < FILES_KEPT; i++)
        wanted[i] = fcntl(wanted[i] < 0 ? nowhere : wanted[i], F_DUPFD_CLOEXEC, FILES_KEPT);
    for (int i = 0; i < FILES_KEPT; i++)
        dup2(wanted[i], i);
    syscall(SYS_close_range, (long)FILES_KEPT, ~0U, 0L);
}

static _Noreturn void become_tool(pid_t parent, const char *path, const char *const *words)
{
    char *variables[3];
    sigset_t none;
    keep_variables(variables);
    setsid();
    prctl(PR_SET_PDEATHSIG, (long)SIGKILL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (getppid() == parent)
        execve(path, (char *const *)words, variables);
    _exit(EXIT_FAILURE);
}

static uint64_t patience_for(const int files[TOOL_FILES])
{
    uint64_t patience = (uint64_t)PATIENCE_SECONDS * NS_PER_S;
    struct stat status;
    for (int i = 0; i < TOOL_FILES; i++)
        if (files[i] >= 0 && fstat(files[i], &status) == 0)
            patience += (uint64_t)status.st_size * PATIENCE_NS_PER_BYTE;
    return patience;
}

enum tool_status tool_start(struct tool *tool, const char *const *words,
                            const int files[TOOL_FILES])
{
    char *path = find_program(words[0]);
    if (!path)
        return TOOL_MISSING;
    int ends[2];
    pid_t parent = getpid(), id = -1;
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
        id = fork();
        if (id == 0) {
            arrange_files(ends[1], files);
            become_tool(parent, path, words);
        }
        close(ends[1]);
        if (id < 0)
            close(ends[0]);
    }
    free(path);
    if (id < 0)
        return TOOL_ENDED;
    *tool = (struct tool){id, ends[0], patience_for(files)};
    *ARRAY_ADD(&children) = (struct child){id, start_time_of(id)};
    return TOOL_OK;
}

/* Time is counted in steps, so that a job that was suspended for a while has not used it up. */
enum tool_status tool_ask(struct tool *tool, const char *question, const char *end,
                          struct text *answer)
{
    enum {
        STEP_MS = 100
    };
    if (*question &&
        send(tool->socket, question, strlen(question), MSG_NOSIGNAL | MSG_DONTWAIT) < 0)
        return TOOL_ENDED;
    for (uint64_t waited = 0; waited < tool->patience_ns;) {
        char block[4096];
        uint64_t before = os_now_ns();
        poll(&(struct pollfd){tool->socket, POLLIN, 0}, 1, STEP_MS);
        waited += min_u64(os_now_ns() - before, (uint64_t)STEP_MS * NS_PER_MS);
        ssize_t got = recv(tool->socket, block, sizeof(block), MSG_DONTWAIT);
        if (got < 0 && errno == EAGAIN)
            continue;
        if (got == 0 && !end && answer->count)
            return TOOL_OK;
        if (got <= 0 || answer->count > MAX_ANSWER || memchr(block, '\0', (size_t)got))
            return TOOL_ENDED;
        text_add_bytes(answer, block, (size_t)got);
        if (end && text_ends_with(answer->items, end))
            return TOOL_OK;
    }
    return TOOL_TIMED_OUT;
}

void tool_stop(struct tool *tool)
{
    if (!tool->id)
        return;
    close(tool->socket);
    if (tool_has_id(tool->id)) {
        /* Its group too, in case it is a script around the real one. */
        kill(-tool->id, SIGKILL);
        kill(tool->id, SIGKILL);
        waitpid(tool->id, NULL, 0);
    }
    ARRAY_EACH(child, &children) {
        if (child->id == tool->id) {
            ARRAY_DROP(&children, child);
            break;
        }
    }
    if (!children.count)
        ARRAY_FREE(&children);
    *tool = (struct tool){0};
}

char *tool_explain(const char *name, enum tool_status status, const char *file)
{
    if (status == TOOL_MISSING)
        return text_format("reading %s takes %s, which is missing; " TOOL_CURE, file, name);
    return text_format("%s %s on %s; build that file again, or install a newer LLVM", name,
                       status == TOOL_TIMED_OUT ? "gave no answer in time" : "failed", file);
}
