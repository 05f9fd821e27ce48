/* The name that a buffer or a query goes by in messages and in the log. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#include "capture/record.h"

/* All zeroes is an unnamed object that has not been mentioned yet. */
struct name {
    _Atomic uint32_t id;
    char *given;
    const char *noun;
    uint32_t ordinal;
};

enum noun {
    NOUN_BUFFER,
    NOUN_TEXTURE,
    NOUN_QUERY_HEAP,
    NOUN_QUERY,
    NOUN_PREDICATE,
    NOUN_COUNT
};

/* Takes over `given`, which may be NULL. */
void name_set(struct name *name, char *given);

/* Sets the name if a SetPrivateData call is one that names an object. */
void name_set_from_private_data(struct name *name, const void *guid, const void *data, size_t size,
                                size_t wchar_size);

/* The object's id in the journal. An unnamed object is labelled by the order in which objects of
 * its kind are first used or mentioned, as in "buffer#2", which is the same from run to run. */
uint32_t name_publish(struct name *name, enum noun noun);

struct quoted {
    char text[200];
};

/* For messages: the name in quotes, cut if it is long, or the label. */
struct quoted name_quote(struct name *name, enum noun noun);
struct quoted name_quote_id(uint32_t id); /* by what name_publish gave */
void name_free(struct name *name);
