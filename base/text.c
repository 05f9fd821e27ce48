#include "base/text.h"

#include <stdio.h>
#include <strings.h>

enum {
    REPLACEMENT = 0xfffd
};

/* Makes room for `size` more bytes, and keeps a NUL after them. */
static char *extend(struct text *text, size_t size)
{
    char *end = ARRAY_GROW(text, size + 1);
    text->count--;
    return end;
}

void text_add_bytes(struct text *text, const void *bytes, size_t size)
{
    char *end = extend(text, size);
    if (size)
        memcpy(end, bytes, size);
}

void text_add(struct text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

static bool is_valid(uint32_t point)
{
    return point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
}

void text_add_point(struct text *text, uint32_t point)
{
    static const unsigned char lead[] = {0, 0xc0, 0xe0, 0xf0};
    if (!is_valid(point))
        point = REPLACEMENT;
    size_t tail = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    char *bytes = extend(text, tail + 1);
    for (size_t i = tail; i > 0; i--, point >>= 6)
        bytes[i] = (char)(0x80 | (point & 0x3f));
    bytes[0] = (char)(lead[tail] | point);
}

void text_add_vformat(struct text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int size = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (size >= 0)
        vsnprintf(extend(text, (size_t)size), (size_t)size + 1, format, arguments);
}

void text_add_format(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_add_vformat(text, format, arguments);
    va_end(arguments);
}

char *text_finish(struct text *text)
{
    extend(text, 0);
    char *string = text->items;
    *text = (struct text){0};
    return string;
}

char *text_format(const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_add_vformat(&text, format, arguments);
    va_end(arguments);
    return text_finish(&text);
}

uint32_t text_next_point(const char **cursor)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*cursor)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xc0 || bytes[0] > 0xf7)
        return REPLACEMENT;
    size_t tail = 1 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t point = bytes[0] & (0x3fU >> tail);
    for (size_t i = 1; i <= tail; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return REPLACEMENT;
        point = point << 6 | (bytes[i] & 0x3f);
    }
    if (point < smallest[tail] || !is_valid(point))
        return REPLACEMENT;
    *cursor += tail;
    return point;
}

static uint32_t unit_at(const void *units, size_t unit_size, size_t index)
{
    uint32_t unit = 0;
    memcpy(&unit, (const char *)units + index * unit_size, unit_size);
    return unit;
}

char *text_from_units(const void *units, size_t unit_size, size_t max_units)
{
    struct text text = {0};
    size_t length = 0;
    while (length < max_units && unit_at(units, unit_size, length))
        length++;

    if (unit_size == 1) {
        struct text raw = {0};
        text_add_bytes(&raw, units, length);
        for (const char *cursor = raw.items; *cursor;)
            text_add_point(&text, text_next_point(&cursor));
        free(raw.items);
        return text_finish(&text);
    }
    for (size_t i = 0; i < length; i++) {
        uint32_t point = unit_at(units, unit_size, i);
        uint32_t next = i + 1 < length ? unit_at(units, unit_size, i + 1) : 0;
        if (point >> 10 == 0xd800 >> 10 && next >> 10 == 0xdc00 >> 10) {
            point = 0x10000 + ((point & 0x3ff) << 10 | (next & 0x3ff));
            i++;
        }
        text_add_point(&text, point);
    }
    return text_finish(&text);
}

static bool reorders_text(uint32_t point)
{
    return (point >= 0x2028 && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069);
}

void text_add_printable(struct text *text, const char *string)
{
    while (*string) {
        uint32_t point = text_next_point(&string);
        if (point == '\n')
            text_add(text, "\\n");
        else if (point < 0x20 || (point >= 0x7f && point < 0xa0))
            text_add_format(text, "\\x%02x", point);
        else if (reorders_text(point) || point == 0xfffe || point == 0xffff)
            text_add_format(text, "\\u%04x", point);
        else
            text_add_point(text, point);
    }
}

char *text_printable(const char *string)
{
    struct text text = {0};
    text_add_printable(&text, string);
    return text_finish(&text);
}

void text_add_shell_word(struct text *text, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./=-";
    const char *quote = !*word || word[strspn(word, plain)] ? "'" : "";
    text_add(text, quote);
    for (; *word; word++) {
        if (*word == '\'')
            text_add(text, "'\\''");
        else
            text_add_bytes(text, word, 1);
    }
    text_add(text, quote);
}

bool text_starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool text_ends_with(const char *string, const char *suffix)
{
    size_t length = strlen(string), suffix_length = strlen(suffix);
    return length >= suffix_length && strcmp(string + length - suffix_length, suffix) == 0;
}

const char *text_file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

int text_index_of(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (names[i] && strcasecmp(name, names[i]) == 0)
            return (int)i;
    return -1;
}
