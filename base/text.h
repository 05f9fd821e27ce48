/* Building strings, and making a program's text into valid and harmless UTF-8. Every `char *`
 * returned here is the caller's to free. */
#pragma once

#include <stdarg.h>

#include "base/memory.h"

#ifdef __clang__
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#else
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(gnu_printf, format_at, first_at)))
#endif

/* All zeroes is the empty text. */
struct text {
    char *items;
    size_t count, capacity;
};

void text_add_bytes(struct text *text, const void *bytes, size_t size);
void text_add(struct text *text, const char *string);
void text_add_point(struct text *text, uint32_t code_point);
PRINTF_LIKE(2, 3) void text_add_format(struct text *text, const char *format, ...);
PRINTF_LIKE(2, 0) void text_add_vformat(struct text *text, const char *format, va_list arguments);

/* Hands over the string, and leaves the text empty. */
char *text_finish(struct text *text);
PRINTF_LIKE(1, 2) char *text_format(const char *format, ...);

/* Reads one code point and advances. A byte that is not UTF-8 gives U+FFFD. */
uint32_t text_next_point(const char **cursor);

/* Converts UTF-8, UTF-16 or UTF-32 (`unit_size` 1, 2 or 4), up to a NUL or `max_units`. What is
 * not valid becomes U+FFFD. */
char *text_from_units(const void *units, size_t unit_size, size_t max_units);

/* For terminals and one-line formats: spells out control and direction characters as \n, \x1b
 * or \u202e. */
void text_add_printable(struct text *text, const char *string);
char *text_printable(const char *string);

/* Quotes a word if a shell would need that. */
void text_add_shell_word(struct text *text, const char *word);

bool text_starts_with(const char *string, const char *prefix);
bool text_ends_with(const char *string, const char *suffix);
const char *text_file_name(const char *path);

/* The index of `name` among `names`, in any letter case, or -1. NULL entries are passed over. */
int text_index_of(const char *name, const char *const *names, size_t count);
