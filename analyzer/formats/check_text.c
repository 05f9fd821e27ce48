#include "analyzer/formats/check_formats.h"
#include "analyzer/formats/figures.h"

char *check_describe(const struct finding *finding)
{
    struct text text = {0};
    char *note = finding->count > 1
                     ? text_format("Seen %s times.", figure_count(finding->count).text)
                     : NULL;
    diagnostic_format(&text,
                      &(struct diagnostic){finding->rule, severity_names[finding->severity],
                                           finding->text, finding->site, finding->file, note});
    free(note);
    return text_finish(&text);
}

char *check_message(const struct finding *finding)
{
    struct text text = {0};
    enum rule rule = rule_find(finding->rule);
    text_add_printable(&text, finding->text);
    if (finding->count > 1)
        text_add_format(&text, " (%s times)", figure_count(finding->count).text);
    text_add_format(&text, ". %s", rule == RULE_NONE ? "" : rule_table[rule].cure);
    return text_finish(&text);
}

char *check_summary(const struct check_result *result)
{
    size_t errors = findings_count(result->findings, LEVEL_ERROR),
           warnings = findings_count(result->findings, LEVEL_WARNING);
    size_t suppressed = result->findings->count - errors - warnings;
    struct text text = {0};
    text_add_format(&text, "%s and %s", figure_plural(errors, "error").text,
                    figure_plural(warnings, "warning").text);
    if (suppressed)
        text_add_format(&text, ", with %s more suppressed", figure_count(suppressed).text);
    text_add_format(&text, ": %s",
                    findings_fail(result->findings, result->fail_on) ? "failed" : "passed");
    return text_finish(&text);
}

void check_write_text(FILE *out, const struct check_result *result)
{
    ARRAY_EACH(finding, result->findings) {
        char *text = check_describe(finding);
        fputs(finding->suppressed ? "" : text, out);
        free(text);
    }
    ARRAY_EACH(entry, result->suppressions) {
        char *line = text_format("%s:%zu: note: " UNUSED_SUPPRESSION ": %s",
                                 result->suppressions_path, entry->line, entry->text);
        char *printable = text_printable(line);
        if (!entry->used)
            fprintf(out, "%s\n", printable);
        free(printable);
        free(line);
    }
    char *summary = check_summary(result);
    fprintf(out, "%s\n", summary);
    free(summary);
}
