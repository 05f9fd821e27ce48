/* One or more captures added up, in one pass over their executions: the figures behind every
 * report. It points into the captures, which must outlive it. */
#pragma once

#include "analyzer/model/hint_curve.h"
#include "analyzer/model/traits.h"

enum table {
    BY_CALLER,
    BY_SITE,
    BY_PREDICATE,
    BY_COMMAND,
    BY_MARKER,
    BY_STACK,  /* for the tree alone */
    BY_SETTER, /* for advice alone: a predicate, and the caller of its SetPredication */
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

/* The processes that run one file, by its name. Only theirs are added frame by frame. */
struct program {
    const char *name;
    struct tally tally;
    uint64_t last_frame; /* with a predicated command, selected or not */

    /* Each summed over its processes: from the first frame with a predicated command to the last,
     * those of them that were timed, and the frames before and after. */
    uint64_t frames, timed_frames, frames_before, frames_after;
    bool is_length_known;    /* for the last: a process says so as it ends */
    bool counts_submissions; /* as frames, since it never presents */
    double frames_gpu_ns;    /* of the timed ones, without warm-up; 0 if that is not known */
    uint64_t unused_queries, frames_with_unused;
    struct estimate unused_query_cost; /* which the tally has too */
};

struct group {
    char *label;
    const struct call *sample;     /* the first of its calls; NULL by frame */
    const struct program *program; /* by predicate and by frame its own; else the sample's */
    struct tally tally;

    /* By caller and by site. With several programs, each one's part of the tally. */
    struct stack place; /* from its frame outwards */
    uint64_t timed_runs;
    ARRAY(struct share {
        const struct program *program;
        struct tally tally;
    }) shares;

    const struct group *predicate; /* by setter */

    /* By predicate. */
    struct traits *traits;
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
    const char *process; /* see captures_select */
};

struct profile {
    struct captures *captures;
    struct selection selection;
    struct tally total;
    struct groups tables[TABLE_COUNT]; /* in order of first appearance; none is empty */
    ARRAY(struct program) programs;    /* some may have no commands */
    struct map predicates_by_key;
    struct hint_curve hint_curve;
    uint64_t frames_per_row;
    uint64_t first_heat_frame, frames_per_heat_cell, heat_columns;
    uint64_t timed_runs;
    bool has_timestamp_cost; /* taken out of every timed command */
};

/* The calls must be loaded, and have their callers. Gives false if a capture is damaged. Free it
 * either way. */
bool profile_build(struct profile *profile, struct captures *captures, struct selection selection);
void profile_free(struct profile *profile);

/* NULL if none of the predicate's commands is selected. */
const struct group *profile_predicate_of(const struct profile *profile, const struct call *call);

/* Whether any command was made through a wrapper, so that callers are not the sites. */
bool profile_has_wrappers(const struct profile *profile);

/* How many programs have commands. */
size_t profile_count_programs(const struct profile *profile);

/* The one that has, or NULL. */
const struct program *profile_only_program(const struct profile *profile);
