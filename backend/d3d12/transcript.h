/* All the calls of a list, kept in case it must be recorded again: with other cuts, or for --audit.
 */
#pragma once

#include "backend/d3d12/call_log.h"
#include "backend/d3d12/views.h"

/* All zeroes is one that is not kept. */
struct transcript {
    bool is_kept;
    bool is_wanted; /* so it is kept however long it gets */
    struct call_log log;
    ARRAY(struct view) views;
};

void transcript_restart(struct transcript *transcript, bool is_kept);

/* Gives up on a long list, and at a call that cannot be kept. */
void transcript_add(struct transcript *transcript, const struct call *call);

/* For the views of OMSetRenderTargets, which the caller has looked up. */
void transcript_name_view(struct transcript *transcript, const struct view *view);

/* Whether its calls would do the same if they were made now. */
bool transcript_is_good(const struct transcript *transcript);
void transcript_free(struct transcript *transcript);
