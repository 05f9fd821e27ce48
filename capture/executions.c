#include "capture/executions.h"

#include "base/text.h"

static void prepare(struct execution_insert *insert, sqlite3 *db, size_t count)
{
    struct text sql = {0};
    /* OR FAIL spares SQLite a journal for each statement; the caller rolls back. */
    text_add(&sql, "INSERT OR FAIL INTO execution VALUES");
    for (size_t i = 0; i < count; i++) {
        text_add_format(&sql, "%s (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)", i ? "," : "");
        memset(insert->bound[i].is_null, true, sizeof(insert->bound[i].is_null));
    }
    insert->statement = database_query(db, sql.items, "");
    free(sql.items);
}

/* A binding lasts, and most are the same as in the batch before. */
static void bind_changes(struct execution_insert *insert, size_t index,
                         const struct execution_row *row)
{
    const struct execution_row *bound = &insert->bound[index];
    for (int column = 0; column < EXECUTION_COLUMNS; column++) {
        int parameter = (int)index * EXECUTION_COLUMNS + column + 1;
        if (row->is_null[column] && !bound->is_null[column])
            sqlite3_bind_null(insert->statement, parameter);
        else if (!row->is_null[column] &&
                 (bound->is_null[column] || bound->values[column] != row->values[column]))
            sqlite3_bind_int64(insert->statement, parameter, (int64_t)row->values[column]);
    }
    insert->bound[index] = *row;
}

static bool insert_rows(struct execution_insert *insert, sqlite3 *db,
                        const struct execution_row *rows, size_t count)
{
    if (!insert->statement)
        prepare(insert, db, count);
    for (size_t i = 0; i < count && insert->statement; i++)
        bind_changes(insert, i, &rows[i]);
    bool done = sqlite3_step(insert->statement) == SQLITE_DONE;
    sqlite3_reset(insert->statement);
    return done;
}

bool executions_add(struct executions *batch, sqlite3 *db, const struct execution_row *row)
{
    batch->rows[batch->count++] = *row;
    if (batch->count < EXECUTIONS_PER_BATCH)
        return true;
    batch->count = 0;
    return insert_rows(&batch->whole, db, batch->rows, EXECUTIONS_PER_BATCH);
}

bool executions_flush(struct executions *batch, sqlite3 *db)
{
    bool done = true;
    for (size_t i = 0; i < batch->count && done; i++)
        done = insert_rows(&batch->single, db, &batch->rows[i], 1);
    batch->count = 0;
    return done;
}

void executions_free(struct executions *batch)
{
    sqlite3_finalize(batch->whole.statement);
    sqlite3_finalize(batch->single.statement);
}
