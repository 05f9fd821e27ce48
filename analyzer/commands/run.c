#include <unistd.h>

#include "analyzer/cli.h"
#include "analyzer/commands/shared_flags.h"
#include "analyzer/formats/figures.h"
#include "analyzer/launch/launcher.h"
#include "analyzer/output.h"

/* The first are in the order of enum option_id. */
enum {
    FLAG_SUPPRESSIONS = OPTION_COUNT,
    FLAG_QUIET,
    FLAG_WAIT
};

static const struct flag flags[] = {
    {"output", 'o', "FILE",
     "the capture to write (default " DEFAULT_OUTPUT
     "); an earlier capture is replaced, any other file is not"},
    {"predication", 0, "MODE",
     "exact (default): as Direct3D specifies; native: as the runtime does it; off: skip nothing"},
    {"hints", 0, "POLICY",
     "honour a hint-only predicate: distance (default), if its query ended far enough ahead; "
     "ready, if the CPU has its result; wait, always; ignore, never"},
    {"hint-distance", 0, "N",
     "how many draws and dispatches are far enough (default " DEFAULT_HINT_DISTANCE_TEXT
     "); a Present or a wait for the GPU always is"},
    {"timing", 0, NULL, "measure GPU time, to see whether predication pays"},
    {"audit", 0, "[=all]",
     "in a sample of frames, run skipped draws anyway, to measure what predication saves and find "
     "what it gets wrong; an object that is wrongly culled does show in those frames; all also "
     "looks for unpredicated draws that draw nothing; implies --timing"},
    {"audit-rate", 0, "SHARE",
     "the share of frames to audit, as in 1/4, 0.25 or 25% (default " DEFAULT_AUDIT_RATE_TEXT ")"},
    {"audit-seed", 0, "N", "picks another sample of frames (default 0)"},
    {"fail-on", 0, "LEVEL", "exit with 1 if the program succeeds but draws an error, or a warning"},
    {"break", 0, "WHEN",
     "raise SIGTRAP at an error, a warning, or the rules named, with commas between"},
    {"symbol-path", 0, "DIRS",
     "more folders in which to look for PDB and other debug files, with : or ; between"},
    {"suppressions", 0, "FILE", "findings that --fail-on lets pass"},
    {"quiet", 'q', NULL, "print no summary at the end"},
    {"wait", 0, "SECONDS",
     "how long a process that the program leaves behind gets to make a device (default 5); one "
     "that has made one is waited for until it ends"},
    {NULL},
};

static bool read_options(struct options *options, const struct arguments *arguments)
{
    bool valid = true;
    /* A flag stands in for its variable, even for a wrong one. */
    for (enum option_id id = 0; id < OPTION_COUNT && valid; id++) {
        const char *value =
            arguments->values[id] ? arguments->values[id] : getenv(option_variables[id]);
        char *label = arguments->values[id] ? text_format("--%s", flags[id].name)
                                            : mem_string(option_variables[id]);
        valid = !value || !*value || options_set(options, id, label, value);
        free(label);
    }
    for (enum option_id id = OPTION_AUDIT_RATE; id <= OPTION_AUDIT_SEED && valid; id++)
        if (!(valid = !arguments->values[id] || options->audit != AUDIT_OFF))
            os_complain("--%s needs --audit", flags[id].name);
    return valid && options_reconcile(options);
}

static void summarise(const struct capture *capture, const struct findings *findings)
{
    ARRAY_EACH(finding, findings)
        if (finding->api < 0)
            os_complain("%s", finding->text);
    if (!capture_saw_device(capture))
        return;
    sqlite3_stmt *last = database_query(capture->db, "SELECT max(id) FROM execution", "");
    uint64_t commands =
        sqlite3_step(last) == SQLITE_ROW ? (uint64_t)sqlite3_column_int64(last, 0) : 0;
    sqlite3_finalize(last);
    size_t errors = findings_count(findings, LEVEL_ERROR);
    char *path = cli_shell_word(capture->path);
    os_complain("%s, %s, %s", figure_plural(commands, "predicated command").text,
                figure_plural(errors, "error").text,
                figure_plural(findings_count(findings, LEVEL_WARNING), "warning").text);
    os_complain("next: predscope %s %s", errors ? "check" : "report", path);
    free(path);
}

/* The records that had no room may be errors, even some that were printed. */
static bool lacks_room(const struct capture *capture, bool writer_failed)
{
    ARRAY_EACH(process, &capture->processes)
        if (process->lost_records || (writer_failed && strcmp(process->state, "running") == 0))
            return true;
    return false;
}

/* Gives whether the capture fails the gate. One that cannot be read does. */
static bool judge(char *path, enum severity fail_on, struct suppressions *suppressions,
                  bool writer_failed, bool quiet)
{
    struct report report = {0};
    struct report_request request = report_usual_request(true);
    request.suppressions = suppressions;
    bool fails = fail_on != LEVEL_NONE;
    if (access(path, F_OK) == 0 && report_load(&report, &path, 1, request) &&
        report_gather_findings(&report)) {
        fails = findings_fail(&report.findings, fail_on) ||
                (fail_on != LEVEL_NONE && lacks_room(report.captures.items, writer_failed));
        if (!quiet || fails)
            summarise(report.captures.items, &report.findings);
    }
    report_close(&report);
    return fails;
}

static int record(const struct arguments *arguments, const struct options *options,
                  struct suppressions *suppressions, uint64_t wait)
{
    const char *quiet = cli_value_or_variable(arguments->values[FLAG_QUIET], "PREDSCOPE_QUIET");
    char *capture = options->output ? options->output : DEFAULT_OUTPUT;
    if (!output_keeps_inputs(capture))
        return EXIT_USAGE;
    char *id = launcher_new_run();
    struct launch_outcome outcome = {0};
    int status =
        launcher_run(&(struct launch){arguments->operands, options, capture, id, -1, -1, NULL,
                                      (uint32_t)min_u64(wait, UINT32_MAX), &outcome});
    free(id);
    if (status < 0)
        return EXIT_USAGE;
    if (outcome.kept_earlier) {
        os_complain("the program did not start, so %s is still the earlier capture", capture);
        return status;
    }
    bool fails = judge(capture, options->fail_on, suppressions, outcome.writer_failed,
                       quiet && strcmp(quiet, "0") != 0);
    return fails && status == 0 ? EXIT_FINDINGS : status;
}

static int run(const struct arguments *arguments)
{
    const char *const *values = arguments->values;
    struct options options = {DEFAULT_OPTIONS};
    struct suppressions suppressions = {0};
    uint64_t wait = LAUNCH_WAIT_SECONDS;
    int status = EXIT_USAGE;
    if (read_options(&options, arguments) &&
        cli_number(values[FLAG_WAIT] ? "--wait" : "PREDSCOPE_WAIT",
                   cli_value_or_variable(values[FLAG_WAIT], "PREDSCOPE_WAIT"), &wait) &&
        read_suppressions(values[FLAG_SUPPRESSIONS], &suppressions))
        status = record(arguments, &options, &suppressions, wait);
    suppressions_free(&suppressions);
    free(options.output);
    free(options.symbol_path);
    return status;
}

const struct subcommand run_command = {
    .name = "run",
    .operands = "-- PROGRAM [ARG...]",
    .summary = "run a program with the layer, and record a capture",
    .details = "Runs PROGRAM, a Linux program or a Windows one or batch file under Wine, validates "
               "its use of "
               "predication, and logs every "
               "predicated command. The exit status is the program's. Each option can also be set "
               "by a variable: "
               "PREDSCOPE_FAIL_ON for --fail-on, and so on.",
    .flags = flags,
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .takes_program = true,
    .run = run,
};
