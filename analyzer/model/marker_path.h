/* The event markers that were open at a command, which a capture has as one string. */
#pragma once

#include <stddef.h>

enum {
    MAX_MARKER_DEPTH = 24 /* the last name holds any that are deeper */
};

/* The names point into the string, and do not end in a NUL. */
struct marker_path {
    struct marker_name {
        const char *start;
        size_t length;
    } names[MAX_MARKER_DEPTH]; /* the outermost first */
    size_t count;
};

/* NULL has no names. */
struct marker_path marker_path_split(const char *path);

/* How many of the outermost markers the two share. */
size_t marker_path_shared(const struct marker_path *a, const struct marker_path *b);
