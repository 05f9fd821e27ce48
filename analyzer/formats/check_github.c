/* GitHub Actions' workflow commands, which become annotations. */
#include "analyzer/formats/check_formats.h"
#include "analyzer/model/source_root.h"

/* A line break would start a new command, and ":" or "," would end a property. */
static void write_escaped(FILE *out, const char *text, const char *reserved)
{
    char *printable = text_printable(text);
    for (const char *at = printable; *at; at++)
        fprintf(out, strchr(reserved, *at) ? "%%%02X" : "%c", *at);
    free(printable);
}

static void annotate(FILE *out, const char *level, const char *file, size_t line, const char *title,
                     const char *message)
{
    fprintf(out, "::%s ", level);
    if (file) {
        fputs("file=", out);
        write_escaped(out, file, "%:,");
        fprintf(out, ",line=%zu,", line);
    }
    fputs("title=", out);
    write_escaped(out, title, "%:,");
    fputs("::", out);
    write_escaped(out, message, "%");
    fputc('\n', out);
}

void check_write_github(FILE *out, const struct check_result *result)
{
    ARRAY_EACH(finding, result->findings) {
        char *message = check_message(finding);
        if (!finding->suppressed)
            annotate(out, severity_names[finding->severity], finding->file, (uint32_t)finding->line,
                     finding->rule, message);
        free(message);
    }
    ARRAY_EACH(entry, result->suppressions)
        if (!entry->used)
            annotate(out, "notice",
                     source_root_relative(result->source_root, result->suppressions_path),
                     entry->line, "unused suppression", UNUSED_SUPPRESSION);
    char *summary = check_summary(result);
    fprintf(out, "%s\n", summary);
    free(summary);
}
