/* All that a report says, ready for any format. */
#pragma once

#include "analyzer/model/advice.h"
#include "analyzer/model/findings.h"
#include "analyzer/model/sorting.h"

struct report_request {
    struct selection selection;
    enum sort_key sort;
    uint64_t top;                      /* rows in each table */
    const char *source_root;           /* NULL to find it */
    const char *skip_frames;           /* NULL to find the wrappers */
    struct suppressions *suppressions; /* or NULL */
};

/* It points into itself, so it must not move. */
struct report {
    struct report_request request;
    char *source_root;
    struct captures captures;
    struct wrappers wrappers;
    struct profile profile;
    struct findings findings;
    struct audit_results audit;
    struct advice_list advice;
};

enum {
    DEFAULT_TEXT_ROWS = 10,
    DEFAULT_PAGE_ROWS = 1000
};

/* The usual request for text, or for JSON and the page. */
struct report_request report_usual_request(bool for_text);

/* Gives false after saying why not. Close it either way. */
bool report_open(struct report *report, char *const *paths, int count,
                 struct report_request request);
void report_close(struct report *report);

/* The steps of report_open. One who needs no figures may stop at the findings. */
bool report_load(struct report *report, char *const *paths, int count,
                 struct report_request request);
bool report_gather_findings(struct report *report);
bool report_build(struct report *report);

struct notes {
    const char **items;
    size_t count, capacity;
};

/* For each module that has no source lines, why not. The caller frees `items`. */
struct notes report_missing_lines(const struct report *report);

bool report_saw_device(const struct report *report);

/* Whether only some frames, APIs or processes were asked for. */
bool report_is_narrowed(const struct report *report);

/* Occlusion queries that bought nothing: those of predicates that never had anything skipped, and,
 * in a timed run, those whose results gated nothing. */
struct idle_queries {
    uint64_t predicates, unused;
    double ns;
};

struct idle_queries report_idle_queries(const struct report *report);
