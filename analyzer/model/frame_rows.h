/* Where a frame goes in a profile that is being built: its row of the table by frame, in which
 * each program has rows of its own, and its cell of the heat map. */
#pragma once

#include "analyzer/model/profile.h"

struct frame_rows {
    struct profile *profile;
    size_t *first_rows; /* for each program, and then the end; the caller's to free */
    size_t heated;      /* predicates */
};

/* Once the profile has its programs. */
void frame_rows_lay_out(struct frame_rows *rows, struct profile *profile);

/* Whenever it has gained predicates. */
void frame_rows_give_heat(struct frame_rows *rows);

struct group *frame_rows_find(const struct frame_rows *rows, const struct program *program,
                              struct capture *capture, const struct row *row);
void frame_rows_add_heat(const struct frame_rows *rows, const struct group *predicate,
                         const struct row *row, bool flipped);

/* Once the empty rows are gone. */
void frame_rows_label(struct profile *profile);
