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

static int run(const struct arguments *arguments)
{
    struct report_request request;
    struct suppressions suppressions = {0};
    struct report report = {0};
    int format = read_report_flags(arguments, &request, &suppressions), sort = SORT_SAVED,
        status = EXIT_USAGE;
    if (format >= 0 &&
        cli_choice("--sort", arguments->values[FLAG_SORT], sort_names, SORT_KEYS, &sort)) {
        request.sort = (enum sort_key)sort;
        if (report_open(&report, arguments->operands, arguments->count, request))
            status = report_write(&report, NULL, (enum report_format)format,
                                  arguments->values[REPORT_OUTPUT]);
    }
    report_close(&report);
    suppressions_free(&suppressions);
    return status;
}

const struct subcommand report_command = {
    .name = "report",
    .operands = "FILE...",
    .summary = "show the work that predication saved, and whether it pays",
    .details = "Adds up one or more captures: work saved by guaranteed predicates and by hints, "
               "work that was missed, "
               "tables by caller, call site, predicate, command, frame and event marker, a tree of "
               "the stacks, and advice. The "
               "HTML format is one file "
               "that needs no server.",
    .flags = flags,
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .run = run,
};
