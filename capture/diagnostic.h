/* The compiler-style text of a validation message, the same as it happens and in `check`. */
#pragma once

#include "base/text.h"
#include "capture/rules.h"

/* One frame of a stack. Without debug information `file` is NULL, and `function` is a symbol or
 * MODULE+OFFSET. */
struct place {
    char *function, *file;
    int line;
};

/* Innermost first. Owns its strings. */
struct stack {
    struct place *items;
    size_t count, capacity;
};

void stack_add(struct stack *stack, const char *function, const char *file, int line);
void stack_free(struct stack *stack);

struct diagnostic {
    const char *rule, *severity, *text;
    const struct stack *stack;
    const char *file; /* how to spell the innermost frame's file; NULL if there is none */
    const char *note; /* a last line, or NULL */
};

#define NOTE_LAST_REPEAT "From here on this message is only counted."

void diagnostic_format(struct text *out, const struct diagnostic *diagnostic);
