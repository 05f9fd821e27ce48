#include "capture/versions.h"

#include "base/text.h"

extern const char embedded_schema_sql[], embedded_schema_2_sql[], embedded_schema_3_sql[],
    embedded_schema_4_sql[], embedded_views_sql[];

/* Each leads from the version that is its index to the next. */
static const char *const steps[CAPTURE_VERSION] = {embedded_schema_sql, embedded_schema_2_sql,
                                                   embedded_schema_3_sql, embedded_schema_4_sql};

static bool run(sqlite3 *db, struct text *sql)
{
    bool done = sqlite3_exec(db, sql->items, NULL, NULL, NULL) == SQLITE_OK;
    free(sql->items);
    return done;
}

static bool take_steps(sqlite3 *db, int from, int to)
{
    struct text sql = {0};
    text_add_format(&sql, "BEGIN; PRAGMA application_id = %d; PRAGMA user_version = %d;",
                    CAPTURE_APPLICATION_ID, to);
    for (int version = from; version < to && version < CAPTURE_VERSION; version++)
        text_add(&sql, steps[version]);
    text_add_format(&sql, "%s COMMIT", to == CAPTURE_VERSION ? embedded_views_sql : "");
    return run(db, &sql);
}

sqlite3 *version_model(int version)
{
    static sqlite3 *models[CAPTURE_VERSION + 1];
    if (!models[version]) {
        sqlite3_open(":memory:", &models[version]);
        take_steps(models[version], 0, version);
    }
    return models[version];
}

static sqlite3_stmt *tables_of(int version)
{
    return database_query(version_model(version),
                          "SELECT name, sql FROM sqlite_schema WHERE type = 'table'", "");
}

bool version_matches(sqlite3 *db, int version)
{
    sqlite3_stmt *ours = tables_of(version);
    sqlite3_stmt *theirs = database_query(
        db, "SELECT 1 FROM sqlite_schema WHERE type = 'table' AND name = ? AND sql = ?", "");
    bool same = theirs;
    while (same && sqlite3_step(ours) == SQLITE_ROW) {
        sqlite3_bind_value(theirs, 1, sqlite3_column_value(ours, 0));
        sqlite3_bind_value(theirs, 2, sqlite3_column_value(ours, 1));
        same = sqlite3_step(theirs) == SQLITE_ROW;
        sqlite3_reset(theirs);
    }
    sqlite3_finalize(ours);
    sqlite3_finalize(theirs);
    return same;
}

bool version_migrate(sqlite3 *db, int version)
{
    return version == CAPTURE_VERSION || take_steps(db, version, CAPTURE_VERSION);
}

/* Adds a NULL for each column of a table past the first `skipped`. Gives how many it has. */
static int add_columns(struct text *sql, const char *table, int version, int skipped)
{
    sqlite3_stmt *columns =
        database_query(version_model(version), "SELECT name FROM pragma_table_info(?)", "s", table);
    int count = 0;
    while (sqlite3_step(columns) == SQLITE_ROW)
        if (count++ >= skipped)
            text_add_format(sql, ", NULL AS %s", (const char *)sqlite3_column_text(columns, 0));
    sqlite3_finalize(columns);
    return count;
}

/* A temporary view hides the table of its name, and runs though the file's own views do not. */
static bool adapt_table(sqlite3 *db, const char *table, int version)
{
    struct text added = {0}, sql = {0};
    int had = add_columns(&added, table, version, INT32_MAX);
    if (add_columns(&added, table, CAPTURE_VERSION, had) == had)
        return true;
    if (had)
        text_add_format(&sql, "CREATE TEMP VIEW %s AS SELECT *%s FROM main.%s", table, added.items,
                        table);
    else
        text_add_format(&sql, "CREATE TEMP VIEW %s AS SELECT 0%s LIMIT 0", table, added.items);
    free(added.items);
    return run(db, &sql);
}

bool version_adapt(sqlite3 *db, int version)
{
    if (version == CAPTURE_VERSION)
        return true;
    sqlite3_stmt *tables = tables_of(CAPTURE_VERSION);
    bool adapted = sqlite3_exec(db, "PRAGMA temp_store = MEMORY", NULL, NULL, NULL) == SQLITE_OK;
    while (adapted && sqlite3_step(tables) == SQLITE_ROW)
        adapted = adapt_table(db, (const char *)sqlite3_column_text(tables, 0), version);
    sqlite3_finalize(tables);
    return adapted;
}
