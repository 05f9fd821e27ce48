/* Opens capture files. A capture may come from anyone, so only tables that are exactly ours are
 * accepted, and its views and triggers never run. Functions that fail say why on stderr. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    CAPTURE_APPLICATION_ID = 0x50534350, /* "PSCP" */
    CAPTURE_VERSION = 4,
};

enum file_kind {
    FILE_EMPTY,
    FILE_CAPTURE,
    FILE_FOREIGN
};

/* Judges an open file by its header alone. */
enum file_kind database_file_kind(int file);

/* Whether this process may write a file as large as an empty capture. If not, sets errno. */
bool database_fits_size_limit(void);

/* Makes an open file an empty capture. Gives 0 or an errno. */
int database_reset_file(int file, const char *path);

/* The connection is in a transaction, so all its queries see one moment of a growing capture. One
 * of an older version looks like a current one, and its file stays as it is. */
sqlite3 *database_open_to_read(const char *path);

/* Migrates one of an older version. `is_run` marks it as unfinished. */
sqlite3 *database_open_to_write(const char *path, bool is_run);

/* Folds the write-ahead log in, so that the capture is one file that opens read-only. */
void database_close_written(sqlite3 *db, bool is_finished);

/* Whether its writer is at work, or never came to its end. */
bool database_is_unfinished(sqlite3 *db);

/* A file that SQLite keeps beside the capture, for the caller to free. */
char *database_sidecar(const char *path, const char *suffix);

/* Prepares `sql` and binds a value for each letter of `types`: i for int64_t, n for int64_t with 0
 * as NULL, s for a string or NULL. Gives NULL on failure, which sqlite3_step takes as an error. */
sqlite3_stmt *database_query(sqlite3 *db, const char *sql, const char *types, ...);

/* Runs a statement from database_query to its end, and frees it. */
bool database_finish(sqlite3_stmt *statement);

/* A column as valid UTF-8 for the caller to free; NULL for SQL's NULL. */
char *database_string(sqlite3_stmt *statement, int column);
