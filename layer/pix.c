#include "layer/pix.h"

#include "base/text.h"
#include "capture/record.h"

enum {
    WORD = 8,
    WIDE_UNIT = 2, /* whatever the size of wchar_t */
    WIDEST_FIELD = 128,
};

/* What is left of a blob, which is made of 64-bit words. */
struct reader {
    const char *at;
    size_t left;
};

static void skip(struct reader *reader, size_t size)
{
    size = min_u64(size, reader->left);
    reader->at += size;
    reader->left -= size;
}

static bool take_word(struct reader *reader, uint64_t *word)
{
    if (reader->left < WORD)
        return false;
    memcpy(word, reader->at, WORD);
    skip(reader, WORD);
    return true;
}

static uint64_t bits_of(uint64_t word, unsigned first, unsigned count)
{
    return word << (64 - first - count) >> (64 - count);
}

/* A string is copied in chunks, so it may have stray bytes before it and after its NUL. A full blob
 * ends with no NUL. */
static char *take_units(struct reader *reader, size_t unit, size_t before, size_t chunk)
{
    skip(reader, before);
    size_t length = 0;
    while ((length + 1) * unit <= reader->left &&
           memcmp(reader->at + length * unit, "\0", unit) != 0)
        length++;
    char *string = text_from_units(reader->at, unit, min_u64(length, MAX_NAME_UNITS));
    size_t used = before + (length + 1) * unit;
    skip(reader, (used + chunk - 1) / chunk * chunk - before);
    return string;
}

/* A word before the string says how it was copied. Gives NULL if that word is something else. */
static char *take_string(struct reader *reader, bool *is_wide)
{
    uint64_t about;
    if (!take_word(reader, &about))
        return NULL;
    if (about == 0)
        return mem_string("(null)");
    size_t before = bits_of(about, 60, 4), chunk = bits_of(about, 55, 5);
    *is_wide = !bits_of(about, 54, 1);
    if (bits_of(about, 0, 53) || (chunk != WORD && chunk != 2 * WORD) || before >= chunk)
        return NULL;
    return take_units(reader, *is_wide ? WIDE_UNIT : 1, before, chunk);
}

struct format {
    char *text;
    bool is_wide;
    bool has_arguments; /* without them, a % is only that */
    struct reader arguments;
};

static struct format read_format(struct pix_event event)
{
    enum {
        BEGIN_WITH_ARGUMENTS = 1,
        MARK_WITH_ARGUMENTS = 7,
        ALL_COLOUR_BITS = 0xf /* otherwise they are an index, and no word holds a colour */
    };
    struct format format = {.arguments = {event.data, event.data ? event.size : 0}};
    struct reader *reader = &format.arguments;
    uint64_t head;
    if (!take_word(reader, &head))
        return format;
    if (event.metadata == PIX_BLOB) {
        uint64_t type = bits_of(head, 10, 4), has_context = bits_of(head, 14, 1);
        skip(reader, (1 + has_context) * WORD);
        format.text = take_string(reader, &format.is_wide);
        format.has_arguments = type == BEGIN_WITH_ARGUMENTS || type == MARK_WITH_ARGUMENTS;
    } else if (event.metadata == PIX_BLOB_V2) {
        size_t words = bits_of(head, 0, 7), has_context = bits_of(head, 12, 1);
        size_t has_colour = bits_of(head, 16, 4) == ALL_COLOUR_BITS;
        if (words)
            reader->left = min_u64(reader->left, (words - 1) * WORD);
        skip(reader, (has_colour + has_context) * WORD);
        format.is_wide = !bits_of(head, 13, 1);
        if (reader->left)
            format.text = take_units(reader, format.is_wide ? WIDE_UNIT : 1, 0, WORD);
        format.has_arguments = reader->left >= WORD;
    }
    return format;
}

struct conversion {
    char flags[sizeof("-+ #0")];
    int width;     /* negative to pad on the right */
    int precision; /* negative if there is none */
    size_t size;   /* of an integer */
    char length;   /* the first letter of what gave that, or NUL */
    char letter;
};

/* Gives false if it is a * that has no argument. */
static bool read_count(const char **cursor, struct reader *arguments, int limit, int *count)
{
    int64_t value = 0;
    uint64_t word;
    if (**cursor == '*') {
        ++*cursor;
        if (!take_word(arguments, &word))
            return false;
        value = (int32_t)word;
    } else {
        for (; **cursor >= '0' && **cursor <= '9'; ++*cursor)
            value = value > limit ? value : value * 10 + (**cursor - '0');
    }
    *count = value > limit ? limit : value < -limit ? -limit : (int)value;
    return true;
}

static void read_length(const char **cursor, const struct pix_event *event, struct conversion *it)
{
    const struct {
        const char *name;
        size_t size;
    } lengths[] = {
        {"hh", 1},
        {"h", 2},
        {"ll", 8},
        {"l", event->long_size},
        {"I64", 8},
        {"I32", 4},
        {"I", event->pointer_size},
        {"z", event->pointer_size},
        {"t", event->pointer_size},
        {"j", 8},
        {"L", 8},
        {"w", 4},
        {"", 4},
    };
    size_t i = 0;
    while (!text_starts_with(*cursor, lengths[i].name))
        i++;
    it->size = lengths[i].size;
    it->length = *lengths[i].name;
    *cursor += strlen(lengths[i].name);
}

/* Reads what follows a %. */
static bool read_conversion(const char **cursor, const struct pix_event *event,
                            struct reader *arguments, struct conversion *it)
{
    *it = (struct conversion){.precision = -1};
    for (; **cursor && strchr("-+ #0", **cursor); ++*cursor)
        if (!strchr(it->flags, **cursor))
            it->flags[strlen(it->flags)] = **cursor;
    if (!read_count(cursor, arguments, WIDEST_FIELD, &it->width))
        return false;
    if (strchr(it->flags, '-'))
        it->width = -abs(it->width);
    if (**cursor == '.') {
        ++*cursor;
        if (!read_count(cursor, arguments, MAX_NAME_UNITS, &it->precision))
            return false;
    }
    read_length(cursor, event, it);
    it->letter = **cursor;
    if (!it->letter || !strchr("diuoxXpeEfFgGaAcCsSn", it->letter))
        return false;
    ++*cursor;
    return true;
}

/* Counts characters, where printf would count bytes. */
static void add_padded(struct text *text, const char *string, int width, int precision)
{
    const char *end = string;
    int count = 0;
    for (; *end && count != precision; count++)
        text_next_point(&end);
    text_add_format(text, "%*s%.*s%*s", width > count ? width - count : 0, "", (int)(end - string),
                    string, -width > count ? -width - count : 0, "");
}

static void add_character(struct text *text, const struct conversion *it, uint64_t word,
                          bool in_wide_format)
{
    bool is_wide = it->length ? it->length != 'h' : in_wide_format == (it->letter == 'c');
    char *character = text_from_units(&word, is_wide ? WIDE_UNIT : 1, 1);
    add_padded(text, character, it->width, -1);
    free(character);
}

/* printf gets a format of ours, made of flags and a letter that have been checked. */
static void add_number(struct text *text, const struct conversion *it, uint64_t word)
{
    bool is_integer = strchr("diuoxX", it->letter);
    char *format = text_format("%%%s*.*%s%c", it->flags, is_integer ? "ll" : "", it->letter);
    int precision = it->precision < WIDEST_FIELD ? it->precision : WIDEST_FIELD;
    unsigned unused = 64 - 8 * (unsigned)it->size;
    double real;
    memcpy(&real, &word, sizeof(real));
    if (!is_integer)
        text_add_format(text, format, it->width, precision, real);
    else if (it->letter == 'd' || it->letter == 'i')
        text_add_format(text, format, it->width, precision, (long long)(word << unused) >> unused);
    else
        text_add_format(text, format, it->width, precision,
                        (unsigned long long)(word << unused >> unused));
    free(format);
}

static bool add_argument(struct text *text, const struct conversion *it, struct format *format,
                         size_t pointer_size)
{
    if (it->letter == 's' || it->letter == 'S') {
        char *string = take_string(&format->arguments, &(bool){false});
        if (!string)
            return false;
        add_padded(text, string, it->width, it->precision);
        free(string);
        return true;
    }
    uint64_t word;
    if (!take_word(&format->arguments, &word))
        return false;
    if (it->letter == 'c' || it->letter == 'C')
        add_character(text, it, word, format->is_wide);
    else if (it->letter == 'p') /* as Windows shows it */
        add_number(text,
                   &(struct conversion){"", it->width, 2 * (int)pointer_size, pointer_size, 0, 'X'},
                   word);
    else if (it->letter != 'n')
        add_number(text, it, word);
    return true;
}

char *pix_text(struct pix_event event)
{
    struct format format = read_format(event);
    if (!format.text || !format.has_arguments)
        return format.text;
    struct text text = {0};
    for (const char *cursor = format.text; *cursor && text.count < MAX_NAME_UNITS;) {
        const char *start = cursor++;
        struct conversion conversion;
        if (*start != '%') {
            cursor += strcspn(cursor, "%");
            text_add_bytes(&text, start, (size_t)(cursor - start));
        } else if (*cursor == '%') {
            text_add_bytes(&text, cursor++, 1);
        } else if (!read_conversion(&cursor, &event, &format.arguments, &conversion) ||
                   !add_argument(&text, &conversion, &format, event.pointer_size)) {
            text_add_bytes(&text, start, (size_t)(cursor - start));
        }
    }
    /* The program's locale may give a number a decimal point that is not UTF-8. */
    char *name = text_from_units(text.items ? text.items : "", 1, MAX_NAME_UNITS);
    free(text.items);
    free(format.text);
    return name;
}

char *pix_bare_format(struct pix_event event)
{
    return read_format(event).text;
}
