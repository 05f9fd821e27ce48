/* One or more captures added up, in one pass over their executions: the figures behind every
 * report. It points into the captures, which must outlive it. */
#pragma once

#include "analyzer/model/tally.h"

enum table {
    BY_SITE,
    BY_PREDICATE,
    BY_COMMAND,
    BY_MARKER,
    BY_FRAME,
    TABLE_COUNT
};

enum {
    HEAT_COLUMNS = 120,
    MAX_HEAT_ROWS = 4096
};

/* Commands in a stretch of frames, and how often the value changed from one frame to the next. */
struct heat_cell {
    uint32_t commands[FATE_COUNT], flips;
};

struct row_run {
    struct capture *capture;
    struct interval ids;
};

struct group {
    char *label;
    const struct call *sample; /* the first of its calls; NULL by frame */
    struct tally tally;

    /* By site. */
    uint64_t timed_runs;

    /* By predicate. */
    uint64_t frames_seen, frame_steps, flips;
    bool skips_on_zero, skips_on_nonzero;
    const struct stack *query_site; /* NULL if no query is known to feed it */
    enum source source;
    struct heat_cell *heat; /* NULL unless asked for, and past MAX_HEAT_ROWS */

    /* By frame: the frames, and where the rows of the first of them are. */
    struct interval frames;
    ARRAY(struct row_run) runs;
};

struct groups {
    struct group *items;
    size_t count, capacity;
};

struct selection {
    struct interval frames;
    int api;                 /* an enum api, or -1 for all */
    uint64_t max_frame_rows; /* past this many, neighbouring frames share a row */
    bool wants_heat;
};

struct profile {
    struct captures *captures;
    struct selection selection;
    struct tally total;
    struct groups tables[TABLE_COUNT]; /* in order of first appearance; none is empty */
    struct interval frames;            /* those with predicated commands */
    uint64_t frames_per_row;
    uint64_t first_heat_frame, frames_per_heat_cell, heat_columns;
    uint64_t timed_runs;
};

/* Gives false if a capture is damaged. Free it either way. */
bool profile_build(struct profile *profile, struct captures *captures, struct selection selection);
void profile_free(struct profile *profile);

enum sort_key {
    SORT_SAVED,
    SORT_MISSED,
    SORT_NEEDED,
    SORT_COMMANDS,
    SORT_VERTICES,
    SORT_THREAD_GROUPS,
    SORT_BYTES,
    SORT_NET,
    SORT_NAME,
    SORT_KEYS
};

extern const char *const sort_names[SORT_KEYS];

/* A table's rows, largest first, as an array for the caller to free. */
const struct group **groups_sorted(const struct groups *groups, enum sort_key key);
