#include "analyzer/formats/advice_words.h"
#include "analyzer/formats/audit_words.h"
#include "analyzer/formats/figures.h"
#include "analyzer/formats/report_formats.h"
#include "analyzer/formats/report_words.h"
#include "analyzer/formats/terminal.h"

enum {
    SUMMARY_INDENT = 21,
    DETAIL_INDENT = 4
};

/* `of` is the number of commands that these are a share of. */
static void print_work(FILE *out, const char *label, struct amounts work, uint64_t of,
                       const char *if_none, enum style style)
{
    uint64_t commands = work.of[MEASURE_COMMANDS];
    struct text text = {0};
    if (commands)
        text_add_format(&text, "%s of %s (%s)", figure_count(commands).text,
                        figure_plural(of, "command").text, figure_share(commands, of).text);
    for (int unit = 0; unit < UNIT_COUNT; unit++)
        if (work.of[unit])
            text_add_format(&text, ", %s", figure_amount(work.of[unit], unit).text);
    if (commands || if_none)
        print_labelled(out, commands ? style : BOLD, label, SUMMARY_INDENT, "%s",
                       commands ? text.items : if_none);
    free(text.items);
}

static void print_errors_line(FILE *out, const struct findings *findings)
{
    size_t errors = findings_count(findings, LEVEL_ERROR),
           warnings = findings_count(findings, LEVEL_WARNING);
    char *suppressed =
        text_format("; %s suppressed", figure_count(findings_count_suppressed(findings)).text);
    print_labelled(out,
                   errors     ? RED
                   : warnings ? YELLOW
                              : BOLD,
                   "Errors", SUMMARY_INDENT, "%s%s%s%s",
                   errors ? figure_count(errors).text : "none",
                   warnings ? errors ? ", and " : ", but " : "",
                   warnings ? figure_plural(warnings, "warning").text : "",
                   findings_count_suppressed(findings) ? suppressed : "");
    free(suppressed);
}

static void print_audit_line(FILE *out, const struct report *report)
{
    char *summary = audit_summary(report);
    uint64_t missing = 0;
    ARRAY_EACH(advice, &report->advice)
        missing += advice_changes_picture(advice) ? advice->objects.count : 0;
    if (summary)
        print_labelled(out, BOLD, "Audit", SUMMARY_INDENT, "%s", summary);
    if (missing)
        print_labelled(out, RED, "Culled, but visible", SUMMARY_INDENT,
                       "under %s: see the advice below", figure_plural(missing, "predicate").text);
    free(summary);
}

static void print_summary(FILE *out, const struct report *report)
{
    const struct tally *total = &report->profile.total;
    uint64_t all = tally_commands(total, FATE_COUNT),
             hinted = tally_amounts(total, HINT, FATE_COUNT).of[MEASURE_COMMANDS];
    print_errors_line(out, &report->findings);
    ARRAY_EACH(finding, &report->findings)
        if (rule_find(finding->rule) == RULE_CAPTURE_INCOMPLETE)
            print_labelled(out, YELLOW, "Incomplete", SUMMARY_INDENT, "%s", finding->text);
    if (all) {
        print_work(out, "Saved, guaranteed", total->work[GUARANTEED][FATE_SAVED], all - hinted,
                   all > hinted ? "nothing" : "none were used", GREEN);
        print_work(out, "Saved by hints", total->work[HINT][FATE_SAVED], hinted,
                   hinted ? "nothing" : "none were used", GREEN);
        print_work(out, "Missed by hints", tally_missed_by_hints(total), hinted, "nothing", YELLOW);
        print_work(out, "Missed by runtime", total->missed[REASON_RUNTIME], all, "nothing", YELLOW);
        print_work(out, "Missed, as asked", total->missed[REASON_PREDICATION_OFF], all, NULL, BOLD);
        print_work(out, "Wrongly skipped", tally_amounts(total, EITHER, FATE_WRONGLY_SKIPPED), all,
                   NULL, RED);
        print_work(out, "Unknown", tally_amounts(total, EITHER, FATE_UNKNOWN), all, NULL, BOLD);
    }
    char *verdict = report_verdict(report), *platform = captures_platform(&report->captures);
    print_labelled(out, BOLD, "Net result", SUMMARY_INDENT, "%s", verdict);
    print_audit_line(out, report);
    if (platform)
        print_labelled(out, BOLD, "Ran on", SUMMARY_INDENT, "%s", platform);
    struct notes notes = report_missing_lines(report);
    ARRAY_EACH(note, &notes)
        print_labelled(out, YELLOW, "No source lines", SUMMARY_INDENT, "%s", *note);
    free(notes.items);
    free(verdict);
    free(platform);
}

static void print_entry(FILE *out, const struct stack *site, size_t depth, const char *title,
                        const char *name)
{
    const struct place *place = site_place(site) + depth;
    struct text line = {0};
    if (place->file)
        text_add_format(&line, "%s:%d: ", text_file_name(place->file), place->line);
    else if (site->count)
        text_add_format(&line, "%s: ", place->function);
    text_add_format(&line, "%s [%s]", title, name);
    print_wrapped(out, 0, 2, line.items);
    free(line.items);
}

static void print_wrappers(FILE *out, const struct stack *site, size_t depth)
{
    struct text line = {0};
    for (size_t i = 0; depth && i <= depth; i++)
        text_add_format(&line, "%s%s", i ? " <- " : "", site->items[i].function);
    if (depth)
        print_wrapped(out, 0, DETAIL_INDENT, line.items);
    free(line.items);
}

static void print_heading(FILE *out, const char *heading)
{
    fputc('\n', out);
    print_styled(out, BOLD, heading);
    fputc('\n', out);
}

static void print_finding(FILE *out, const struct finding *finding)
{
    struct text title = {0};
    text_add(&title, severity_names[finding->severity]);
    if (finding->count > 1)
        text_add_format(&title, ", %s times", figure_count(finding->count).text);
    if (finding->first_frame >= 0)
        text_add_format(&title, ", %s frame %s", finding->count > 1 ? "from" : "in",
                        figure_count((uint64_t)finding->first_frame).text);
    print_entry(out, finding->site, finding->caller_depth, title.items, finding->rule);
    print_wrapped(out, 0, DETAIL_INDENT, finding->text);
    print_wrappers(out, finding->site, finding->parting_depth);
    free(title.items);
}

static void print_findings(FILE *out, const struct report *report)
{
    size_t suppressed = findings_count_suppressed(&report->findings), shown = 0;
    size_t count = report->findings.count - suppressed;
    if (count)
        print_heading(out, "Validation");
    ARRAY_EACH(finding, &report->findings)
        if (!finding->suppressed && shown++ < report->request.top)
            print_finding(out, finding);
    if (count > report->request.top)
        fprintf(out, "  and %s more: predscope check lists them all\n",
                figure_count(count - report->request.top).text);
}

static void print_advice(FILE *out, const struct report *report)
{
    size_t count = report->advice.count, shown = min_u64(count, report->request.top);
    if (count)
        print_heading(out, "Advice");
    for (const struct advice *advice = report->advice.items; shown--; advice++) {
        char *evidence = advice_evidence(advice), *suggestion = advice_suggestion(advice);
        print_entry(out, advice->site, advice->caller_depth, advice_title(advice),
                    advice_names[advice->kind]);
        print_wrapped(out, 0, DETAIL_INDENT, evidence);
        print_wrapped(out, 0, DETAIL_INDENT, suggestion);
        free(evidence);
        free(suggestion);
    }
    if (count > report->request.top)
        fprintf(out, "  and %s more: raise --top to see them\n",
                figure_count(count - report->request.top).text);
}

static void print_processes(FILE *out, const struct report *report)
{
    uint64_t count = 0;
    print_heading(out, "Recorded");
    ARRAY_EACH(capture, &report->captures) {
        ARRAY_EACH(process, &capture->processes) {
            if (count++ >= report->request.top)
                continue;
            struct text line = {0};
            text_add_format(&line, "%s in %s:", text_file_name(process->program), capture->path);
            for (enum api api = 0; api < API_COUNT; api++)
                if (process->apis >> api & 1)
                    text_add_format(&line, " %s,", api_names[api]);
            char *mode = process_mode(process);
            text_add_format(&line, " %s", mode);
            free(mode);
            print_wrapped(out, 0, 2, line.items);
            free(line.items);
        }
    }
    if (!count)
        fputs("  nothing\n", out);
    else if (count > report->request.top)
        fprintf(out, "  and %s more\n", figure_count(count - report->request.top).text);
}

void report_print(FILE *out, const struct report *report)
{
    print_summary(out, report);
    if (tally_commands(&report->profile.total, FATE_COUNT)) {
        report_print_time(out, report, SUMMARY_INDENT);
        report_print_hints(out, report);
        report_print_tables(out, report);
    }
    report_print_unpredicated(out, report);
    print_findings(out, report);
    print_advice(out, report);
    print_processes(out, report);
}
