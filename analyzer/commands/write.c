/* `predscope write CAPTURE JOURNAL RUN`: the writer that the layer starts when there is no
 * launcher. Its standard input is a socket that ends with the program, except with --detach. Each
 * process has one, and they take turns: the one with the lock drains every journal until its own is
 * done. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "analyzer/cli.h"
#include "capture/writer.h"

enum {
    TURN_WAIT_MS = 20
};

enum {
    FLAG_DETACH
};

static struct pollfd program = {STDIN_FILENO, POLLIN, 0};

/* Wine starts us with the program's session and files. Only its stderr is ours to keep. */
static void detach(void)
{
    int nowhere = open("/dev/null", O_RDWR);
    setsid();
    dup2(nowhere, STDIN_FILENO);
    dup2(nowhere, STDOUT_FILENO);
    syscall(SYS_close_range, 3L, ~0U, 0L);
    program.fd = -1;
}

static void pause_for(int milliseconds)
{
    static bool program_ended;
    /* Once it has ended, the rest is a moment away. */
    program_ended |=
        poll(&program, !program_ended, program_ended && milliseconds ? 1 : milliseconds) > 0;
}

static int run(const struct arguments *arguments)
{
    const char *capture = arguments->operands[0], *journal = arguments->operands[1];
    struct writer *writer = NULL;
    if (arguments->values[FLAG_DETACH])
        detach();
    signal(SIGPIPE, SIG_IGN);
    while (!writer && writer_journal_remains(capture, journal)) {
        enum writer_status status = writer_open(&writer, capture, arguments->operands[2], false);
        if (status == WRITER_FAILED) {
            writer_turn_away(capture, journal);
            return EXIT_USAGE;
        }
        if (status == WRITER_BUSY)
            pause_for(TURN_WAIT_MS);
    }
    if (!writer)
        return EXIT_SUCCESS;
    writer_replace_earlier(writer);
    for (int pause = writer_drain(writer);
         !writer_has_failed(writer) && writer_journal_remains(capture, journal);
         pause = writer_drain(writer))
        pause_for(pause);
    writer_close(writer);
    return EXIT_SUCCESS;
}

const struct subcommand write_command = {
    .name = "write",
    .operands = "CAPTURE JOURNAL RUN",
    .details = "For the layer's own use.",
    .flags = (const struct flag[]){{"detach", 0, NULL, "leave the caller's session"}, {NULL}},
    .min_operands = 3,
    .max_operands = 3,
    .run = run,
};
