#include "analyzer/model/rows.h"

#include <ctype.h>

#include "base/os.h"
#include "base/progress.h"
#include "capture/soundness.h"

bool frames_parse(const char *text, struct interval *frames)
{
    if (!text)
        return true;
    char *end = (char *)text;
    *frames = EVERYTHING;
    if (isdigit((unsigned char)*end))
        frames->first = frames->last = min_u64(strtoull(text, &end, 10), INT64_MAX);
    if (*end == '-')
        frames->last = isdigit((unsigned char)*++end) ? min_u64(strtoull(end, &end, 10), INT64_MAX)
                                                      : INT64_MAX;
    if (!*end && frames->first <= frames->last)
        return true;
    os_complain("--frames cannot be \"%s\": give a frame or a range, as in 7, 7-9 or 7-", text);
    return false;
}

struct scanner {
    const struct capture *capture;
    struct scan scan;
    uint64_t count;
    int64_t last_id;
    bool stopped;
    sqlite3_stmt *audits; /* at the next audited execution; NULL past the last */
};

enum column {
    COLUMN_ID,
    COLUMN_FRAME,
    COLUMN_CALL,
    COLUMN_VERDICT,
    COLUMN_AMOUNT, /* from here on they may be NULL */
    COLUMN_VALUE,
    COLUMN_GPU_NS,
    COLUMN_QUERY_NS,
    COLUMN_WAIT_NS,
    COLUMN_HINT_LEAD,
    COLUMN_COUNT
};

struct values {
    uint64_t of[COLUMN_COUNT];
    bool has[COLUMN_COUNT];
};

/* Gives whether a writer could have stored them. */
static bool read_values(struct values *values, sqlite3_value **columns)
{
    static const uint64_t most[COLUMN_COUNT] = {INT64_MAX,       UINT32_MAX,
                                                INT64_MAX,       UINT8_MAX,
                                                INT64_MAX,       UINT64_MAX,
                                                MAX_DURATION_NS, MAX_DURATION_NS,
                                                MAX_DURATION_NS, (uint64_t)UINT32_MAX << 2 | 3};
    for (enum column column = 0; column < COLUMN_COUNT; column++) {
        int type = sqlite3_value_type(columns[column]);
        values->has[column] = type == SQLITE_INTEGER;
        values->of[column] =
            values->has[column] ? (uint64_t)sqlite3_value_int64(columns[column]) : 0;
        if (values->has[column] ? values->of[column] > most[column]
                                : type != SQLITE_NULL || column < COLUMN_AMOUNT)
            return false;
    }
    return verdict_is_possible((int64_t)values->of[COLUMN_VERDICT]);
}

static const struct call *call_with_id(const struct capture *capture, uint64_t id)
{
    if (id - 1 < capture->calls.count && (uint64_t)capture->calls.items[id - 1].id == id)
        return &capture->calls.items[id - 1];
    uint64_t index = map_get(&capture->call_indices, id);
    return index ? &capture->calls.items[index - 1] : NULL;
}

static void next_audit(struct scanner *scanner)
{
    if (sqlite3_step(scanner->audits) == SQLITE_ROW)
        return;
    sqlite3_finalize(scanner->audits);
    scanner->audits = NULL;
}

/* Their values were checked when the capture was opened. */
static struct audit_record audit_of(struct scanner *scanner, int64_t id)
{
    while (scanner->audits && sqlite3_column_int64(scanner->audits, 0) < id)
        next_audit(scanner);
    return scanner->audits && sqlite3_column_int64(scanner->audits, 0) == id
               ? column_audit(scanner->audits, 1)
               : (struct audit_record){0};
}

/* An aggregate function gets the rows a good deal faster than stepping through them would. */
static void take_row(sqlite3_context *context, int count, sqlite3_value **columns)
{
    struct scanner *scanner = sqlite3_user_data(context);
    struct values values;
    if (!read_values(&values, columns) || (int64_t)values.of[COLUMN_ID] <= scanner->last_id) {
        sqlite3_result_error(context, "a command has an impossible value", -1);
        return;
    }
    uint64_t lead = values.of[COLUMN_HINT_LEAD];
    struct row row = {
        .id = scanner->last_id = (int64_t)values.of[COLUMN_ID],
        .frame = values.of[COLUMN_FRAME],
        .call = call_with_id(scanner->capture, values.of[COLUMN_CALL]),
        .verdict = (unsigned)values.of[COLUMN_VERDICT],
        .amount = values.has[COLUMN_AMOUNT] ? values.of[COLUMN_AMOUNT] : AMOUNT_UNKNOWN,
        .has_value = values.has[COLUMN_VALUE],
        .timed = values.has[COLUMN_GPU_NS],
        .value = values.of[COLUMN_VALUE],
        .gpu_ns = values.of[COLUMN_GPU_NS],
        .query_ns = values.of[COLUMN_QUERY_NS],
        .wait_ns = values.of[COLUMN_WAIT_NS],
        .lead = {(enum hint_boundary)(lead & 3), (uint32_t)(lead >> 2)},
        .audit = audit_of(scanner, (int64_t)values.of[COLUMN_ID]),
    };
    if (row.frame < scanner->scan.frames.first || row.frame > scanner->scan.frames.last ||
        (row.call && !row.call->process))
        return;
    if (++scanner->count % (1 << 16) == 0 && !scanner->scan.is_quiet)
        progress_show("reading the capture", scanner->count, "commands");
    scanner->stopped = row.call && !scanner->scan.visit(scanner->scan.context, &row);
    if (!row.call || scanner->stopped)
        sqlite3_result_error(context, "a command belongs to no call", -1);
}

static void end_rows(sqlite3_context *context)
{
}

bool rows_scan(struct capture *capture, struct scan scan)
{
    struct scanner scanner = {capture, scan, .last_id = -1};
    sqlite3_create_function(capture->db, "take_row", -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, &scanner,
                            NULL, take_row, end_rows);
    /* After that, since a function cannot be replaced while a statement runs. */
    scanner.audits = database_query(capture->db,
                                    "SELECT execution, " AUDIT_COLUMNS " FROM audit"
                                    " WHERE execution >= ? ORDER BY execution",
                                    "i", (int64_t)scan.ids.first);
    next_audit(&scanner);
    sqlite3_stmt *query = database_query(
        capture->db,
        "SELECT take_row(id, frame, call, verdict, amount, value, gpu_ns, query_ns, wait_ns,"
        " hint_lead) FROM execution NOT INDEXED WHERE id BETWEEN ? AND ?",
        "ii", (int64_t)scan.ids.first, (int64_t)scan.ids.last);
    int status = sqlite3_step(query);
    progress_show(NULL, 0, NULL);
    bool whole = capture_end_query(capture, query,
                                   status == SQLITE_ROW || scanner.stopped ? SQLITE_DONE : status);
    sqlite3_finalize(scanner.audits);
    return whole;
}

static bool pass_over(void *context, const struct row *row)
{
    return true;
}

bool rows_verify(struct capture *capture)
{
    return rows_scan(capture, (struct scan){EVERYTHING, EVERYTHING, pass_over});
}
