/* --audit: puts a draw inside an occlusion query and timestamps of ours, and runs it even if it was
 * skipped. Call it from wherever the immediate context may be used.
 *
 * A forced draw leaves nothing behind but colour. No other query counts it, no other timer times
 * it, and it writes no depth or stencil for a later query to see. */
#pragma once

#include "backend/d3d11/meter.h"
#include "backend/d3d11/methods.h"

enum {
    MOST_SKIPPED_UPDATES = 32
};

/* A query and a pair of timestamps. All zeroes is one that was never started. */
struct measure {
    struct range *range;
    struct timer timer;
};

/* Of one region. All zeroes is empty. */
struct audits {
    ARRAY(struct audit_record) records; /* one for each command, once they are all read */
    ARRAY(struct measured_draw {
        size_t command;
        uint8_t flags;
        struct gap *gap; /* around all of this, until it is read */
        struct measure measure;

        /* Now and then, timestamps around a query with no draw, and around nothing at all. */
        struct measure empty_measure;
        struct timer empty_timer;
    }) draws;
    size_t draws_read;
};

/* The program's, from while a draw is being forced. It holds a reference to each. */
struct displaced_state {
    ID3D11Predicate *predicate;
    BOOL predicate_value;
    ID3D11DepthStencilState *depth_stencil;
    UINT stencil_reference;
    ID3D11DepthStencilState *twin; /* ours, bound in its place; NULL if none was needed */
};

/* The program's bytes, from while a draw is being forced. It holds a reference to each buffer. */
struct displaced_constants {
    ID3D11Resource *scratch;
    size_t count;
    struct displaced_span {
        ID3D11Resource *buffer;
        UINT start, size, saved_at;
    } spans[MOST_SKIPPED_UPDATES];
};

/* Of one device. All zeroes is a new one's. */
struct auditor {
    struct measured_draw *open;
    struct displaced_state displaced;
    struct displaced_constants constants;
    uint64_t draws_measured;
    struct timestamp_cost empty_cost; /* of a query with no draw */
};

/* Keeps an update of a constant buffer that `range` has skipped, to make it around each draw that
 * is forced under the same binding. With `binding` 0 only its place is noted. Gives false for any
 * other call, or if there is no room. */
bool audit_keep_update(struct range *range, const struct call11 *call, uint64_t binding);

/* Before each draw, in every frame. An open occlusion predicate notes the first depth resource that
 * its draws test. Its result says nothing of a draw that does not test the same, such as a lens
 * flare or a mirror's picture, so that one is not forced. */
void audit_note_draw(struct meter *meter);

/* A draw with no stream output. */
struct audited_draw {
    size_t command; /* its number in its region */
    struct frame_stamp frame;
    struct range *range; /* behind its predicate; NULL if there is none */
    uint64_t binding;    /* numbers the SetPredication, from 1 */
    bool is_skipped;
};

/* Gives whether the draw is measured. Then the runtime must be given it, even if it is skipped, and
 * audit_end must follow. */
bool audit_begin(struct auditor *auditor, struct meter *meter, struct audits *audits,
                 const struct audited_draw *subject);
void audit_end(struct auditor *auditor, struct meter *meter);

/* Whether all measures are in, or never will be. */
bool audits_poll(struct audits *audits, struct auditor *auditor, struct meter *meter,
                 enum patience patience);

/* A record for each of so many commands, with what has been read; NULL if none was measured. */
const struct audit_record *audits_records(struct audits *audits, size_t commands);

/* Makes no call on the context. */
void audits_free(struct audits *audits, struct meter *meter);
