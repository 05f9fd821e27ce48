/* The stacks in a capture. A site's id begins with its process's: see schema.sql. */
#pragma once

#include "capture/database.h"
#include "capture/record.h"
#include "capture/symbols.h"

enum {
    MAX_STACK_PLACES = 8 * MAX_STACK_DEPTH /* inlined calls add to the depth */
};

/* Looks up the frames' symbols, and writes them. Why a module lacks lines is stored, and with
 * `prints_notes` printed, once for the capture. Gives false on a database error. */
bool stack_store(sqlite3 *db, struct symbols *symbols, int64_t site,
                 const struct stack_frame *frames, size_t count, bool prints_notes);

void stack_load(struct stack *stack, sqlite3 *db, int64_t site);
