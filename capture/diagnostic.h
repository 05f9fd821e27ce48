/* The compiler-style text of a validation message, the same as it happens and in `check`. */
#pragma once

#include "base/text.h"
#include "capture/rules.h"

/* One frame of a stack. Without debug information `file` is NULL, and `function` is a symbol or
 * MODULE+OFFSET. */
struct place {
    char *function, *file;
    int line;
    char *address;         /* MODULE+OFFSET; NULL if that is not known */
    uint64_t function_key; /* set by the analyzer: the same for every line of the function */
};

/* Innermost first. Owns its strings. */
struct stack {
    struct place *items;
    size_t count, capacity;
};

void stack_add(struct stack *stack, const char *function, const char *file, int line);
void stack_free(struct stack *stack);

/* As in " in draw (scene.c:12)", for the innermost frame. An empty stack adds nothing. */
void stack_add_whereabouts(struct text *out, const struct stack *stack);

/* A message's text is a statement, and then perhaps this mark and details. The statement alone
 * identifies a finding, so details may be added without changing any fingerprint. */
#define DETAILS " -- "

/* Then comes the earlier call that the message concerns. */
#define DETAILS_SEE DETAILS "see "

/* The details of a message for which Close does not do what its rule alone would say. */
#define DETAIL_CLOSE_FAILS "Close() will fail"
#define DETAIL_CLOSE_SPARED "Close() would fail on Windows"

size_t message_statement_length(const char *text);

struct diagnostic {
    const char *rule, *severity, *text;
    const struct stack *stack;
    size_t depth;     /* of the frame that the first line names */
    const char *file; /* how to spell that frame's file; NULL if there is none */
    const char *note; /* a last line, or NULL */
};

#define NOTE_LAST_REPEAT "From here on this message is only counted."

void diagnostic_format(struct text *out, const struct diagnostic *diagnostic);
