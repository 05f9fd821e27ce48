/* `predscope await CAPTURE`: how a Windows program's starter, with no launcher above it, holds its
 * exit until the writers have caught up. */
#include "analyzer/cli.h"
#include "capture/writer.h"

static int run(const struct arguments *arguments)
{
    writer_await_ended(arguments->operands[0]);
    return EXIT_SUCCESS;
}

const struct subcommand await_command = {
    .name = "await",
    .operands = "CAPTURE",
    .details = "For the layer's own use.",
    .flags = (const struct flag[]){{NULL}},
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
