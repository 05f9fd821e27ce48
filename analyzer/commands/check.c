#include <unistd.h>

#include "analyzer/cli.h"
#include "analyzer/commands/shared_flags.h"
#include "analyzer/formats/check_formats.h"
#include "analyzer/formats/figures.h"
#include "analyzer/output.h"

enum {
    FLAG_FORMAT,
    FLAG_OUTPUT,
    FLAG_FAIL_ON,
    FLAG_SUPPRESSIONS,
    FLAG_WRITE,
    FLAG_SOURCE_ROOT,
    FLAG_SKIP_FRAMES
};

static const struct flag flags[] = {
    {"format", 0, "FORMAT", "text (default), json, sarif, junit or github"},
    OUTPUT_FLAG,
    {"fail-on", 0, "LEVEL", "exit with 1 on an error (default), on a warning too, or on none"},
    SUPPRESSIONS_FLAG,
    {"write-suppressions", 0, "FILE", "write a new such file for today's findings, and do no more"},
    SOURCE_ROOT_FLAG,
    SKIP_FRAMES_FLAG,
    {NULL},
};

static const char *const format_names[] = {"text", "json", "sarif", "junit", "github"};

static void (*const writers[])(FILE *out, const struct check_result *result) = {
    check_write_text, check_write_json, check_write_sarif, check_write_junit, check_write_github,
};

static int write_suppressions(const struct findings *findings, const char *path)
{
    if (access(path, F_OK) == 0) {
        os_complain("%s exists, and its comments would be lost: remove it first, or give - for "
                    "standard output",
                    path);
        return EXIT_USAGE;
    }
    FILE *out = output_open(path);
    if (!out)
        return EXIT_USAGE;
    size_t count = suppressions_write(out, findings);
    int status = output_close(out, EXIT_SUCCESS);
    if (status == EXIT_SUCCESS)
        os_complain("wrote %s", figure_plural(count, "suppression").text);
    return status;
}

static int write_result(const struct check_result *result, int format, const char *path)
{
    FILE *out = output_open(path);
    if (!out)
        return EXIT_USAGE;
    writers[format](out, result);
    return output_close(out, findings_fail(result->findings, result->fail_on) ? EXIT_FINDINGS
                                                                              : EXIT_SUCCESS);
}

static bool open_findings(struct report *report, const struct arguments *arguments,
                          struct suppressions *suppressions)
{
    struct report_request request = report_usual_request(true);
    request.source_root = arguments->values[FLAG_SOURCE_ROOT];
    request.skip_frames = arguments->values[FLAG_SKIP_FRAMES];
    request.suppressions = suppressions;
    bool sound = report_load(report, arguments->operands, arguments->count, request);
    ARRAY_EACH(capture, &report->captures)
        sound = sound && rows_verify(capture);
    return sound && report_gather_findings(report);
}

static int run(const struct arguments *arguments)
{
    const char *const *values = arguments->values;
    int format = 0, fail_on = LEVEL_ERROR, status = EXIT_USAGE;
    struct suppressions suppressions = {0};
    struct report report = {0};
    if (cli_format(values[FLAG_FORMAT], values[FLAG_OUTPUT], format_names, COUNT_OF(format_names),
                   &format) &&
        cli_choice("--fail-on", values[FLAG_FAIL_ON], severity_names, LEVEL_COUNT, &fail_on) &&
        /* The variable may name the very file that is to be written. */
        ((values[FLAG_WRITE] && !values[FLAG_SUPPRESSIONS]) ||
         read_suppressions(values[FLAG_SUPPRESSIONS], &suppressions)) &&
        open_findings(&report, arguments, &suppressions)) {
        struct check_result result = {&report, &report.findings, &suppressions,
                                      (enum severity)fail_on};
        status = values[FLAG_WRITE] ? write_suppressions(&report.findings, values[FLAG_WRITE])
                                    : write_result(&result, format, values[FLAG_OUTPUT]);
    }
    report_close(&report);
    suppressions_free(&suppressions);
    return status;
}

const struct subcommand check_command = {
    .name = "check",
    .operands = "FILE...",
    .summary = "list validation messages, and fail a build on them",
    .details = "Lists the validation messages of one or more captures as one, for a person or for "
               "CI. A capture that is "
               "incomplete draws a warning, and one in which no device was seen an error. "
               "Suppressions that no longer match are listed.",
    .flags = flags,
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .run = run,
};
