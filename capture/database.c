#include "capture/database.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/elf/files.h"
#include "base/os.h"
#include "capture/record.h"
#include "capture/versions.h"

enum {
    BUSY_TIMEOUT_MS = 5000,
    MAX_VALUE_SIZE = 1 << 20
};

enum file_kind database_file_kind(int file)
{
    enum {
        APPLICATION_ID_AT = 68
    };
    unsigned char header[100];
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return FILE_FOREIGN;
    if (status.st_size == 0)
        return FILE_EMPTY;
    uint32_t id = __builtin_bswap32(CAPTURE_APPLICATION_ID);
    bool ours = pread(file, header, sizeof(header), 0) == sizeof(header) &&
                memcmp(header, "SQLite format 3", 16) == 0 &&
                memcmp(header + APPLICATION_ID_AT, &id, sizeof(id)) == 0;
    return ours ? FILE_CAPTURE : FILE_FOREIGN;
}

char *database_sidecar(const char *path, const char *suffix)
{
    char *real = path_past_links(path), *sidecar = text_format("%s%s", real, suffix);
    free(real);
    return sidecar;
}

static void remove_sidecars(const char *path)
{
    static const char *const suffixes[] = {"-wal", "-shm", "-journal"};
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        char *sidecar = database_sidecar(path, suffixes[i]);
        unlink(sidecar);
        free(sidecar);
    }
}

bool database_fits_size_limit(void)
{
    struct rlimit limit;
    sqlite3_int64 size = 0;
    if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return true;
    sqlite3_serialize(version_model(CAPTURE_VERSION), "main", &size, SQLITE_SERIALIZE_NOCOPY);
    errno = EFBIG;
    return limit.rlim_cur >= (rlim_t)size;
}

int database_reset_file(int file, const char *path)
{
    sqlite3_int64 size = 0;
    void *image = sqlite3_serialize(version_model(CAPTURE_VERSION), "main", &size, 0);
    remove_sidecars(path);

    /* One write and then the cut: a kill at any moment leaves a capture or an empty file. */
    errno = ENOSPC;
    int error =
        pwrite(file, image, (size_t)size, 0) == size && ftruncate(file, size) == 0 ? 0 : errno;
    sqlite3_free(image);
    return error && ftruncate(file, 0) != 0 ? errno : error;
}

sqlite3_stmt *database_query(sqlite3 *db, const char *sql, const char *types, ...)
{
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(db, sql, -1, &statement, NULL) != SQLITE_OK)
        return NULL;
    va_list values;
    va_start(values, types);
    for (int i = 0; types[i]; i++) {
        if (types[i] == 's') {
            sqlite3_bind_text(statement, i + 1, va_arg(values, const char *), -1, SQLITE_TRANSIENT);
        } else {
            int64_t number = va_arg(values, int64_t);
            if (number || types[i] == 'i')
                sqlite3_bind_int64(statement, i + 1, number);
        }
    }
    va_end(values);
    return statement;
}

bool database_finish(sqlite3_stmt *statement)
{
    int status;
    while ((status = sqlite3_step(statement)) == SQLITE_ROW)
        continue;
    sqlite3_finalize(statement);
    return status == SQLITE_DONE;
}

char *database_string(sqlite3_stmt *statement, int column)
{
    const unsigned char *value = sqlite3_column_text(statement, column);
    return value ? text_from_units(value, 1, (size_t)4 * MAX_NAME_UNITS) : NULL;
}

/* Gives 0 after saying why it is of no use. */
static int checked_version(sqlite3 *db, const char *path)
{
    sqlite3_stmt *query = database_query(db, "SELECT user_version FROM pragma_user_version", "");
    bool readable = sqlite3_step(query) == SQLITE_ROW;
    int version = readable ? sqlite3_column_int(query, 0) : 0;
    if (!readable) {
        int code = sqlite3_errcode(db);
        os_complain(code == SQLITE_CORRUPT || code == SQLITE_NOTADB
                        ? "%s is damaged or cut short: %s"
                        : "cannot open %s: %s",
                    path, sqlite3_errmsg(db));
    }
    sqlite3_finalize(query);
    if (!readable)
        return 0;
    if (version > CAPTURE_VERSION) {
        os_complain("%s has format version %d, and this predscope reads up to %d: use a newer one",
                    path, version, CAPTURE_VERSION);
        return 0;
    }
    if (version < 1 || !version_matches(db, version)) {
        os_complain("%s is damaged: its tables are not those of a capture", path);
        return 0;
    }
    return version;
}

static sqlite3 *open_guarded(const char *path, int flags)
{
    sqlite3 *db;
    /* A plain name such as ":memory:" or "file:x" would mean something else to SQLite. */
    char *plain = text_format("%s%s", *path == '/' ? "" : "./", path);
    sqlite3_open_v2(plain, &db, flags | SQLITE_OPEN_NOMUTEX, NULL);
    free(plain);
    sqlite3_db_config(db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_limit(db, SQLITE_LIMIT_LENGTH, MAX_VALUE_SIZE);
    sqlite3_busy_timeout(db, BUSY_TIMEOUT_MS);
    int version = checked_version(db, path);
    if (version && (flags == SQLITE_OPEN_READONLY ? version_adapt : version_migrate)(db, version))
        return db;
    if (version)
        os_complain("cannot bring %s up from format version %d: %s", path, version,
                    sqlite3_errmsg(db));
    sqlite3_close(db);
    return NULL;
}

/* SQLite pads a cut last page with zeroes and carries on, so the size is checked here. */
static bool is_whole(int file)
{
    enum {
        PAGE_SIZE_AT = 16
    };
    unsigned char size[2] = {0};
    struct stat status;
    return fstat(file, &status) == 0 && pread(file, size, 2, PAGE_SIZE_AT) == 2 &&
           (size[0] == 0 || status.st_size % (size[0] << 8) == 0);
}

sqlite3 *database_open_to_read(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) {
        os_complain("cannot open %s: %s", path, strerror(errno));
        return NULL;
    }
    enum file_kind kind = database_file_kind(file);
    bool whole = is_whole(file);
    close(file);
    if (kind != FILE_CAPTURE || !whole) {
        os_complain("%s %s", path,
                    kind == FILE_CAPTURE ? "is damaged or cut short: it ends inside a page"
                    : kind == FILE_EMPTY ? "is empty, not a predscope capture"
                                         : "is not a predscope capture");
        return NULL;
    }
    sqlite3 *db = open_guarded(path, SQLITE_OPEN_READONLY);
    if (db)
        sqlite3_exec(db, "PRAGMA cell_size_check = ON; BEGIN", NULL, NULL, NULL);
    return db;
}

sqlite3 *database_open_to_write(const char *path, bool is_run)
{
    sqlite3 *db = open_guarded(path, SQLITE_OPEN_READWRITE);
    if (!db)
        return NULL;
    /* Without syncs a kill still loses nothing; only a power cut could. */
    sqlite3_exec(db, "PRAGMA synchronous = OFF", NULL, NULL, NULL);
    if (is_run)
        database_finish(
            database_query(db, "INSERT INTO unfinished VALUES (?)", "i", (int64_t)os_process_id()));
    /* The log lets `report` read while we write. */
    sqlite3_exec(db, "PRAGMA journal_mode = WAL", NULL, NULL, NULL);
    return db;
}

void database_close_written(sqlite3 *db, bool is_finished)
{
    if (is_finished)
        sqlite3_exec(db, "DELETE FROM unfinished", NULL, NULL, NULL);
    /* This fails while a reader has the capture open; the next one to open it tries again. */
    sqlite3_exec(db, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
    sqlite3_close(db);
}

/* Before version 3 the only sign is that the log is in use, and has given nothing. */
bool database_is_unfinished(sqlite3 *db)
{
    sqlite3_stmt *row = database_query(
        db,
        "SELECT 1 FROM unfinished UNION ALL SELECT 1 FROM pragma_journal_mode, pragma_user_version"
        " WHERE user_version < 3 AND journal_mode = 'wal' AND NOT EXISTS (SELECT 1 FROM process)",
        "");
    bool found = sqlite3_step(row) == SQLITE_ROW;
    sqlite3_finalize(row);
    return found;
}
