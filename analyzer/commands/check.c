#include <unistd.h>

#include "analyzer/cli.h"
#include "analyzer/commands/shared_flags.h"
#include "analyzer/formats/check_formats.h"
#include "analyzer/formats/figures.h"
#include "analyzer/model/source_root.h"
#include "analyzer/output.h"

enum {
    FLAG_FORMAT,
    FLAG_OUTPUT,
    FLAG_FAIL_ON,
    FLAG_SUPPRESSIONS,
    FLAG_WRITE,
    FLAG_SOURCE_ROOT
};

static const struct flag flags[] = {
    {"format", 0, "FORMAT", "text (default), json, sarif, junit or github"},
    OUTPUT_FLAG,
    {"fail-on", 0, "LEVEL", "exit with 1 on an error (default), on a warning too, or on none"},
    {"suppressions", 0, "FILE", "findings to let pass; entries that no longer match are listed"},
    {"write-suppressions", 0, "FILE", "write a new such file for today's findings, and do no more"},
    SOURCE_ROOT_FLAG,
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

static int run(const struct arguments *arguments)
{
    const char *const *values = arguments->values;
    int format = 0, fail_on = LEVEL_ERROR, status = EXIT_USAGE;
    struct suppressions suppressions = {0};
    struct captures captures = {0};
    struct findings findings = {0};
    char *root = source_root_find(values[FLAG_SOURCE_ROOT]);
    if (cli_format(values[FLAG_FORMAT], values[FLAG_OUTPUT], format_names, COUNT_OF(format_names),
                   &format) &&
        cli_choice("--fail-on", values[FLAG_FAIL_ON], severity_names, LEVEL_COUNT, &fail_on) &&
        (!values[FLAG_SUPPRESSIONS] ||
         suppressions_load(&suppressions, values[FLAG_SUPPRESSIONS])) &&
        captures_open(&captures, arguments->operands, arguments->count) &&
        findings_gather(&findings, &captures, root, -1)) {
        struct check_result result = {&captures,     &findings,
                                      &suppressions, values[FLAG_SUPPRESSIONS],
                                      root,          (enum severity)fail_on};
        suppressions_apply(&suppressions, &findings);
        status = values[FLAG_WRITE] ? write_suppressions(&findings, values[FLAG_WRITE])
                                    : write_result(&result, format, values[FLAG_OUTPUT]);
    }
    findings_free(&findings);
    captures_close(&captures);
    suppressions_free(&suppressions);
    free(root);
    return status;
}

const struct subcommand check_command = {
    .name = "check",
    .operands = "FILE...",
    .summary = "list validation messages, and fail a build on them",
    .details = "Lists the validation messages of one or more captures as one, for a person or for "
               "CI. A capture that is "
               "incomplete draws a warning, and one in which no device was seen an error.",
    .flags = flags,
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .run = run,
};
