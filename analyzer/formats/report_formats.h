/* The formats of `report` and `diff`, a file for each. */
#pragma once

#include "analyzer/formats/json.h"
#include "analyzer/model/comparison.h"
#include "analyzer/model/judgement.h"

enum report_format {
    REPORT_TEXT,
    REPORT_JSON,
    REPORT_HTML,
    REPORT_FORMATS
};

extern const char *const report_format_names[REPORT_FORMATS];

/* Writes the comparison, or the report if that is NULL, to a file or standard output. Gives the
 * exit status. */
int report_write(const struct report *report, const struct comparison *comparison,
                 enum report_format format, const char *path);

void report_print(FILE *out, const struct report *report);
void comparison_print(FILE *out, const struct comparison *comparison);

/* docs/json.md describes these. They give NULL if a capture turns out to be damaged. */
cJSON *report_json(const struct report *report);
cJSON *comparison_json(const struct comparison *comparison);

/* Writes the page that shows a document, and deletes the document. */
void page_write(FILE *out, cJSON *document);

/* Parts of the text report. */
void report_print_time(FILE *out, const struct report *report, int indent);
void report_print_tables(FILE *out, const struct report *report);
void report_print_hints(FILE *out, const struct report *report);
void report_print_unpredicated(FILE *out, const struct report *report);

/* Parts that the JSON files share. */
void json_add_time(cJSON *parent, const struct tally *tally);
void json_add_audit(cJSON *root, cJSON *omitted, const struct report *report);
void json_add_audit_evidence(cJSON *object, const struct advice *advice);
void json_add_measures(cJSON *time, const struct judgement *judgement);
void json_add_programs(cJSON *root, const struct profile *profile);
void json_add_hint_curve(cJSON *root, const struct report *report);
cJSON *json_add_amounts(cJSON *parent, const char *key, struct amounts amounts, bool timed);
void json_add_tally(cJSON *parent, const struct tally *tally);
void json_add_captures(cJSON *parent, const struct captures *captures);
void json_add_finding(cJSON *array, const struct finding *finding);
void json_add_missing_lines(cJSON *root, const struct report *report);
void json_describe_site(cJSON *row, enum table table, const struct group *group);
void json_add_call_tree(cJSON *root, cJSON *omitted, const struct report *report);
void json_add_heat_map(cJSON *root, const struct report *report);
bool json_add_frame_details(cJSON *root, const struct report *report);

/* Adds `sources`: the lines around each place that the document names. */
void json_add_sources(cJSON *root, const char *source_root);
