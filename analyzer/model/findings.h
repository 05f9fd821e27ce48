/* The validation messages of one or more captures, merged, and what is wrong with the captures
 * themselves. They point into the captures, which must outlive them. */
#pragma once

#include "analyzer/model/suppressions.h"
#include "analyzer/model/wrappers.h"

struct findings_request {
    const struct wrappers *wrappers;
    struct suppressions *suppressions; /* or NULL; those that match are marked as used */
    int api;                           /* an enum api, or -1 for all */
};

/* Errors first, then by file and line. Gives false if a capture is damaged. Free it either way. */
bool findings_gather(struct findings *findings, const struct captures *captures,
                     struct findings_request request);
void findings_free(struct findings *findings);

/* Distinct findings of exactly this severity that are not suppressed. */
size_t findings_count(const struct findings *findings, enum severity severity);
size_t findings_count_suppressed(const struct findings *findings);
bool findings_fail(const struct findings *findings, enum severity fail_on);
