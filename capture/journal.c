#include "capture/journal.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/os.h"

enum {
    FIRST_SEGMENT_SIZE = 64 << 10,
    USUAL_SEGMENT_SIZE = 1 << 20,
    PRINT_TIMEOUT_MS = 3000,
};

static struct journal {
    struct os_mutex mutex;
    char *capture_path, *folder;
    char name[40];
    struct os_mapping mapping;
    uint32_t segment_count;
    bool failed, writer_silent;
} journal;

static struct segment_header *header(void)
{
    return journal.mapping.data;
}

static bool start_segment(size_t size)
{
    char name[64];
    struct os_mapping next;
    snprintf(name, sizeof(name), "%s.%" PRIu32, journal.name, journal.segment_count);
    const char *cause = os_mapping_create(&next, journal.folder, name, size);
    bool writer_failed = header() && header()->writer_failed;
    if (cause) {
        if (!writer_failed)
            os_complain("warning: cannot write %s: %s; the program carries on unrecorded",
                        journal.capture_path, cause);
        journal.failed = true;
        return false;
    }
    struct segment_header *fresh = next.data;
    fresh->used = sizeof(*fresh);
    fresh->writer_failed = writer_failed;
    fresh->magic = SEGMENT_MAGIC;
    if (header()) {
        header()->state = SEGMENT_CONTINUED;
        os_mapping_close(&journal.mapping);
    }
    journal.mapping = next;
    journal.segment_count++;
    return true;
}

const char *journal_open(const char *capture_path)
{
    os_lock(&journal.mutex);
    journal.capture_path = mem_string(capture_path);
    journal.folder = text_format("%s" JOURNAL_FOLDER_SUFFIX, capture_path);
    snprintf(journal.name, sizeof(journal.name), "%016" PRIx64 "-%" PRIu32, os_now_ns(),
             os_process_id());
    bool opened = start_segment(FIRST_SEGMENT_SIZE);
    os_unlock(&journal.mutex);
    return opened ? journal.name : NULL;
}

static bool make_room(size_t size)
{
    return !journal.failed &&
           (header()->used + size <= journal.mapping.size ||
            start_segment(min_u64(journal.mapping.size * 2, USUAL_SEGMENT_SIZE)));
}

void journal_append(enum record_type type, const void *head, size_t head_size, const void *tail,
                    size_t tail_size)
{
    tail_size = min_u64(tail_size, MAX_RECORD_SIZE - head_size);
    struct record_header record = {type, (uint32_t)(head_size + tail_size)};
    size_t size = record_footprint(record.size);

    os_lock(&journal.mutex);
    if (header() && make_room(size)) {
        uint32_t used = header()->used;
        char *at = (char *)header() + used;
        memcpy(at, &record, sizeof(record));
        memcpy(at + sizeof(record), head, head_size);
        if (tail_size)
            memcpy(at + sizeof(record) + head_size, tail, tail_size);
        atomic_store_explicit(&header()->used, used + (uint32_t)size, memory_order_release);
    } else if (header()) {
        header()->lost++;
    }
    os_unlock(&journal.mutex);
}

bool journal_await_printing(void)
{
    uint64_t deadline = os_now_ns() + (uint64_t)PRINT_TIMEOUT_MS * NS_PER_MS;
    bool printed = false;
    os_lock(&journal.mutex);
    uint32_t segment = journal.segment_count, position = header() ? header()->used : 0;
    while (header() && !journal.failed) {
        /* Any progress in a later segment is past our message too. */
        printed = header()->printed >= (segment == journal.segment_count ? position : 1);
        if (printed || journal.writer_silent || header()->writer_failed)
            break;
        journal.writer_silent = os_now_ns() > deadline;
        os_unlock(&journal.mutex);
        os_sleep_us(200);
        os_lock(&journal.mutex);
    }
    os_unlock(&journal.mutex);
    return printed;
}

void journal_close(void)
{
    os_lock(&journal.mutex);
    if (header()) {
        header()->state = SEGMENT_ENDED;
        os_mapping_close(&journal.mapping);
    }
    os_unlock(&journal.mutex);
}

void journal_forget(void)
{
    if (header())
        os_mapping_close(&journal.mapping);
    free(journal.capture_path);
    free(journal.folder);
    journal = (struct journal){0};
}
