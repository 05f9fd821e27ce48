/* Turns one process's records into rows. The bytes are not trusted. The caller owns the
 * transaction. */
#pragma once

#include "capture/audit_rows.h"
#include "capture/executions.h"
#include "capture/symbols.h"

struct ingest {
    sqlite3 *db;
    struct symbols *symbols;
    int64_t process;
    bool presented;
    uint32_t last_frame;
    bool prints_messages;
    bool was_awaited; /* set by a message that the program waits to see printed */
    struct map calls; /* a hash of a call row's columns, to its id */
    struct executions executions;
    struct audit_rows audit_rows;
};

enum ingest_status {
    INGEST_OK,
    INGEST_MALFORMED,
    INGEST_DATABASE_ERROR
};

/* Reads the records in data[*position, end), and leaves `position` after the last good one. */
enum ingest_status ingest_records(struct ingest *ingest, const char *data, size_t *position,
                                  size_t end);
void ingest_free(struct ingest *ingest);
