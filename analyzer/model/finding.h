/* What findings.h gathers, and suppressions.h and fingerprints.h work on. */
#pragma once

#include "analyzer/model/places.h"

struct capture;

enum suppressor {
    NOT_SUPPRESSED,
    SUPPRESSED_BY_FILE,
    SUPPRESSED_BY_PROGRAM /* whose info queue has a filter that denies it */
};

enum {
    MAX_OTHER_TEXTS = 8
};

/* One rule, broken at one place for one caller. Until they are merged, each message is one. */
struct finding {
    char *rule, *text;
    int api; /* an enum api, or -1 for a finding about a capture */
    enum severity severity;
    int message_id; /* or 0 */
    uint64_t count;
    int64_t first_frame;           /* or -1 if that is not known */
    const struct capture *capture; /* the first that has it */
    const struct stack *site;
    size_t caller_depth;
    size_t parting_depth; /* of the frame that tells it from its like: the caller, or one further
                             out */
    char fingerprint[17]; /* the same when lines move */
    enum suppressor suppressed;

    /* Messages that name another object or number. Only the first few are kept. */
    ARRAY(char *) other_texts;
    uint64_t other_text_count;
};

struct findings {
    struct finding *items;
    size_t count, capacity;
};

/* The line to blame: the innermost one outside the wrappers. */
static inline const struct place *finding_caller(const struct finding *finding)
{
    return finding->site->count ? &finding->site->items[finding->caller_depth]
                                : site_place(finding->site);
}
