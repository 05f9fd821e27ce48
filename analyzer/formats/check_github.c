/* GitHub Actions' workflow commands, which become annotations. */
#include "analyzer/formats/check_formats.h"
#include "analyzer/formats/figures.h"

/* A line break would start a new command, and ":" or "," would end a property. In a plain line,
 * "##[" would start a command of the older form. */
static void write_escaped(FILE *out, const char *text, const char *reserved)
{
    char *printable = text_printable(text);
    for (const char *at = printable; *at; at++)
        fprintf(out, strchr(reserved, *at) ? "%%%02X" : "%c", *at);
    free(printable);
}

/* GitHub shows so many of each level from one step, and drops the rest without a word. */
enum {
    MOST_SHOWN = 10
};

struct annotations {
    FILE *out;
    const char *level;
    size_t total, count;
};

/* The log shows only the text, so that names the place too. With too many, the last annotation
 * counts those that are left, and they go into the log as plain lines. */
static void annotate(struct annotations *annotations, const char *file, size_t line,
                     const char *title, const char *message)
{
    FILE *out = annotations->out;
    size_t shown = annotations->total > MOST_SHOWN ? MOST_SHOWN - 1 : MOST_SHOWN;
    if (annotations->count == shown)
        fprintf(out,
                "::%s title=predscope::and %s more %ss, which are listed in the log of this step\n",
                annotations->level, figure_count(annotations->total - shown).text,
                annotations->level);
    if (annotations->count++ < shown) {
        fprintf(out, "::%s ", annotations->level);
        if (file) {
            fputs("file=", out);
            write_escaped(out, file, "%:,");
            fprintf(out, ",line=%zu,", line);
        }
        fputs("title=", out);
        write_escaped(out, title, "%:,");
        fputs("::", out);
    } else {
        fprintf(out, "predscope %s: ", annotations->level);
    }
    char *text = file ? text_format("%s:%zu: %s", file, line, message) : mem_string(message);
    write_escaped(out, text, annotations->count <= shown ? "%" : "#");
    fputc('\n', out);
    free(text);
}

static void annotate_findings(FILE *out, const struct findings *findings, enum severity severity)
{
    struct annotations annotations = {out, severity_names[severity],
                                      findings_count(findings, severity)};
    ARRAY_EACH(finding, findings) {
        if (finding->suppressed || finding->severity != severity)
            continue;
        const struct place *place = finding_caller(finding);
        char *message = check_message(finding);
        char *named = place->file || !finding->site->count
                          ? NULL
                          : text_format("%s: %s", place->function, message);
        annotate(&annotations, place->file, (uint32_t)place->line, finding->rule,
                 named ? named : message);
        free(named);
        free(message);
    }
}

static void annotate_unused(FILE *out, const struct check_result *result)
{
    struct annotations annotations = {out, "notice"};
    ARRAY_EACH(entry, result->suppressions)
        annotations.total += !entry->used;
    char *file = annotations.total ? check_path(result, result->suppressions->path) : NULL;
    ARRAY_EACH(entry, result->suppressions)
        if (!entry->used)
            annotate(&annotations, file, entry->line, "unused suppression", UNUSED_SUPPRESSION);
    free(file);
}

void check_write_github(FILE *out, const struct check_result *result)
{
    annotate_findings(out, result->findings, LEVEL_ERROR);
    annotate_findings(out, result->findings, LEVEL_WARNING);
    annotate_unused(out, result);
    char *summary = check_summary(result);
    fprintf(out, "%s\n", summary);
    free(summary);
}
