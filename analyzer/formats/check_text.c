#include "analyzer/formats/check_formats.h"
#include "analyzer/formats/figures.h"
#include "analyzer/formats/terminal.h"
#include "analyzer/model/source_root.h"
#include "base/elf/files.h"

/* As in "Seen 40 times from frame 3, in 40 wordings." NULL if there is nothing to say. */
static char *describe_occurrences(const struct finding *finding)
{
    struct text text = {0};
    if (finding->count < 2 && finding->first_frame < 0)
        return NULL;
    text_add(&text, "Seen");
    if (finding->count > 1)
        text_add_format(&text, " %s times", figure_count(finding->count).text);
    if (finding->first_frame >= 0)
        text_add_format(&text, "%s in frame %s", finding->count > 1 ? ", first" : "",
                        figure_count((uint64_t)finding->first_frame).text);
    if (finding->other_text_count)
        text_add_format(&text, "; also with %s other %s",
                        figure_count(finding->other_text_count).text,
                        finding->other_text_count > 1 ? "names or values" : "name or value");
    text_add(&text, ".");
    return text_finish(&text);
}

char *check_describe(const struct finding *finding)
{
    struct text text = {0};
    char *note = describe_occurrences(finding);
    diagnostic_format(&text,
                      &(struct diagnostic){finding->rule, severity_names[finding->severity],
                                           finding->text, finding->site, finding->caller_depth,
                                           finding_caller(finding)->file, note});
    free(note);
    return text_finish(&text);
}

char *check_message(const struct finding *finding)
{
    struct text text = {0};
    enum rule rule = rule_find(finding->rule);
    char *note = describe_occurrences(finding);
    text_add_printable(&text, finding->text);
    if (finding->caller_depth) {
        text_add(&text, ",");
        stack_add_whereabouts(&text, finding->site);
    }
    if (finding->parting_depth > finding->caller_depth) {
        struct stack outer = stack_from(finding->site, finding->parting_depth);
        text_add(&text, ", by way of the call");
        stack_add_whereabouts(&text, &outer);
    }
    text_add_format(&text, ". %s%s%s", rule == RULE_NONE ? "" : rule_table[rule].cure,
                    note ? " " : "", note ? note : "");
    free(note);
    return text_finish(&text);
}

char *check_path(const struct check_result *result, const char *path)
{
    char *absolute = path_resolved(path);
    char *spelt =
        text_from_units(source_root_relative(result->report->source_root, absolute), 1, SIZE_MAX);
    free(absolute);
    return spelt;
}

char *check_summary(const struct check_result *result)
{
    size_t errors = findings_count(result->findings, LEVEL_ERROR),
           warnings = findings_count(result->findings, LEVEL_WARNING);
    size_t suppressed = findings_count_suppressed(result->findings);
    struct text text = {0};
    text_add_format(&text, "%s and %s", figure_plural(errors, "error").text,
                    figure_plural(warnings, "warning").text);
    if (suppressed)
        text_add_format(&text, ", with %s more suppressed", figure_count(suppressed).text);
    text_add_format(&text, ": %s",
                    findings_fail(result->findings, result->fail_on) ? "failed" : "passed");
    return text_finish(&text);
}

PRINTF_LIKE(2, 3) static void print_note(FILE *out, const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_vformat(&text, format, arguments);
    va_end(arguments);
    print_styled(out, PLAIN, text.items);
    fputc('\n', out);
    free(text.items);
}

/* No file records these, so this is the one place where they show. */
static void print_denied(FILE *out, const struct finding *finding)
{
    const struct place *place = finding_caller(finding);
    char *where =
        place->file ? text_format("%s:%d", place->file, place->line) : mem_string(place->function);
    print_note(out, "%s: note: suppressed by the program's info-queue filter: %s [%s]", where,
               finding->text, finding->rule);
    free(where);
}

void check_write_text(FILE *out, const struct check_result *result)
{
    ARRAY_EACH(finding, result->findings) {
        char *text = finding->suppressed ? NULL : check_describe(finding);
        fputs(text ? text : "", out);
        free(text);
    }
    ARRAY_EACH(finding, result->findings)
        if (finding->suppressed == SUPPRESSED_BY_PROGRAM)
            print_denied(out, finding);
    ARRAY_EACH(entry, result->suppressions)
        if (!entry->used)
            print_note(out, "%s:%zu: note: " UNUSED_SUPPRESSION ": %s", result->suppressions->path,
                       entry->line, entry->text);
    struct notes notes = report_missing_lines(result->report);
    ARRAY_EACH(note, &notes)
        if (result->findings->count)
            print_note(out, "predscope: note: %s", *note);
    free(notes.items);
    char *summary = check_summary(result);
    fprintf(out, "%s\n", summary);
    free(summary);
}
