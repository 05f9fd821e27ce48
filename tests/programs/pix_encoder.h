/* Makes the blobs that PIX's headers give to BeginEvent. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct blob {
    unsigned metadata, size;
    uint8_t bytes[512];
};

static inline void blob_add_word(struct blob *blob, uint64_t word)
{
    memcpy(blob->bytes + blob->size, &word, 8);
    blob->size += 8;
    if (blob->metadata != 2) /* the second version starts with its size */
        blob->bytes[0] = (blob->bytes[0] & 0x80) | blob->size / 8;
}

static inline void blob_add_real(struct blob *blob, double real)
{
    uint64_t word;
    memcpy(&word, &real, 8);
    blob_add_word(blob, word);
}

struct spelling {
    bool is_wide; /* then each byte is a character */
    unsigned chunk, before;
};

#define NARROW ((struct spelling){false, 8})
#define WIDE ((struct spelling){true, 8})

/* What surrounds the string in its chunks is not zero. */
static inline void blob_add_units(struct blob *blob, const char *string, struct spelling spelling)
{
    uint64_t words[64];
    memset(words, '#', sizeof(words));
    uint8_t *bytes = (uint8_t *)words;
    size_t size = spelling.before;
    do {
        bytes[size++] = (uint8_t)*string;
        if (spelling.is_wide)
            bytes[size++] = 0;
    } while (*string++);
    for (size_t i = 0; i * 8 < size || i * 8 % spelling.chunk; i++)
        blob_add_word(blob, words[i]);
}

static inline void blob_add_string(struct blob *blob, const char *string, struct spelling spelling)
{
    blob_add_word(blob, (uint64_t)spelling.before << 60 | (uint64_t)spelling.chunk << 55 |
                            (uint64_t)!spelling.is_wide << 54);
    blob_add_units(blob, string, spelling);
}

enum blob_form {
    FIRST_VERSION,
    SECOND_VERSION,
    SECOND_VERSION_WITH_INDEXED_COLOUR,
    BLOB_FORM_COUNT
};

/* It expects arguments. */
static inline struct blob blob_begin(enum blob_form form, const char *format,
                                     struct spelling spelling)
{
    const uint64_t colour = 0xff336699, context = 0x12345678;
    struct blob blob = {form == FIRST_VERSION ? 2 : 6345127};
    if (form == FIRST_VERSION) {
        blob_add_word(&blob, 1 << 10);
        blob_add_word(&blob, colour);
        blob_add_string(&blob, format, spelling);
        return blob;
    }
    unsigned traits = 1 | !spelling.is_wide << 1 | (form == SECOND_VERSION ? 0xf0 : 0x70);
    blob_add_word(&blob, 1 << 7 | traits << 12);
    if (form == SECOND_VERSION)
        blob_add_word(&blob, colour);
    blob_add_word(&blob, context);
    blob_add_units(&blob, format, (struct spelling){spelling.is_wide, 8});
    return blob;
}
