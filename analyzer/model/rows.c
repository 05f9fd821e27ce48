#include "analyzer/model/rows.h"

#include <ctype.h>

#include "base/os.h"
#include "base/progress.h"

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
    bool stopped;
};

static uint64_t number_or(sqlite3_value *value, uint64_t otherwise)
{
    return sqlite3_value_type(value) == SQLITE_NULL ? otherwise
                                                    : (uint64_t)sqlite3_value_int64(value);
}

static const struct call *call_with_id(const struct capture *capture, uint64_t id)
{
    if (id - 1 < capture->calls.count && (uint64_t)capture->calls.items[id - 1].id == id)
        return &capture->calls.items[id - 1];
    uint64_t index = map_get(&capture->call_indices, id);
    return index ? &capture->calls.items[index - 1] : NULL;
}

/* An aggregate function gets the rows a good deal faster than stepping through them would. */
static void take_row(sqlite3_context *context, int count, sqlite3_value **columns)
{
    struct scanner *scanner = sqlite3_user_data(context);
    uint64_t lead = (uint64_t)sqlite3_value_int64(columns[9]);
    struct row row = {
        .id = sqlite3_value_int64(columns[0]),
        .frame = (uint32_t)sqlite3_value_int64(columns[1]),
        .call = call_with_id(scanner->capture, (uint64_t)sqlite3_value_int64(columns[2])),
        .verdict = (uint8_t)sqlite3_value_int(columns[3]),
        .amount = number_or(columns[4], AMOUNT_UNKNOWN),
        .has_value = sqlite3_value_type(columns[5]) != SQLITE_NULL,
        .timed = sqlite3_value_type(columns[6]) != SQLITE_NULL,
        .value = (uint64_t)sqlite3_value_int64(columns[5]),
        .gpu_ns = (uint64_t)sqlite3_value_int64(columns[6]),
        .query_ns = (uint64_t)sqlite3_value_int64(columns[7]),
        .wait_ns = (uint64_t)sqlite3_value_int64(columns[8]),
        .lead = {(enum hint_boundary)(lead & 3), (uint32_t)(lead >> 2)},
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
    struct scanner scanner = {capture, scan};
    sqlite3_create_function(capture->db, "take_row", -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, &scanner,
                            NULL, take_row, end_rows);
    sqlite3_stmt *query = database_query(
        capture->db,
        "SELECT take_row(id, frame, call, verdict, amount, value, gpu_ns, query_ns, wait_ns,"
        " hint_lead) FROM execution NOT INDEXED WHERE id BETWEEN ? AND ?",
        "ii", (int64_t)scan.ids.first, (int64_t)scan.ids.last);
    int status = sqlite3_step(query);
    progress_show(NULL, 0, NULL);
    return capture_end_query(capture, query,
                             status == SQLITE_ROW || scanner.stopped ? SQLITE_DONE : status);
}
