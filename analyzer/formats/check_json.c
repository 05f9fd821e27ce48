#include "analyzer/formats/check_formats.h"
#include "analyzer/formats/report_formats.h"

void check_write_json(FILE *out, const struct check_result *result)
{
    cJSON *root = json_document("predscope-check");
    json_add_bool(root, "passed", !findings_fail(result->findings, result->fail_on));
    json_add_count(root, "errors", findings_count(result->findings, LEVEL_ERROR));
    json_add_count(root, "warnings", findings_count(result->findings, LEVEL_WARNING));
    json_add_captures(root, &result->report->captures);
    json_add_missing_lines(root, result->report);
    cJSON *messages = json_add_array(root, "messages"),
          *unused = json_add_array(root, "unused_suppressions");
    ARRAY_EACH(finding, result->findings)
        json_add_finding(messages, finding);
    ARRAY_EACH(entry, result->suppressions) {
        if (entry->used)
            continue;
        cJSON *object = json_add_object(unused, NULL);
        json_add_count(object, "line", entry->line);
        json_add_string(object, "text", entry->text);
    }
    json_write(out, root, true);
    fputc('\n', out);
}
