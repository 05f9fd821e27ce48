/* Follows results that the program asks for and then gives up on, as evidence for advice. */
#pragma once

#include <stdbool.h>

#include "base/map.h"
#include "capture/commands.h"

/* Of one query's latest result. All zeroes is one that nobody has asked for. */
struct result_use {
    uint32_t unready_site; /* the GetData that found it not ready, until it is read or set */
    enum api api;
    bool is_used;
};

/* `reads` is the device's count for each site, under its immediate context's lock. */
void result_note_poll(struct result_use *result, struct map *reads, enum api api, uint32_t site,
                      bool is_in);

static inline void result_note_set(struct result_use *result)
{
    *result = (struct result_use){.is_used = true};
}

/* When the query is issued again, or destroyed. */
void result_drop(struct result_use *result);
