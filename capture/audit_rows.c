#include "capture/audit_rows.h"

#include "base/memory.h"

/* The measures are the last four columns of both tables. */
static bool insert(sqlite3_stmt *statement, const int64_t *first, int count,
                   const struct audit_record *audit)
{
    const int64_t last[] = {audit->flags, (int64_t)min_u64(audit->samples, INT64_MAX),
                            audit->gpu_ns, audit->query_ns};
    for (int i = 0; i < count + (int)COUNT_OF(last); i++)
        sqlite3_bind_int64(statement, i + 1, i < count ? first[i] : last[i - count]);
    bool done = sqlite3_step(statement) == SQLITE_DONE;
    sqlite3_reset(statement);
    return done;
}

bool audit_rows_add(struct audit_rows *rows, sqlite3 *db, int64_t execution,
                    const struct audit_record *audit)
{
    if (!(audit->flags & AUDIT_IS_MEASURED))
        return true;
    if (!rows->of_execution)
        rows->of_execution = database_query(db, "REPLACE INTO audit VALUES (?, ?, ?, ?, ?)", "");
    return insert(rows->of_execution, &execution, 1, audit);
}

bool audit_rows_add_draw(struct audit_rows *rows, sqlite3 *db, const struct draw_place *place,
                         const struct audited_command *draw)
{
    if (!(draw->audit.flags & AUDIT_IS_MEASURED))
        return true;
    if (!rows->of_draw)
        rows->of_draw = database_query(
            db,
            "INSERT INTO unpredicated_draw VALUES (NULL, ?1, ?10, ?2, ?11, nullif(?3, 0),"
            " nullif(?4, 0), iif(?5 < 0, NULL, ?5), ?6, ?7, ?8, ?9)",
            "");
    const int64_t numbers[] = {place->process, place->frame, place->site, place->marker,
                               (int64_t)draw->command.amount};
    sqlite3_bind_text(rows->of_draw, 10, api_names[place->api], -1, SQLITE_STATIC);
    sqlite3_bind_text(rows->of_draw, 11, command_table[draw->command.command].name, -1,
                      SQLITE_STATIC);
    return insert(rows->of_draw, numbers, COUNT_OF(numbers), &draw->audit);
}

void audit_rows_free(struct audit_rows *rows)
{
    sqlite3_finalize(rows->of_execution);
    sqlite3_finalize(rows->of_draw);
}
