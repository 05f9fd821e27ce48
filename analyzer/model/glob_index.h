/* Finds which of many entries could match a text, without trying each. An entry is filed under one
 * piece of plain text that its globs demand: the rarest. All zeroes is empty. */
#pragma once

#include "base/map.h"
#include "base/memory.h"

struct glob_piece {
    uint64_t key;
    size_t entry, length;
};

struct glob_index {
    ARRAY(struct glob_piece) pieces;
    ARRAY(size_t) lengths; /* of the pieces that entries are filed under */
    struct map firsts;     /* 1 + entry, by piece */
    size_t *nexts;         /* for each entry, 1 + the next under its piece */
};

/* A glob that the entry cannot match without. `field` tells apart the kinds of text. Entries count
 * from 0, and come in order. */
void glob_index_add(struct glob_index *index, size_t entry, unsigned field, const char *glob);
void glob_index_close(struct glob_index *index, size_t entries);

/* Visits the entries filed under a piece of this text, perhaps more than once. */
void glob_index_visit(const struct glob_index *index, unsigned field, const char *text,
                      void (*visit)(void *context, size_t entry), void *context);

/* Visits those whose globs have no plain text. */
void glob_index_visit_rest(const struct glob_index *index,
                           void (*visit)(void *context, size_t entry), void *context);
void glob_index_free(struct glob_index *index);
