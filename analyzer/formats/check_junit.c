/* JUnit XML: a test case for each finding, or one that passes if there are none. */
#include "analyzer/formats/check_formats.h"

/* The text has been made printable, so it holds nothing that XML forbids. This frees it. */
static void write_escaped(FILE *out, char *text)
{
    for (const char *at = text; *at; at++) {
        if (strchr("<>&\"'", *at))
            fprintf(out, "&#%d;", *at);
        else
            fputc(*at, out);
    }
    free(text);
}

static void write_attribute(FILE *out, const char *name, const char *value)
{
    fprintf(out, " %s=\"", name);
    write_escaped(out, text_printable(value));
    fputc('"', out);
}

static bool fails(const struct finding *finding, enum severity fail_on)
{
    return !finding->suppressed && fail_on != LEVEL_NONE && finding->severity >= fail_on;
}

static void write_case(FILE *out, const struct finding *finding, enum severity fail_on)
{
    const struct place *place = finding_caller(finding);
    char *name = text_format("%s (%s)", finding->api < 0 ? "capture" : place->function,
                             finding->fingerprint);
    char *class_name = text_format("predscope.%s", finding->rule);
    fputs("    <testcase", out);
    write_attribute(out, "classname", class_name);
    write_attribute(out, "name", name);
    if (place->file) {
        write_attribute(out, "file", place->file);
        fprintf(out, " line=\"%d\"", place->line);
    }
    fputs(">\n", out);
    if (finding->suppressed)
        fputs("      <skipped message=\"suppressed\"/>\n", out);
    const char *element = fails(finding, fail_on) ? "failure" : "system-out";
    fprintf(out, "      <%s", element);
    if (fails(finding, fail_on)) {
        write_attribute(out, "type", finding->rule);
        write_attribute(out, "message", finding->text);
    }
    fputc('>', out);
    write_escaped(out, check_describe(finding));
    fprintf(out, "</%s>\n    </testcase>\n", element);
    free(class_name);
    free(name);
}

void check_write_junit(FILE *out, const struct check_result *result)
{
    size_t failures = 0, skipped = 0;
    ARRAY_EACH(finding, result->findings) {
        failures += fails(finding, result->fail_on);
        skipped += finding->suppressed;
    }
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
            "  <testsuite name=\"predscope\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" "
            "skipped=\"%zu\">\n",
            (size_t)max_u64(result->findings->count, 1), failures, skipped);
    ARRAY_EACH(finding, result->findings)
        write_case(out, finding, result->fail_on);
    if (!result->findings->count)
        fputs("    <testcase classname=\"predscope\" name=\"predication is valid\"/>\n", out);
    fputs("    <system-out>", out);
    ARRAY_EACH(entry, result->suppressions)
        if (!entry->used)
            fprintf(out, "suppressions, line %zu: " UNUSED_SUPPRESSION "\n", entry->line);
    write_escaped(out, check_summary(result));
    fputs("</system-out>\n  </testsuite>\n</testsuites>\n", out);
}
