#include "capture/segments.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/elf/files.h"
#include "base/text.h"

static int compare_names(const void *left, const void *right)
{
    const struct segment_name *a = left, *b = right;
    int order = strcmp(a->journal, b->journal);
    return order ? order : (a->number > b->number) - (a->number < b->number);
}

static bool parse_name(const char *file, struct segment_name *name)
{
    size_t length = strspn(file, "0123456789abcdef-");
    if (length == 0 || length >= sizeof(name->journal) || file[length] != '.')
        return false;
    const char *number = file + length + 1;
    size_t digits = strspn(number, "0123456789");
    *name = (struct segment_name){.number = (uint32_t)strtoul(number, NULL, 10)};
    memcpy(name->journal, file, length);
    return digits > 0 && digits < 10 && !number[digits];
}

struct segment_names segments_list(const char *folder)
{
    struct segment_names names = {0};
    DIR *listing = opendir(folder);
    if (!listing)
        return names;
    struct segment_name name;
    for (struct dirent *entry; (entry = readdir(listing));)
        if (parse_name(entry->d_name, &name))
            *ARRAY_ADD(&names) = name;
    closedir(listing);
    if (names.count)
        qsort(names.items, names.count, sizeof(name), compare_names);
    return names;
}

static char *path_of(const char *folder, const struct segment_name *name)
{
    return text_format("%s/%s.%" PRIu32, folder, name->journal, name->number);
}

/* A producer holds the lock on one segment until the next is ready. */
static bool may_be_in_the_making(const char *folder, struct segment_name name)
{
    if (name.number-- == 0)
        return true;
    char *path = path_of(folder, &name);
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    bool locked = file >= 0 && file_is_locked(file);
    if (file >= 0)
        close(file);
    free(path);
    return locked;
}

struct segment segment_open(const char *folder, const struct segment_name *name)
{
    /* A producer locks its file a moment after making it. */
    enum {
        SECONDS_TO_LOCK = 5
    };
    struct segment segment = {0};
    struct stat status;
    char *path = path_of(folder, name);
    int file = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    free(path);
    if (file < 0)
        return segment;

    /* The locks are tested first: whatever is read after a dead producer is final. */
    bool in_the_making = may_be_in_the_making(folder, *name);
    segment.producer_alive = file_is_locked(file);
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode)) {
        segment.size = (size_t)status.st_size;
        void *data = MAP_FAILED;
        if (segment.size >= sizeof(*segment.header) && segment.size <= MAX_SEGMENT_SIZE) {
            data = mmap(NULL, segment.size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
            /* It must not be taken for abandoned, and deleted. */
            if (data == MAP_FAILED && errno == ENOMEM)
                mem_checked(NULL);
        }
        segment.header = data == MAP_FAILED ? NULL : data;
        if (segment.header && segment.header->magic != SEGMENT_MAGIC)
            segment_close(&segment);
        segment.abandoned = !segment.header && !segment.producer_alive &&
                            (!in_the_making || time(NULL) - status.st_mtime > SECONDS_TO_LOCK);
    }
    close(file);
    return segment;
}

void segment_close(struct segment *segment)
{
    if (segment->header)
        munmap(segment->header, segment->size);
    segment->header = NULL;
}

void segment_remove(const char *folder, const struct segment_name *name)
{
    char *path = path_of(folder, name);
    unlink(path);
    free(path);
}

bool segment_starts_run(const struct segment *segment, const char *run)
{
    if (!segment->header ||
        segment->size < sizeof(*segment->header) + record_footprint(sizeof(struct process_record)))
        return false;
    const struct record_header *first = (const void *)(segment->header + 1);
    const struct process_record *process = (const void *)(first + 1);
    return first->type == RECORD_PROCESS && strncmp(process->run, run, sizeof(process->run)) == 0;
}
