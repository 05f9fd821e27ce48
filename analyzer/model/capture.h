/* An open capture, with its small tables in memory. Every string in it is valid UTF-8, but is the
 * program's own text. Functions that fail say why on stderr. */
#pragma once

#include "analyzer/model/places.h"
#include "base/map.h"
#include "capture/database.h"
#include "capture/options.h"
#include "capture/record.h"

/* `driver` is NULL if it is not known. */
struct device {
    enum api api;
    char *runtime, *driver;
    bool is_software;
};

struct process {
    int64_t id;
    char *program, *state, *predication, *hints;
    uint64_t pid, lost_records, last_frame;
    uint64_t frames;       /* that it finished; 0 if that is not known */
    int64_t hint_distance; /* or -1 if its capture has no distances */
    bool timing, presented;
    enum audit audit;
    uint32_t audit_rate, audit_seed;
    bool lacks_journal;           /* it never ended, and nothing more is to come */
    ARRAY(struct device) devices; /* no two alike */
    unsigned apis;                /* a bit for each that it made a device with */
};

/* What the executions of one command, at one site and under one predicate, have in common. */
struct call {
    int64_t id, object;
    const struct process *process; /* NULL if that is not selected */
    enum api api;
    enum command command;
    enum unit unit;
    const struct stack *site, *set_site, *query_site; /* never NULL, but may be empty */
    const char *predicate, *marker;                   /* the marker may be NULL */
    uint32_t caller_depth, set_caller_depth;          /* see wrappers.h */
    uint64_t offset;
    bool hint, skip_if_nonzero, is_half_written;
    enum source source;
};

struct capture {
    const char *path;
    sqlite3 *db;
    ARRAY(struct process) processes; /* those that are selected */
    bool is_filtered;
    struct map process_indices; /* 1 + index, by id */
    ARRAY(struct call) calls;   /* after capture_load_calls */
    struct map call_indices;    /* 1 + index, by id */
    ARRAY(struct stack) stacks;
    struct map stack_indices;    /* 1 + index, by site */
    ARRAY(char *) missing_lines; /* for each module that lacks them, why */
    struct map names;
};

struct captures {
    struct capture *items;
    size_t count, capacity;
};

/* Finishes each capture first, if its writer was killed. Refuses damage anywhere but in the
 * executions. On failure none stays open. */
bool captures_open(struct captures *captures, char *const *paths, int count);
void captures_close(struct captures *captures);

/* Before anything else is read: keeps the processes whose program, pid or number in the capture
 * matches a glob. NULL keeps all. Fails if none does. */
bool captures_select(struct captures *captures, const char *pattern);

/* NULL for one that is not selected. */
const struct process *capture_process(const struct capture *capture, int64_t id);
bool capture_selects_site(const struct capture *capture, int64_t site);

bool capture_load_calls(struct capture *capture);
const struct stack *capture_stack(const struct capture *capture, int64_t site);

/* Frees a statement that has been stepped until it gave `status`. Gives whether it ran to its end.
 */
bool capture_end_query(const struct capture *capture, sqlite3_stmt *statement, int status);
void capture_complain_damaged(const struct capture *capture, const char *why);

/* The index of a column's text among `names`, or -1. */
int column_choice(sqlite3_stmt *statement, int column, const char *const *names, size_t count);

/* Reads these columns, from `first` on. */
#define AUDIT_COLUMNS "flags, samples, gpu_ns, query_ns"
struct audit_record column_audit(sqlite3_stmt *statement, int first);

bool capture_saw_device(const struct capture *capture);
bool process_is_on_gpu(const struct process *process); /* as far as is known */
bool process_uses_distance(const struct process *process);

/* A sentence on what is missing of a process, for the caller to free; NULL if nothing is. */
char *process_shortfall(const struct process *process);

/* For outputs that have no place to say so themselves. */
void capture_warn_if_incomplete(const struct capture *capture);

/* The stacks of the command and of its SetPredication, without the wrappers. */
struct stack call_caller(const struct call *call);
struct stack call_set_caller(const struct call *call);

/* The predicate's name, with "+OFFSET" for a Direct3D 12 one past its buffer's start. */
char *call_predicate_label(const struct call *call);
