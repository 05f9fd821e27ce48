/* The suppressions file: docs/ci.md has its format. */
#pragma once

#include <stdio.h>

#include "analyzer/model/finding.h"

enum {
    MAX_SUPPRESSIONS_SIZE = 1 << 20
};

enum {
    PATTERN_RULE,
    PATTERN_FUNCTION,
    PATTERN_FILE,
    PATTERN_CALLER,
    PATTERN_COUNT
};

struct suppression {
    char *patterns[PATTERN_COUNT]; /* NULL matches anything */
    char *text;                    /* as it was written */
    size_t line;
    bool used;
};

/* All zeroes is none. */
struct suppressions {
    struct suppression *items;
    size_t count, capacity;
    const char *path; /* NULL if there is no such file */
};

/* Gives NULL, or "LINE: what is wrong" for the caller to free. Free the suppressions either way. */
char *suppressions_parse(struct suppressions *suppressions, const void *bytes, size_t size);

/* Gives false after saying what is wrong. */
bool suppressions_load(struct suppressions *suppressions, const char *path);
void suppressions_free(struct suppressions *suppressions);

/* Marks the findings that match, and the entries that did. */
void suppressions_apply(struct suppressions *suppressions, struct findings *findings);

/* Writes entries for all the findings in the program's code. Gives how many. */
size_t suppressions_write(FILE *out, const struct findings *findings);
