/* The journal: how records leave a process. It is a series of memory-mapped segment files, named
 * JOURNAL.NUMBER, in the folder CAPTURE.journals. What is appended is in the page cache at once, so
 * it outlives a killed process. The writer deletes each segment once it has committed it, so the
 * program never has to wait for room. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>

#include "capture/record.h"

#define JOURNAL_FOLDER_SUFFIX ".journals"
#define SEGMENT_MAGIC 0x314c4e524a5350U /* "PSJRNL1" */

enum {
    MAX_SEGMENT_SIZE = 4 << 20
};

enum segment_state {
    SEGMENT_OPEN,
    SEGMENT_CONTINUED, /* full, and the next one exists */
    SEGMENT_ENDED,     /* the process exited in good order */
};

struct segment_header {
    _Atomic uint64_t magic;
    _Atomic uint64_t lost; /* records dropped because no further segment could be made */
    _Atomic uint32_t used; /* bytes of whole records, this header included */
    _Atomic uint32_t state;
    _Atomic uint32_t printed;       /* set by the writer: it has shown messages up to here */
    _Atomic uint32_t writer_failed; /* set by the writer: it has warned the user and given up */
};

_Static_assert(sizeof(struct segment_header) == 32, "it is the same in both word sizes");

static inline size_t record_footprint(size_t size)
{
    return sizeof(struct record_header) + (size + 7) / 8 * 8;
}

/* The producer's side. A process has one journal, and any thread may append to it. After a failure,
 * which is reported once, appends are only counted. */

/* Gives the journal's name, or NULL. */
const char *journal_open(const char *capture_path);
void journal_append(enum record_type type, const void *head, size_t head_size, const void *tail,
                    size_t tail_size);

/* Waits a bounded time for the writer to print the messages appended so far. */
bool journal_await_printing(void);
void journal_close(void);

/* For the child of a fork: lets go of the parent's journal without touching it. */
void journal_forget(void);
