#include "analyzer/cli.h"
#include "analyzer/commands/shared_flags.h"
#include "analyzer/formats/report_formats.h"

enum {
    FLAG_SORT = REPORT_FLAG_COUNT
};

static const struct flag flags[] = {
    REPORT_FLAGS,
    {"sort", 0, "KEY",
     "order tables by commands saved (default), missed or needed; by all commands; by vertices, "
     "thread_groups or bytes saved; by net gain; or by name"},
    {NULL},
};

int read_report_flags(const struct arguments *arguments, struct report_request *request)
{
    enum {
        MOST_FRAME_ROWS = 100000
    };
    const char *const *values = arguments->values;
    int format = REPORT_TEXT;
    if (!cli_format(values[REPORT_FORMAT], values[REPORT_OUTPUT], report_format_names,
                    REPORT_FORMATS, &format))
        return -1;
    *request = report_usual_request(format == REPORT_TEXT);
    request->selection.process = values[REPORT_PROCESS];
    request->source_root = values[REPORT_SOURCE_ROOT];
    if (!cli_number("--top", values[REPORT_TOP], &request->top) ||
        !frames_parse(values[REPORT_FRAMES], &request->selection.frames) ||
        !cli_choice("--api", values[REPORT_API], api_names, API_COUNT, &request->selection.api))
        return -1;
    request->top = request->top ? request->top : UINT64_MAX;
    request->selection.max_frame_rows =
        max_u64(request->selection.max_frame_rows, min_u64(request->top, MOST_FRAME_ROWS));
    return format;
}

static int run(const struct arguments *arguments)
{
    struct report_request request;
    int format = read_report_flags(arguments, &request), sort = SORT_SAVED;
    if (format < 0 ||
        !cli_choice("--sort", arguments->values[FLAG_SORT], sort_names, SORT_KEYS, &sort))
        return EXIT_USAGE;
    request.sort = (enum sort_key)sort;
    struct report report;
    int status = EXIT_USAGE;
    if (report_open(&report, arguments->operands, arguments->count, request))
        status = report_write(&report, NULL, (enum report_format)format,
                              arguments->values[REPORT_OUTPUT]);
    report_close(&report);
    return status;
}

const struct subcommand report_command = {
    .name = "report",
    .operands = "FILE...",
    .summary = "show the work that predication saved, and whether it pays",
    .details = "Adds up one or more captures: work saved by guaranteed predicates and by hints, "
               "work that was missed, "
               "tables by call site, predicate, command, frame and event marker, and advice. The "
               "HTML format is one file "
               "that needs no server.",
    .flags = flags,
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .run = run,
};
