/* The order of a table's rows. */
#pragma once

#include "analyzer/model/profile.h"

enum sort_key {
    SORT_SAVED,
    SORT_MISSED,
    SORT_NEEDED,
    SORT_COMMANDS,
    SORT_VERTICES,
    SORT_THREAD_GROUPS,
    SORT_BYTES,
    SORT_NET,
    SORT_NAME,
    SORT_KEYS
};

extern const char *const sort_names[SORT_KEYS];

/* A table's rows, largest first, as an array for the caller to free. */
const struct group **groups_sorted(const struct groups *groups, enum sort_key key);

/* The larger first. By name, all are equal. */
int tallies_compare(const struct tally *a, const struct tally *b, enum sort_key key);
