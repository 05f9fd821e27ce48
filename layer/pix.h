/* The text of an event that PIX's headers have encoded: a format as for printf, and its arguments.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* BeginEvent's metadata for the two versions of the blob. */
enum {
    PIX_BLOB = 2,
    PIX_BLOB_V2 = 6345127
};

struct pix_event {
    uint32_t metadata;
    const void *data;
    size_t size;
    size_t long_size, pointer_size; /* in the program that made it */
};

/* These give valid UTF-8 of a bounded length, for the caller to free, or NULL if the blob ends
 * before its format. A conversion that has no argument, or makes no sense, stays as it is. */
char *pix_text(struct pix_event event);
char *pix_bare_format(struct pix_event event);
