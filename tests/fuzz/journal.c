/* The input is a segment of a journal. No bytes may do worse than be found malformed. */
#include "capture/journal.h"
#include "capture/ingest.h"
#include "capture/versions.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sqlite3 *db = version_model(CAPTURE_VERSION);
    struct symbols symbols = {0};
    struct ingest ingest = {.db = db, .symbols = &symbols, .process = 1};
    size_t position = sizeof(struct segment_header);
    sqlite3_exec(db, "BEGIN", NULL, NULL, NULL);
    if (ingest_records(&ingest, (const char *)data, &position, size) == INGEST_DATABASE_ERROR)
        abort();
    ingest_free(&ingest);
    symbols_free(&symbols);
    sqlite3_exec(db, "ROLLBACK", NULL, NULL, NULL);
    return 0;
}
