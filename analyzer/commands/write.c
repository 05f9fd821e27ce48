/* `predscope write CAPTURE JOURNAL RUN`: the writer that the layer starts when there is no
 * launcher. Its standard input is a socket that ends with the program. Each process has one, and
 * they take turns: the one with the lock drains every journal until its own is done. */
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "analyzer/cli.h"
#include "capture/writer.h"

enum {
    TURN_WAIT_MS = 20
};

static void pause_for(int milliseconds)
{
    static bool program_ended;
    struct pollfd program = {STDIN_FILENO, POLLIN, 0};
    /* Once it has ended, the rest is a moment away. */
    program_ended |=
        poll(&program, !program_ended, program_ended && milliseconds ? 1 : milliseconds) > 0;
}

static int run(const struct arguments *arguments)
{
    const char *capture = arguments->operands[0], *journal = arguments->operands[1];
    struct writer *writer = NULL;
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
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
    .flags = (const struct flag[]){{NULL}},
    .min_operands = 3,
    .max_operands = 3,
    .run = run,
};
