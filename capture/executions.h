/* Inserts rows of the execution table in batches. Nearly all of the writer's time goes here, and
 * SQLite spends more on starting a statement than on a row. All zeroes is an empty batch. */
#pragma once

#include <stddef.h>

#include "capture/database.h"

enum execution_column {
    EXECUTION_FRAME,
    EXECUTION_CALL,
    EXECUTION_VERDICT,
    EXECUTION_AMOUNT,
    EXECUTION_VALUE,
    EXECUTION_GPU_NS,
    EXECUTION_QUERY_NS,
    EXECUTION_WAIT_NS,
    EXECUTION_HINT_LEAD,
    EXECUTION_COLUMNS
};

enum {
    EXECUTIONS_PER_BATCH = 64
};

struct execution_row {
    uint64_t values[EXECUTION_COLUMNS];
    bool is_null[EXECUTION_COLUMNS];
};

struct executions {
    struct execution_row rows[EXECUTIONS_PER_BATCH];
    size_t count;
    struct execution_insert {
        sqlite3_stmt *statement;
        struct execution_row bound[EXECUTIONS_PER_BATCH];
    } whole, single;
};

/* These give false on a database error. */
bool executions_add(struct executions *batch, sqlite3 *db, const struct execution_row *row);
bool executions_flush(struct executions *batch, sqlite3 *db);

void executions_free(struct executions *batch);
