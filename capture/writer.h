/* Moves records from the journals into the capture. A lock on the capture allows one writer at a
 * time. Its place in each journal is committed with the rows, so any later writer can take over
 * from one that was killed. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

struct writer;

enum writer_status {
    WRITER_OK,
    WRITER_BUSY,
    WRITER_FAILED
};

/* Starts writing for a run, printing its messages as they come unless `silent`. A capture of
 * another run is replaced once this one has a journal; any other file is left alone. WRITER_FAILED
 * has been explained on stderr. */
enum writer_status writer_open(struct writer **result, const char *path, const char *run,
                               bool silent);

bool writer_holds_earlier(const struct writer *writer);
void writer_replace_earlier(struct writer *writer);

/* Takes in what the journals hold now. Gives the milliseconds worth waiting before the next call.
 */
int writer_drain(struct writer *writer);

/* After a database error, reported once, the journals are kept for a later writer. */
bool writer_has_failed(const struct writer *writer);
void writer_close(struct writer *writer);

/* Finishes a capture whose writer was killed, if there is one to finish and nobody is at it.
 * Gives false after saying that it is unusable. */
bool writer_finish_capture(const char *path);

/* Whether this journal, or with NULL any, still has records outside the capture. */
bool writer_journal_remains(const char *path, const char *journal);

/* Whether a journal goes on from a point that the capture has not reached, because what came before
 * is in a write-ahead log that is missing. */
bool writer_journal_has_gap(const char *path, sqlite3 *db);

/* Waits a bounded time for other writers to take in the journals of processes that have ended, and
 * to close the capture if those were the last. */
void writer_await_ended(const char *path);

/* Tells a process that no writer will come, and deletes its journal. */
void writer_turn_away(const char *path, const char *journal);
