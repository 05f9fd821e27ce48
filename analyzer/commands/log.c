#include <fnmatch.h>

#include "analyzer/cli.h"
#include "analyzer/commands/shared_flags.h"
#include "analyzer/formats/log_formats.h"
#include "analyzer/model/tally.h"
#include "analyzer/model/wrapper_search.h"
#include "analyzer/output.h"

enum {
    FLAG_FORMAT,
    FLAG_OUTPUT,
    FLAG_FRAMES,
    FLAG_API,
    FLAG_PROCESS,
    FLAG_OUTCOME,
    FLAG_REASON,
    FLAG_PREDICATE,
    FLAG_SITE,
    FLAG_COMMAND,
    FLAG_AUDITED,
    FLAG_LIMIT,
    FLAG_SKIP_FRAMES
};

static const struct flag flags[] = {
    {"format", 0, "FORMAT", "text (default), csv or jsonl"},
    OUTPUT_FLAG,
    FRAMES_FLAG,
    API_FLAG,
    PROCESS_FLAG,
    {"outcome", 0, "OUTCOME",
     "only skipped, executed or unknown; or as the report has it, saved, missed, needed or "
     "wrongly-skipped"},
    {"reason", 0, "REASON", "only hint-not-ready, hint-ignored, runtime or predication-off"},
    {"predicate", 0, "GLOB", "only under this predicate, as NAME or NAME+OFFSET"},
    {"site", 0, "GLOB", "only with this function, FILE or FILE:LINE anywhere in the stack"},
    {"command", 0, "GLOB", "only this command, as in DrawInstanced or 'Copy*'"},
    {"audited", 0, NULL, "only the draws that run --audit measured"},
    {"limit", 0, "N", "stop after so many"},
    SKIP_FRAMES_FLAG,
    {NULL},
};

struct listing {
    FILE *out;
    int format, api, outcome, reason;
    bool only_audited;
    uint64_t left;
    const struct capture *capture;
    bool *selected; /* for each call */
};

/* A name with brackets in it matches as it is typed, too. */
static bool matches(const char *pattern, const char *text)
{
    return strcmp(pattern, text) == 0 || fnmatch(pattern, text, 0) == 0;
}

static bool is_selected(const struct call *call, const char *const *values, int api)
{
    char *label = call_predicate_label(call);
    bool selected = (api < 0 || (int)call->api == api) &&
                    (!values[FLAG_PREDICATE] || matches(values[FLAG_PREDICATE], label) ||
                     matches(values[FLAG_PREDICATE], call->predicate)) &&
                    (!values[FLAG_COMMAND] ||
                     matches(values[FLAG_COMMAND], command_table[call->command].name)) &&
                    (!values[FLAG_SITE] || stack_matches(values[FLAG_SITE], call->site));
    free(label);
    return selected;
}

/* The log's words, and then the report's. */
static const char *const outcome_words[] = {"unknown", "executed", "skipped",        "saved",
                                            "missed",  "needed",   "wrongly-skipped"};

static bool has_outcome(const struct row *row, int word)
{
    return word <= OUTCOME_SKIPPED ? (int)verdict_outcome(row->verdict) == word
                                   : (int)fate_of(row->verdict) == word - OUTCOME_SKIPPED - 1;
}

/* The JSON report spells it with an underscore, and the text with a space. */
static bool read_outcome(const char *value, int *word)
{
    char *spelt = value ? mem_string(value) : NULL;
    for (char *gap = spelt; gap && (gap = strpbrk(gap, "_ "));)
        *gap = '-';
    bool known = cli_choice("--outcome", spelt, outcome_words, COUNT_OF(outcome_words), word);
    free(spelt);
    return known;
}

static bool list_row(void *context, const struct row *row)
{
    struct listing *listing = context;
    if (listing->left && listing->selected[row->call - listing->capture->calls.items] &&
        (!listing->only_audited || row_is_audited(row)) &&
        (listing->outcome < 0 || has_outcome(row, listing->outcome)) &&
        (listing->reason < 0 || (int)verdict_reason(row->verdict) == listing->reason + 1)) {
        log_write_row(listing->out, (enum log_format)listing->format, row);
        listing->left--;
    }
    return listing->left && !ferror(listing->out);
}

static int list(struct listing *listing, struct captures *captures, struct interval frames,
                const char *const *values)
{
    struct capture *capture = captures->items;
    if (!capture_load_calls(capture) || !(listing->out = output_open(values[FLAG_OUTPUT])))
        return EXIT_USAGE;
    struct wrappers wrappers;
    wrappers_find(&wrappers, captures, values[FLAG_SKIP_FRAMES]);
    wrappers_mark_calls(&wrappers, captures);
    wrappers_free(&wrappers);
    listing->capture = capture;
    listing->selected = mem_zeroed(capture->calls.count, sizeof(bool));
    for (size_t i = 0; i < capture->calls.count; i++)
        listing->selected[i] = is_selected(&capture->calls.items[i], values, listing->api);
    log_write_heading(listing->out, (enum log_format)listing->format);
    bool whole = rows_scan(capture, (struct scan){frames, EVERYTHING, list_row, listing,
                                                  .is_quiet = listing->out == stdout});
    free(listing->selected);
    capture_warn_if_incomplete(capture);
    return output_close(listing->out, whole ? EXIT_SUCCESS : EXIT_USAGE);
}

static int run(const struct arguments *arguments)
{
    static const char *const format_names[LOG_FORMATS] = {"text", "csv", "jsonl"};
    const char *const *values = arguments->values;
    struct listing listing = {.api = -1,
                              .outcome = -1,
                              .reason = -1,
                              .only_audited = values[FLAG_AUDITED],
                              .left = UINT64_MAX};
    struct interval frames = EVERYTHING;
    struct captures captures;
    if (!cli_format(values[FLAG_FORMAT], values[FLAG_OUTPUT], format_names, LOG_FORMATS,
                    &listing.format) ||
        !cli_choice("--api", values[FLAG_API], api_names, API_COUNT, &listing.api) ||
        !read_outcome(values[FLAG_OUTCOME], &listing.outcome) ||
        !cli_choice("--reason", values[FLAG_REASON], reason_names + 1, REASON_PREDICATION_OFF,
                    &listing.reason) ||
        !cli_number("--limit", values[FLAG_LIMIT], &listing.left) ||
        !frames_parse(values[FLAG_FRAMES], &frames) ||
        !captures_open(&captures, arguments->operands, 1))
        return EXIT_USAGE;
    int status = captures_select(&captures, values[FLAG_PROCESS])
                     ? list(&listing, &captures, frames, values)
                     : EXIT_USAGE;
    captures_close(&captures);
    return status;
}

const struct subcommand log_command = {
    .name = "log",
    .operands = "FILE",
    .summary = "list the predicated commands one by one",
    .details = "Lists each execution of a predicated command, in order, with its outcome. CSV and "
               "JSON Lines have every "
               "column of the view predicated_commands.",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
