/* The executions of a capture, one by one and in order. */
#pragma once

#include "analyzer/model/capture.h"

struct row {
    int64_t id;
    uint64_t frame;
    const struct call *call;
    unsigned verdict;
    uint64_t amount; /* or AMOUNT_UNKNOWN */
    bool has_value, timed;
    uint64_t value, gpu_ns, query_ns, wait_ns;
    struct hint_lead lead;
    struct audit_record audit; /* all zeroes unless it was audited */
};

/* What times are set against. A command whose work is not known counts as one unit. */
static inline double row_work(const struct row *row)
{
    return row->amount == AMOUNT_UNKNOWN ? 1 : (double)row->amount;
}

static inline bool row_is_audited(const struct row *row)
{
    return row->audit.flags & AUDIT_IS_MEASURED;
}

/* Mesh shaders are counted in thread groups, like dispatches. */
static inline bool row_is_draw(const struct row *row)
{
    return row->call->unit == UNIT_VERTICES || row->call->command == COMMAND_DispatchMesh ||
           row_is_audited(row);
}

static inline bool row_is_forced(const struct row *row)
{
    return row_is_audited(row) && row->audit.flags & AUDIT_IS_FORCED;
}

/* Both ends count. */
struct interval {
    uint64_t first, last;
};

#define EVERYTHING ((struct interval){0, INT64_MAX})

/* Reads "7", "7-9", "7-" or "-9". NULL leaves `frames` alone. If it is wrong, says so. */
bool frames_parse(const char *text, struct interval *frames);

struct scan {
    struct interval frames, ids;
    bool (*visit)(void *context, const struct row *row); /* false stops the scan */
    void *context;
    bool is_quiet; /* shows no progress */
};

/* Leaves out processes that are not selected. The capture's calls must be loaded. Gives false if it
 * is damaged. */
bool rows_scan(struct capture *capture, struct scan scan);

/* Reads them all, only to find damage. */
bool rows_verify(struct capture *capture);
