/* Text for a terminal: prose in 80 columns, and tables in as many as there are. All that passes
 * through here is made printable. */
#pragma once

#include <stdio.h>

#include "base/text.h"

enum {
    LINE_WIDTH = 80
};

enum style {
    PLAIN,
    BOLD,
    DIM,
    RED,
    GREEN,
    YELLOW
};

/* From COLUMNS, or else the terminal; never less than LINE_WIDTH. */
int terminal_width(FILE *out);

/* Colour is used only on a terminal, and never with NO_COLOR. Gives the columns taken. */
int print_styled(FILE *out, enum style style, const char *text);

/* Continues a line that has reached `column`: goes on to `indent`, wraps there, and ends the line.
 */
void print_wrapped(FILE *out, int column, int indent, const char *text);

/* A bold label, then text wrapped at `indent`. */
PRINTF_LIKE(5, 6)
void print_labelled(FILE *out, enum style style, const char *label, int indent, const char *format,
                    ...);

/* Cells are added row by row, headings first. The first column is cut to fit the line, and the
 * others after `left_columns` are aligned to the right. */
struct text_table {
    size_t columns, left_columns;
    ARRAY(char *) cells;
};

PRINTF_LIKE(2, 3) void table_add(struct text_table *table, const char *format, ...);

/* Also frees it. */
void table_print(FILE *out, struct text_table *table);
