/* The formats of `check`, a file for each. */
#pragma once

#include "analyzer/model/suppressions.h"

struct check_result {
    const struct captures *captures;
    const struct findings *findings;
    const struct suppressions *suppressions;
    const char *suppressions_path; /* NULL if there is no such file */
    const char *source_root;
    enum severity fail_on;
};

void check_write_text(FILE *out, const struct check_result *result);
void check_write_json(FILE *out, const struct check_result *result);
void check_write_sarif(FILE *out, const struct check_result *result);
void check_write_junit(FILE *out, const struct check_result *result);
void check_write_github(FILE *out, const struct check_result *result);

/* These are for the caller to free, and printable. */
char *check_describe(const struct finding *finding); /* in the compiler's style, on several lines */
char *check_message(const struct finding *finding);  /* its text, count and cure, on one line */
char *check_summary(const struct check_result *result);

#define UNUSED_SUPPRESSION "this suppression no longer matches anything"
