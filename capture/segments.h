/* The writer's view of a folder of journals: see journal.h. */
#pragma once

#include "base/memory.h"
#include "capture/journal.h"

struct segment_name {
    char journal[48];
    uint32_t number;
};

struct segment_names {
    struct segment_name *items;
    size_t count, capacity;
};

/* Lists the segments in a folder, oldest journal first, each in order. Other files are ignored. */
struct segment_names segments_list(const char *folder);

struct segment {
    struct segment_header *header; /* NULL if the file is missing, unfinished or no segment */
    size_t size;
    bool producer_alive;
    bool abandoned; /* it has no header, and nobody is about to write one */
};

struct segment segment_open(const char *folder, const struct segment_name *name);
void segment_close(struct segment *segment);
void segment_remove(const char *folder, const struct segment_name *name);

/* Whether this is a journal's first segment, from a process of the given run. */
bool segment_starts_run(const struct segment *segment, const char *run);
