/* Predicated commands that each leave a mark of their own if they run, so that a scenario can say
 * what became of them with no query and in any mode. */
#pragma once

#include "tests/programs/steps12.h"

/* What Direct3D says of the command. */
enum due {
    TO_RUN,
    TO_SKIP
};

/* These announce the command that the caller records next. One aims the scissor at a fresh pixel
 * of the stage. The other binds the store shader's constants to a fresh word of a buffer. */
void mark_pixel(CommandList *list, const char *command, enum due due);
void mark_word(CommandList *list, const char *command, enum due due);

/* Binds the store shader and the buffer for mark_word. */
void bind_words(CommandList *list);

void marked_draw(CommandList *list, enum due due);
void marked_copy(CommandList *list, enum due due);

/* Sets a predicate in `flags` that has this effect, by its high bit if it is to run. */
void predicate_to(CommandList *list, enum due due);

/* Prints "COMMAND run|skip executed|skipped". */
void print_outcome(const char *command, enum due due, bool executed);

/* Runs the rig's list, and prints the outcome of each command announced since the last call. */
void print_marks(void);
