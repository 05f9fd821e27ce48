#include <math.h>

#include "analyzer/cli.h"
#include "analyzer/commands/shared_flags.h"
#include "analyzer/formats/report_formats.h"

enum {
    FLAG_MAX_LOSS = REPORT_FLAG_COUNT,
    FLAG_UNIT
};

static const struct flag flags[] = {
    REPORT_FLAGS,
    {"max-loss", 0, "PERCENT", "exit with 1 if saved work falls by more than this"},
    {"unit", 0, "UNIT",
     "judge --max-loss by commands, vertices, thread_groups or bytes alone, not by all four"},
    {NULL},
};

static bool read_percent(const char *text, double *percent)
{
    char *end = NULL;
    *percent = text ? strtod(text, &end) : INFINITY;
    if (!text ||
        (end > text && strcmp(end + (*end == '%'), "") == 0 && *percent >= 0 && *percent <= 100))
        return true;
    os_complain("--max-loss needs a percentage from 0 to 100, not \"%s\"", text);
    return false;
}

static int run(const struct arguments *arguments)
{
    struct report_request request;
    double max_loss;
    int format = read_report_flags(arguments, &request), measure = -1, status = EXIT_USAGE;
    if (format < 0 || !read_percent(arguments->values[FLAG_MAX_LOSS], &max_loss) ||
        !cli_choice("--unit", arguments->values[FLAG_UNIT], measure_names, MEASURE_COUNT, &measure))
        return EXIT_USAGE;
    struct report before, after = {0};
    if (report_open(&before, arguments->operands, 1, request) &&
        report_open(&after, arguments->operands + 1, 1, request)) {
        struct comparison comparison;
        comparison_make(&comparison, &before, &after, measure, max_loss);
        status = report_write(&after, &comparison, (enum report_format)format,
                              arguments->values[REPORT_OUTPUT]);
        comparison_free(&comparison);
    }
    report_close(&after);
    report_close(&before);
    return status;
}

const struct subcommand diff_command = {
    .name = "diff",
    .operands = "BEFORE AFTER",
    .summary = "compare two captures, call site by call site",
    .details = "Compares the work saved in two runs of the same frames. Sites are matched across "
               "rebuilds. If both were "
               "run with --timing, BEFORE with --predication=off, it gives the measured time that "
               "predication saves.",
    .flags = flags,
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
