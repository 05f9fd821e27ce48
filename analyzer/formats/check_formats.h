/* The formats of `check`, a file for each. */
#pragma once

#include "analyzer/model/report.h"

struct check_result {
    const struct report *report; /* as far as its findings */
    const struct findings *findings;
    const struct suppressions *suppressions;
    enum severity fail_on;
};

void check_write_text(FILE *out, const struct check_result *result);
void check_write_json(FILE *out, const struct check_result *result);
void check_write_sarif(FILE *out, const struct check_result *result);
void check_write_junit(FILE *out, const struct check_result *result);
void check_write_github(FILE *out, const struct check_result *result);

/* These are for the caller to free, and printable. */
char *check_describe(const struct finding *finding); /* in the compiler's style, on several lines */
char *
check_message(const struct finding *finding); /* its text, frame, wrapper and cure, on one line */
char *check_summary(const struct check_result *result);

/* A path from the command line, relative to the source root or else absolute. */
char *check_path(const struct check_result *result, const char *path);

#define UNUSED_SUPPRESSION "this suppression no longer matches anything"
