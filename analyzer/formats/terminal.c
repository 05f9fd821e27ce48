#include "analyzer/formats/terminal.h"

#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

enum {
    ELLIPSIS = 3
};

static int width_of_point(uint32_t point)
{
    int width = wcwidth((wchar_t)point);
    return width < 0 ? 1 : width;
}

static int width_of(const char *text)
{
    int width = 0;
    while (*text)
        width += width_of_point(text_next_point(&text));
    return width;
}

/* The end of as much of the text as fits, but at least of its first character. */
static const char *end_of_fit(const char *text, int room)
{
    const char *end = text;
    for (const char *next = text; *next; end = next)
        if ((room -= width_of_point(text_next_point(&next))) < 0)
            return end == text ? next : end;
    return end;
}

int terminal_width(FILE *out)
{
    enum {
        WIDEST = 1000
    };
    struct winsize size = {0};
    const char *given = getenv("COLUMNS");
    uint64_t width = given ? strtoull(given, NULL, 10) : 0;
    if (!width && ioctl(fileno(out), TIOCGWINSZ, &size) == 0)
        width = size.ws_col;
    return (int)min_u64(max_u64(width, LINE_WIDTH), WIDEST);
}

static bool takes_colour(FILE *out)
{
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return isatty(fileno(out)) && !(refusal && *refusal) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

int print_styled(FILE *out, enum style style, const char *text)
{
    static const char *const codes[] = {"", "1", "2", "1;31", "1;32", "1;33"};
    char *printable = text_printable(text);
    if (style != PLAIN && takes_colour(out))
        fprintf(out, "\033[%sm%s\033[0m", codes[style], printable);
    else
        fputs(printable, out);
    int width = width_of(printable);
    free(printable);
    return width;
}

void print_wrapped(FILE *out, int column, int indent, const char *text)
{
    char *printable = text_printable(text);
    if (column && column >= indent) {
        fputc('\n', out);
        column = 0;
    }
    const char *at = printable;
    do {
        const char *end = end_of_fit(at, LINE_WIDTH - indent), *space = end;
        while (*end && space > at && *space != ' ')
            space--;
        end = space > at ? space : end;
        fprintf(out, "%*s%.*s\n", indent - column, "", (int)(end - at), at);
        column = 0;
        at = end + strspn(end, " ");
    } while (*at);
    free(printable);
}

void print_labelled(FILE *out, enum style style, const char *label, int indent, const char *format,
                    ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_vformat(&text, format, arguments);
    va_end(arguments);
    print_wrapped(out, print_styled(out, style, label), indent, text.items);
    free(text.items);
}

void table_add(struct text_table *table, const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_vformat(&text, format, arguments);
    va_end(arguments);
    *ARRAY_ADD(&table->cells) = text_printable(text.items);
    free(text.items);
}

/* The first ":LINE" or "+0xOFFSET" that ends a word. Gives its length, or 0. */
static int find_number(const char *cell, const char **start)
{
    for (*start = cell; (*start = strpbrk(*start, ":+")); ++*start) {
        size_t mark = **start == ':' ? 1 : text_starts_with(*start, "+0x") ? 3 : 0;
        size_t length = mark + strspn(*start + mark, mark == 1 ? "0123456789" : "0123456789abcdef");
        if (mark && length > mark && (!(*start)[length] || (*start)[length] == ' '))
            return (int)length;
    }
    return 0;
}

static const char *start_of_tail(const char *text, int room)
{
    for (int width = width_of(text); *text && width > room;)
        width -= width_of_point(text_next_point(&text));
    return text;
}

/* Never cuts a line number. Of a C++ name it keeps the end, which says the most. */
static char *shortened(const char *cell, int width)
{
    const char *number, *end = end_of_fit(cell, width - ELLIPSIS);
    int length = find_number(cell, &number);
    const char *name = length ? number + length : cell;
    name += strspn(name, " [0123456789]");
    if (name < end && strstr(name, "::")) {
        int room = width - ELLIPSIS - (width_of(cell) - width_of(name));
        return text_format("%.*s...%s", (int)(name - cell), cell, start_of_tail(name, room));
    }
    if (!length || number + length < end || length + ELLIPSIS >= width)
        return text_format("%.*s...", (int)(end - cell), cell);
    if (number + length <= end_of_fit(cell, width))
        return text_format("%.*s", (int)(number + length - cell), cell);
    return text_format("%.*s...%.*s", (int)(end_of_fit(cell, width - ELLIPSIS - length) - cell),
                       cell, length, number);
}

static void print_cell(FILE *out, const char *cell, int width, bool left, bool is_last,
                       enum style style)
{
    char *fitted = width_of(cell) > width ? shortened(cell, width) : mem_string(cell);
    int padding = width - width_of(fitted);
    fprintf(out, "%*s", left ? 0 : padding, "");
    print_styled(out, style, fitted);
    fprintf(out, "%*s%s", left && !is_last ? padding : 0, "", is_last ? "\n" : "  ");
    free(fitted);
}

void table_print(FILE *out, struct text_table *table)
{
    enum {
        GAP = 2,
        NARROWEST = 16
    };
    size_t columns = table->columns;
    int *widths = mem_zeroed(columns, sizeof(*widths)), room = terminal_width(out);
    for (size_t i = 0; i < table->cells.count; i++)
        widths[i % columns] =
            (int)max_u64((uint64_t)widths[i % columns], (uint64_t)width_of(table->cells.items[i]));
    for (size_t i = 1; i < columns; i++)
        room -= widths[i] + GAP;
    if (widths[0] > room)
        widths[0] = room > NARROWEST ? room : NARROWEST;

    for (size_t i = 0; i < table->cells.count; i++) {
        size_t column = i % columns;
        print_cell(out, table->cells.items[i], widths[column],
                   column == 0 || column < table->left_columns, column + 1 == columns,
                   i < columns ? BOLD : PLAIN);
        free(table->cells.items[i]);
    }
    ARRAY_FREE(&table->cells);
    free(widths);
}
