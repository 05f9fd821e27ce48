/* The validation messages of one or more captures, merged, and what is wrong with the captures
 * themselves. They point into the captures, which must outlive them. */
#pragma once

#include "analyzer/model/capture.h"

struct finding {
    char *rule, *text;
    int api; /* an enum api, or -1 for a finding about a capture */
    enum severity severity;
    int message_id; /* or 0 */
    uint64_t count;
    const struct stack *site;
    const char *function, *file; /* the file is relative to the source root if it is below it */
    int line;
    char fingerprint[17]; /* the same when lines move */
    bool suppressed;
};

/* Errors first, then by file and line. */
struct findings {
    struct finding *items;
    size_t count, capacity;
};

/* `api` is an enum api, or -1 for all. Gives false if a capture is damaged. Free it either way. */
bool findings_gather(struct findings *findings, struct captures *captures, const char *source_root,
                     int api);
void findings_free(struct findings *findings);

/* Distinct findings of exactly this severity that are not suppressed. */
size_t findings_count(const struct findings *findings, enum severity severity);
bool findings_fail(const struct findings *findings, enum severity fail_on);
