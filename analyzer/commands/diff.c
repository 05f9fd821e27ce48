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
    {"max-loss", 0, "PERCENT", "exit with 1 if the work saved per frame falls by more than this"},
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

/* A program that no longer predicates at all is a result. Nothing to compare with is not. */
static bool can_compare(const struct report *before, const struct report *after, bool is_gate)
{
    bool has_before = profile_count_programs(&before->profile),
         has_after = profile_count_programs(&after->profile);
    const struct report *empty = has_before ? after : before;
    if (has_before && has_after)
        return true;
    if (!report_is_narrowed(empty) && report_saw_device(empty) &&
        (has_before || (has_after && !is_gate)))
        return true;
    os_complain("%s has no predicated command%s, so there is nothing to compare",
                empty->captures.items->path,
                report_is_narrowed(empty) ? " in the frames, API and process that were asked for"
                                          : "");
    return false;
}

/* A function is a wrapper in both runs if either shows it, so that their callers pair up. */
static bool open_both(struct report *before, struct report *after, char *const *paths,
                      struct report_request request)
{
    if (!report_load(before, paths, 1, request) || !report_load(after, paths + 1, 1, request))
        return false;
    wrappers_adopt(&before->wrappers, &after->wrappers);
    wrappers_adopt(&after->wrappers, &before->wrappers);
    return report_build(before) && report_build(after);
}

static int run(const struct arguments *arguments)
{
    struct report_request request;
    struct suppressions suppressions = {0};
    struct report before = {0}, after = {0};
    double max_loss;
    int format = read_report_flags(arguments, &request, &suppressions), measure = -1,
        status = EXIT_USAGE;
    if (format >= 0 && read_percent(arguments->values[FLAG_MAX_LOSS], &max_loss) &&
        cli_choice("--unit", arguments->values[FLAG_UNIT], measure_names, MEASURE_COUNT,
                   &measure) &&
        open_both(&before, &after, arguments->operands, request) &&
        can_compare(&before, &after, arguments->values[FLAG_MAX_LOSS])) {
        struct comparison comparison;
        comparison_make(&comparison, &before, &after, measure, max_loss);
        status = report_write(&after, &comparison, (enum report_format)format,
                              arguments->values[REPORT_OUTPUT]);
        comparison_free(&comparison);
    }
    report_close(&after);
    report_close(&before);
    suppressions_free(&suppressions);
    return status;
}

const struct subcommand diff_command = {
    .name = "diff",
    .operands = "BEFORE AFTER",
    .summary = "compare two captures, caller by caller",
    .details =
        "Compares the work saved per frame in two runs, and says if they differ in length, "
        "driver or mode. Callers are matched across rebuilds. If both were run with --timing, "
        "BEFORE with --predication=off, it gives the measured time that skipping saves, "
        "before the cost of the queries.",
    .flags = flags,
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
