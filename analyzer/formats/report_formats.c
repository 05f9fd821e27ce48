#include "analyzer/formats/report_formats.h"

#include "analyzer/cli.h"
#include "analyzer/output.h"

const char *const report_format_names[REPORT_FORMATS] = {"text", "json", "html"};

int report_write(const struct report *report, const struct comparison *comparison,
                 enum report_format format, const char *path)
{
    /* Made first, so that a damaged capture does not cost an earlier output. */
    cJSON *document = format == REPORT_TEXT ? NULL
                      : comparison          ? comparison_json(comparison)
                                            : report_json(report);
    FILE *out = format == REPORT_TEXT || document ? output_open(path) : NULL;
    if (!out) {
        cJSON_Delete(document);
        return EXIT_USAGE;
    }
    if (format == REPORT_HTML) {
        page_write(out, document);
    } else if (format == REPORT_JSON) {
        json_write(out, document, true);
        fputc('\n', out);
    } else if (comparison) {
        comparison_print(out, comparison);
    } else {
        report_print(out, report);
    }
    return output_close(out, comparison && comparison->regressed ? EXIT_FINDINGS : EXIT_SUCCESS);
}
