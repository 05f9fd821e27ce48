#include "capture/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/elf/files.h"
#include "base/os.h"
#include "base/progress.h"
#include "capture/ingest.h"
#include "capture/segments.h"

enum {
    MESSAGE_WAIT_MS = 1,
    USUAL_WAIT_MS = 20,
    BULK_WAIT_MS = 100,
    BULK_ROWS = 500,
    SEGMENTS_PER_DRAIN = 8
};

/* One process's journal, and how far it has been committed. */
struct stream {
    char journal[48];
    uint32_t segment;
    size_t position;
    bool finished;
    struct ingest ingest;
};

struct writer {
    char *path, *folder;
    int file; /* holds the lock */
    sqlite3 *db;
    struct symbols symbols;
    ARRAY(struct stream) streams;
    char *awaited_run; /* set while the file still holds an earlier capture */
    bool prints_messages, failed;
    bool leaves_unfinished;
    size_t backlog; /* full segments that the last drain did not get to */
};

static char *folder_of(const char *path)
{
    return text_format("%s" JOURNAL_FOLDER_SUFFIX, path);
}

static void fail(struct writer *writer)
{
    static bool warned; /* `run` tries again when it reads the capture for its summary */
    if (!warned)
        os_complain("warning: cannot write %s: %s; what is missing stays in %s for the next command"
                    " to finish",
                    writer->path, sqlite3_errmsg(writer->db), writer->folder);
    sqlite3_exec(writer->db, "ROLLBACK", NULL, NULL, NULL);
    writer->failed = warned = true;
}

static struct stream *stream_of(struct writer *writer, const char *journal)
{
    ARRAY_EACH(stream, &writer->streams)
        if (strcmp(stream->journal, journal) == 0)
            return stream;

    sqlite3_stmt *row = NULL;
    if (database_finish(database_query(
            writer->db, "INSERT OR IGNORE INTO process (journal) VALUES (?)", "s", journal)))
        row = database_query(writer->db,
                             "SELECT id, segment, position, state != 'running', presented, "
                             "last_frame FROM process WHERE journal = ?",
                             "s", journal);
    struct stream *stream = NULL;
    if (sqlite3_step(row) == SQLITE_ROW) {
        stream = ARRAY_ADD(&writer->streams);
        memcpy(stream->journal, journal, sizeof(stream->journal));
        stream->segment = (uint32_t)sqlite3_column_int64(row, 1);
        stream->position = (size_t)sqlite3_column_int64(row, 2);
        stream->finished = sqlite3_column_int(row, 3);
        stream->ingest = (struct ingest){
            .db = writer->db,
            .symbols = &writer->symbols,
            .process = sqlite3_column_int64(row, 0),
            .presented = sqlite3_column_int(row, 4),
            .last_frame = (uint32_t)sqlite3_column_int64(row, 5),
            .prints_messages = writer->prints_messages,
        };
    } else {
        fail(writer);
    }
    sqlite3_finalize(row);
    return stream;
}

static bool commit(struct writer *writer, const struct stream *stream, const char *state,
                   uint64_t lost)
{
    const struct ingest *ingest = &stream->ingest;
    return database_finish(database_query(
               writer->db,
               "UPDATE process SET segment = ?, position = ?, state = ?, lost_records = ?,"
               " presented = ?, last_frame = ? WHERE id = ?",
               "iisiiii", (int64_t)stream->segment, (int64_t)stream->position, state, (int64_t)lost,
               (int64_t)ingest->presented, (int64_t)ingest->last_frame, ingest->process)) &&
           sqlite3_exec(writer->db, "COMMIT", NULL, NULL, NULL) == SQLITE_OK;
}

/* Commits what is new in a stream's current segment, and moves on if that was the last of it. */
static void drain_segment(struct writer *writer, struct stream *stream, struct segment *segment)
{
    struct segment_header *header = segment->header;
    /* In this order: the producer finishes its records before it changes the state. */
    enum segment_state state = header->state;
    size_t end = min_u64(header->used, segment->size);
    stream->position = max_u64(stream->position, sizeof(*header));
    if (stream->position >= end && state == SEGMENT_OPEN && segment->producer_alive)
        return;

    sqlite3_exec(writer->db, "BEGIN", NULL, NULL, NULL);
    enum ingest_status status =
        ingest_records(&stream->ingest, (const char *)header, &stream->position, end);
    header->printed = (uint32_t)stream->position;
    const char *verdict = "running";
    if (status == INGEST_MALFORMED) {
        verdict = "damaged";
    } else if (state == SEGMENT_CONTINUED) {
        stream->segment++;
        stream->position = 0;
    } else if (state == SEGMENT_ENDED) {
        verdict = "complete";
    } else if (!segment->producer_alive) {
        verdict = "cut-short";
    }
    stream->finished = strcmp(verdict, "running") != 0;
    if (status == INGEST_DATABASE_ERROR || !commit(writer, stream, verdict, header->lost))
        fail(writer);
}

/* Gives whether it read a segment to its end. */
static bool visit(struct writer *writer, const struct segment_name *name)
{
    struct segment segment = segment_open(writer->folder, name);
    struct stream *stream =
        segment.header && !writer->failed ? stream_of(writer, name->journal) : NULL;
    bool current = stream && !stream->finished && stream->segment == name->number;
    if (current)
        drain_segment(writer, stream, &segment);
    bool consumed =
        stream && !writer->failed && (stream->finished || stream->segment > name->number);
    if (consumed || segment.abandoned)
        segment_remove(writer->folder, name);
    if (writer->failed && segment.header)
        segment.header->writer_failed = true;
    segment_close(&segment);
    return current && consumed;
}

/* A program that waited for one message may soon have another. One that logs in bulk is better
 * served by fewer commits, since each takes a core from it. */
static int next_wait(struct writer *writer, int64_t rows)
{
    bool was_awaited = false;
    ARRAY_EACH(stream, &writer->streams) {
        was_awaited |= stream->ingest.was_awaited;
        stream->ingest.was_awaited = false;
    }
    if (writer->backlog)
        return 0;
    return was_awaited ? MESSAGE_WAIT_MS : rows >= BULK_ROWS ? BULK_WAIT_MS : USUAL_WAIT_MS;
}

static bool has_journal_of(const char *folder, const char *run)
{
    struct segment_names names = segments_list(folder);
    bool found = false;
    ARRAY_EACH(name, &names) {
        if (found || name->number)
            continue;
        struct segment segment = segment_open(folder, name);
        found = segment_starts_run(&segment, run);
        segment_close(&segment);
    }
    free(names.items);
    return found;
}

static int64_t count_changes(const struct writer *writer)
{
    return writer->db ? sqlite3_total_changes64(writer->db) : 0;
}

int writer_drain(struct writer *writer)
{
    if (writer->awaited_run && !has_journal_of(writer->folder, writer->awaited_run))
        return USUAL_WAIT_MS;
    writer_replace_earlier(writer);
    int64_t changes = count_changes(writer);
    struct segment_names names = segments_list(writer->folder);
    size_t consumed = 0;
    writer->backlog = 0;
    ARRAY_EACH(name, &names) {
        if (consumed < SEGMENTS_PER_DRAIN)
            consumed += visit(writer, name);
        else
            writer->backlog++;
    }
    free(names.items);
    if (writer->backlog)
        progress_show("writing the capture", writer->backlog, "MB to go");
    return next_wait(writer, count_changes(writer) - changes);
}

bool writer_has_failed(const struct writer *writer)
{
    return writer->failed;
}

/* An open-file lock, because SQLite's own opening and closing would drop a classic one. */
static bool lock(int file)
{
    struct flock request = {.l_type = F_WRLCK, .l_len = 1};
    return fcntl(file, F_OFD_SETLK, &request) == 0;
}

static struct writer *create(const char *path, int file)
{
    struct writer *writer = mem_zeroed(1, sizeof(*writer));
    writer->path = mem_string(path);
    writer->folder = folder_of(path);
    writer->file = file;
    return writer;
}

static bool holds_run(const char *path, const char *run)
{
    sqlite3 *db;
    sqlite3_open_v2(path, &db, SQLITE_OPEN_READWRITE, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_stmt *row = database_query(db, "SELECT 1 FROM process WHERE run = ?", "s", run);
    bool found = sqlite3_step(row) == SQLITE_ROW;
    sqlite3_finalize(row);
    sqlite3_close(db);
    return found;
}

/* Journals left over from the run that is being replaced would otherwise join the new one. */
static void remove_stale_journals(const char *folder, const char *run)
{
    struct segment_names names = segments_list(folder);
    bool keep = false;
    for (size_t i = 0; i < names.count; i++) {
        const struct segment_name *name = &names.items[i];
        if (i == 0 || strcmp(name->journal, name[-1].journal) != 0) {
            struct segment segment = segment_open(folder, name);
            keep = name->number == 0 &&
                   (!segment.header || segment.producer_alive || segment_starts_run(&segment, run));
            segment_close(&segment);
        }
        if (!keep)
            segment_remove(folder, name);
    }
    free(names.items);
}

static bool start_writing(struct writer *writer)
{
    return (writer->db = database_open_to_write(writer->path, true)) != NULL;
}

/* While the earlier capture waits, this link names the run that is to replace it. If the writer is
 * killed meanwhile, whoever finishes the capture does that. */
static char *successor_link(const struct writer *writer)
{
    return text_format("%s/successor", writer->folder);
}

static void set_successor(const struct writer *writer, const char *run)
{
    char *link = successor_link(writer);
    unlink(link);
    if (run) {
        mkdir(writer->folder, 0777);
        if (symlink(run, link) != 0)
            rmdir(writer->folder);
    }
    free(link);
}

static void read_successor(struct writer *writer)
{
    char *link = successor_link(writer), run[PATH_MAX];
    ssize_t length = readlink(link, run, sizeof(run));
    writer->awaited_run = length > 0 ? text_format("%.*s", (int)length, run) : NULL;
    free(link);
}

static bool start_anew(struct writer *writer, const char *run)
{
    remove_stale_journals(writer->folder, run);
    int error = database_reset_file(writer->file, writer->path);
    set_successor(writer, NULL);
    if (error)
        os_complain("cannot write %s: %s", writer->path, strerror(error));
    return !error && start_writing(writer);
}

void writer_replace_earlier(struct writer *writer)
{
    if (writer->awaited_run)
        writer->failed = !start_anew(writer, writer->awaited_run);
    free(writer->awaited_run);
    writer->awaited_run = NULL;
}

bool writer_holds_earlier(const struct writer *writer)
{
    return writer->awaited_run != NULL;
}

static bool prepare_file(struct writer *writer, const char *run)
{
    enum file_kind kind = database_file_kind(writer->file);
    if (kind == FILE_FOREIGN) {
        os_complain("%s exists and is not a capture, so it is left alone: choose another output",
                    writer->path);
        return false;
    }
    if (kind == FILE_EMPTY)
        return start_anew(writer, run);
    if (holds_run(writer->path, run))
        return start_writing(writer);
    writer->awaited_run = mem_string(run);
    set_successor(writer, run);
    return true;
}

enum writer_status writer_open(struct writer **result, const char *path, const char *run,
                               bool silent)
{
    int file = database_fits_size_limit()
                   ? open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666)
                   : -1;
    if (file < 0) {
        os_complain("cannot write %s: %s", path, strerror(errno));
        return WRITER_FAILED;
    }
    if (!lock(file)) {
        close(file);
        return WRITER_BUSY;
    }
    struct writer *writer = create(path, file);
    writer->prints_messages = !silent;
    if (!prepare_file(writer, run)) {
        writer_close(writer);
        return WRITER_FAILED;
    }
    *result = writer;
    return WRITER_OK;
}

void writer_close(struct writer *writer)
{
    ARRAY_EACH(stream, &writer->streams)
        ingest_free(&stream->ingest);
    if (writer->db)
        database_close_written(writer->db, !writer->failed && !writer->leaves_unfinished);
    symbols_free(&writer->symbols);
    if (writer->awaited_run)
        set_successor(writer, NULL);
    rmdir(writer->folder);
    close(writer->file);
    free(writer->streams.items);
    free(writer->awaited_run);
    free(writer->folder);
    free(writer->path);
    free(writer);
}

static bool needs_finishing(const char *path)
{
    char *folder = folder_of(path), *log = database_sidecar(path, "-wal");
    bool needed = access(folder, W_OK) == 0 || access(log, W_OK) == 0;
    free(folder);
    free(log);
    return needed;
}

bool writer_journal_has_gap(const char *path, sqlite3 *db)
{
    char *folder = folder_of(path);
    struct segment_names names = segments_list(folder);
    bool has_gap = false;
    for (size_t i = 0; i < names.count && !has_gap; i++) {
        const struct segment_name *name = &names.items[i];
        if (!name->number || (i && strcmp(name->journal, name[-1].journal) == 0))
            continue;
        struct segment segment = segment_open(folder, name);
        sqlite3_stmt *row = database_query(
            db, "SELECT 1 FROM process WHERE journal = ? AND (segment >= ? OR state != 'running')",
            "si", name->journal, (int64_t)name->number);
        has_gap = segment.header && sqlite3_step(row) == SQLITE_DONE;
        sqlite3_finalize(row);
        segment_close(&segment);
    }
    free(names.items);
    free(folder);
    return has_gap;
}

bool writer_finish_capture(const char *path)
{
    /* Journals can be all there is, if no writer ever started. */
    int flags =
        O_RDWR | O_CLOEXEC | O_NONBLOCK | (writer_journal_remains(path, NULL) ? O_CREAT : 0);
    int file = needs_finishing(path) ? open(path, flags, 0666) : -1;
    if (file < 0)
        return true;
    if (!lock(file) || database_file_kind(file) == FILE_FOREIGN) {
        close(file);
        return true;
    }
    struct writer *writer = create(path, file);
    if (database_file_kind(file) == FILE_EMPTY)
        database_reset_file(file, path);
    /* The folder lasts from the first device to the end, so a copy may have been made without. */
    writer->leaves_unfinished = access(writer->folder, F_OK) != 0;
    read_successor(writer);
    if (writer->awaited_run)
        writer_replace_earlier(writer);
    else
        writer->db = database_open_to_write(path, false);
    bool usable = writer->db;
    writer->leaves_unfinished |= usable && writer_journal_has_gap(path, writer->db);
    while (usable && !writer->leaves_unfinished && writer_drain(writer) == 0)
        continue;
    progress_show(NULL, 0, NULL);
    writer_close(writer);
    return usable;
}

bool writer_journal_remains(const char *path, const char *journal)
{
    char *folder = folder_of(path);
    struct segment_names names = segments_list(folder);
    bool remains = false;
    ARRAY_EACH(name, &names) {
        if (remains || (journal && strcmp(name->journal, journal) != 0))
            continue;
        struct segment segment = segment_open(folder, name);
        remains = segment.header || segment.producer_alive;
        segment_close(&segment);
    }
    free(names.items);
    free(folder);
    return remains;
}

/* The last writer removes the folder once it has closed the database. */
static bool is_unsettled(const char *folder)
{
    struct segment_names names = segments_list(folder);
    bool unsettled = !names.count && access(folder, F_OK) == 0;
    for (size_t i = 0; i < names.count && !unsettled; i++) {
        const struct segment_name *name = &names.items[i];
        if (i + 1 < names.count && strcmp(name->journal, name[1].journal) == 0)
            continue;
        struct segment last = segment_open(folder, name);
        unsettled = last.header && !last.producer_alive && !last.header->writer_failed;
        segment_close(&last);
    }
    free(names.items);
    return unsettled;
}

void writer_await_ended(const char *path)
{
    /* With no writer at work, one may be starting, or about to take its turn. */
    enum {
        AWAIT_WRITER_MS = 3000,
        AWAIT_WRITING_MS = 60000,
        STEP_MS = 2
    };
    char *folder = folder_of(path);
    for (int all = 0, idle = 0;
         all < AWAIT_WRITING_MS && idle < AWAIT_WRITER_MS && is_unsettled(folder); all += STEP_MS) {
        idle = path_is_locked(path) ? 0 : idle + STEP_MS;
        os_sleep_us(STEP_MS * 1000);
    }
    free(folder);
}

void writer_turn_away(const char *path, const char *journal)
{
    char *folder = folder_of(path);
    struct segment_names names = segments_list(folder);
    ARRAY_EACH(name, &names) {
        if (strcmp(name->journal, journal) != 0)
            continue;
        struct segment segment = segment_open(folder, name);
        if (segment.header)
            segment.header->writer_failed = true;
        segment_close(&segment);
        segment_remove(folder, name);
    }
    rmdir(folder);
    free(names.items);
    free(folder);
}
