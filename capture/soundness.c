#include "capture/soundness.h"

#include <inttypes.h>

#include "base/text.h"
#include "capture/options.h"
#include "capture/record.h"

static const char *const state_names[] = {"running", "complete", "cut-short", "damaged"};

/* A column holds NULL, or else one of `names`, or else a whole number within the bounds. */
struct range {
    const char *column;
    int64_t least, most;
    const char *const *names;
    size_t count;
};

#define ONE_OF(column, names) \
    { \
        column, 0, 0, names, COUNT_OF(names) \
    }

// clang-format off
static const struct table_ranges {
    const char *name;
    struct range ranges[16];
} tables[] = {
    {"process", {{"id", 1, INT32_MAX}, {"lost_records", 0, INT64_MAX}, {"presented", 0, 1},
                 {"last_frame", 0, UINT32_MAX}, {"frames", 0, UINT32_MAX}, {"pid", 0, UINT32_MAX},
                 {"timing", 0, UINT8_MAX}, {"hint_distance", 0, UINT32_MAX},
                 ONE_OF("state", state_names), ONE_OF("predication", predication_names),
                 ONE_OF("hints", hints_names), ONE_OF("audit", audit_names),
                 {"audit_rate", 1, MILLION}, {"audit_seed", 0, UINT32_MAX}}},
    {"device", {{"process", 1, INT32_MAX}, {"software", 0, 1}, ONE_OF("api", api_names)}},
    {"module"},
    {"stack", {{"site", 0, INT64_MAX}, {"depth", 0, INT32_MAX}, {"line", 0, INT32_MAX}}},
    {"object"},
    {"marker"},
    {"call", {{"hint", 0, 1}, {"skip_if_nonzero", 0, 1}, {"half_written", 0, 1},
              {"site", 0, INT64_MAX}, {"set_site", 0, INT64_MAX}, {"query_site", 0, INT64_MAX},
              {"byte_offset", INT64_MIN, INT64_MAX},
              ONE_OF("api", api_names), ONE_OF("unit", unit_names)}},
    {"message", {{"count", 1, INT64_MAX}, {"denied", 0, INT64_MAX}, {"site", 0, INT64_MAX},
                 {"message_id", 0, UINT32_MAX}, {"first_frame", 0, UINT32_MAX},
                 ONE_OF("api", api_names), ONE_OF("severity", severity_names)}},
    {"habit", {{"times", 0, INT64_MAX}, {"calls", 0, INT64_MAX}, {"cpu_ns", 0, INT64_MAX}}},
    {"frame_time", {{"frame", 0, UINT32_MAX}, {"gpu_ns", 0, MAX_DURATION_NS},
                    {"timestamp_ns", 0, UINT32_MAX}, {"unused_queries", 0, UINT32_MAX},
                    {"unused_query_ns", 0, MAX_DURATION_NS}}},
    {"unfinished"},
    {"audit", {{"flags", 0, UINT8_MAX}, {"samples", 0, INT64_MAX}, {"gpu_ns", 0, UINT32_MAX},
               {"query_ns", 0, UINT32_MAX}}},
    {"unpredicated_draw", {{"frame", 0, UINT32_MAX}, {"site", 0, INT64_MAX},
                           {"amount", 0, INT64_MAX}, {"flags", 0, UINT8_MAX},
                           {"samples", 0, INT64_MAX}, {"gpu_ns", 0, UINT32_MAX},
                           {"query_ns", 0, UINT32_MAX}, ONE_OF("api", api_names)}},
};
// clang-format on

/* The text in the first row; NULL if there is no row. An error gives its message. */
static char *first_text(sqlite3 *db, sqlite3_stmt *query)
{
    int status = sqlite3_step(query);
    char *text = status == SQLITE_ROW    ? database_string(query, 0)
                 : status == SQLITE_DONE ? NULL
                                         : mem_string(sqlite3_errmsg(db));
    sqlite3_finalize(query);
    return text;
}

/* A capture of an older version has fewer tables. */
static char *check_pages(sqlite3 *db, const char *table)
{
    return first_text(
        db, database_query(
                db,
                "SELECT 'a page of the table ' || name || ' is broken' FROM main.sqlite_schema,"
                " pragma_integrity_check(name, 'main') WHERE type = 'table' AND name = ? AND"
                " integrity_check != 'ok'",
                "s", table));
}

static void add_case(struct text *sql, const struct range *range)
{
    text_add_format(sql, " WHEN %s NOT ", range->column);
    for (size_t i = 0; i < range->count; i++)
        text_add_format(sql, "%s'%s'%s", i ? ", " : "IN (", range->names[i],
                        i + 1 < range->count ? "" : ")");
    if (!range->names)
        text_add_format(sql, "BETWEEN %" PRId64 " AND %" PRId64 " OR typeof(%s) = 'real'",
                        range->least, range->most, range->column);
    text_add_format(sql, " THEN '%s is ' || substr(quote(%s), 1, 40)", range->column,
                    range->column);
}

static char *check_values(sqlite3 *db, const struct table_ranges *table)
{
    if (!table->ranges[0].column)
        return NULL;
    struct text sql = {0};
    text_add_format(&sql, "SELECT 'an impossible value: %s.' || CASE", table->name);
    for (const struct range *range = table->ranges; range->column; range++)
        add_case(&sql, range);
    text_add_format(&sql, " END AS fault FROM %s WHERE fault NOT NULL", table->name);
    char *fault = first_text(db, database_query(db, sql.items, ""));
    free(sql.items);
    return fault;
}

char *soundness_check(sqlite3 *db)
{
    char *fault = NULL;
    for (size_t i = 0; i < COUNT_OF(tables) && !fault; i++)
        if (!(fault = check_pages(db, tables[i].name)))
            fault = check_values(db, &tables[i]);
    return fault;
}
