#include "analyzer/cli.h"
#include "analyzer/commands/shared_flags.h"
#include "analyzer/formats/perfetto.h"
#include "analyzer/output.h"

enum {
    FLAG_FORMAT,
    FLAG_OUTPUT,
    FLAG_FRAMES,
    FLAG_PROCESS
};

static const struct flag flags[] = {
    {"format", 0, "FORMAT", "perfetto (default)"}, OUTPUT_FLAG, FRAMES_FLAG, PROCESS_FLAG, {NULL}};

static int run(const struct arguments *arguments)
{
    static const char *const format_names[] = {"perfetto"};
    const char *const *values = arguments->values;
    struct interval frames = EVERYTHING;
    struct captures captures;
    int format, status = EXIT_USAGE;
    if (!cli_choice("--format", values[FLAG_FORMAT], format_names, 1, &format) ||
        !frames_parse(values[FLAG_FRAMES], &frames) ||
        !captures_open(&captures, arguments->operands, 1))
        return EXIT_USAGE;
    bool loaded =
        captures_select(&captures, values[FLAG_PROCESS]) && capture_load_calls(captures.items);
    FILE *out = loaded ? output_open(values[FLAG_OUTPUT]) : NULL;
    if (out) {
        status = output_close(out, perfetto_write(out, captures.items, frames) ? EXIT_SUCCESS
                                                                               : EXIT_USAGE);
        capture_warn_if_incomplete(captures.items);
    }
    captures_close(&captures);
    return status;
}

const struct subcommand export_command = {
    .name = "export",
    .operands = "FILE",
    .summary = "write a capture as a trace for Perfetto",
    .details = "Writes trace-event JSON with frames, predicate regions and commands as nested "
               "slices. They are laid end to "
               "end, each as long as its GPU time, or 1 us in a capture made without --timing.",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
