/* What the files of an open recording ask of each other. Any list that they give may be NULL, if
 * there was no memory for it. */
#pragma once

#include "backend/d3d12/recording_data.h"

static inline enum predication mode_of(const struct recording *recording)
{
    return recording->gpu->options->predication;
}

static inline struct region *current_region(const struct recording *recording)
{
    return &recording->regions.items[recording->now.region];
}

static inline struct buffer_read *current_read(const struct recording *recording)
{
    return &recording->reads.items[current_region(recording)->read];
}

/* recording_segments.c */

void recording_add_segment(struct recording *recording, CommandList *program_list);
void recording_end_segment(struct recording *recording);

/* The only way to cut. Gives whether it did. */
bool recording_cut(struct recording *recording, enum cut_reason reason);
bool recording_may_cut(const struct recording *recording, enum cut_reason reason);

/* Gives the list of a segment with this round trip, after a cut if the open one has another. */
CommandList *recording_segment_for(struct recording *recording, int32_t round_trip);

/* Makes one of the program's calls. */
void recording_make(const struct recording *recording, CommandList *list, const struct call *call);
void recording_apply_bindings(struct recording *recording, CommandList *list, bool for_compute);

int32_t recording_start_span(struct recording *recording, uint32_t timer);
void recording_stop_span(struct recording *recording, int32_t *span);

/* recording_commands.c */

void recording_command(struct recording *recording, const struct call *call);
bool recording_runtime_gates(struct recording *recording, const struct call *call);

/* recording_predicates.c */

void recording_set_predication(struct recording *recording, const struct call *call);

/* Whether the current predicate's buffer may have been touched since it was set. */
bool recording_predicate_changed(const struct recording *recording);

/* Has the open list gate just as Direct3D would, on whatever the runtime gates. That may take a
 * cut, and gives false if it cannot be done. The second falls back on the program's predicate. */
bool recording_predicate_exactly(struct recording *recording);
void recording_predicate_somehow(struct recording *recording);
void recording_unset_predicate(struct recording *recording, CommandList *list);

/* Lists for what is never skipped. A bare one has no predicate set at all, and so has an
 * unpredicated one, except under `native`. */
CommandList *recording_list(struct recording *recording);
CommandList *recording_bare_list(struct recording *recording);
CommandList *recording_unpredicated_list(struct recording *recording);

/* Has the runtime latch the predicate now, since its value is about to be lost. */
void recording_latch_now(struct recording *recording, const struct buffer_read *read);

/* recording_buffers.c. NULL stands for every buffer. */

/* The pointer is good until the next buffer is first used. */
struct buffer_use *recording_use(struct recording *recording, struct resource *buffer);

/* Gives a read of the bytes as they are at this point of the list. */
int32_t recording_read(struct recording *recording, struct resource *buffer, uint64_t offset,
                       uint32_t size, bool is_predicate);
void recording_end_pending_reads(struct recording *recording);

/* Before a call that uses a buffer, and before one that may lead to a write too. */
void recording_before_use(struct recording *recording, struct resource *buffer);
void recording_before_write(struct recording *recording, struct resource *buffer);
void recording_before_aliasing(struct recording *recording);

/* Sees to it that pending reads get the bytes as they are now. */
void recording_save_reads(struct recording *recording, struct resource *buffer);

/* After a copy or a resolve, and after any call that does work. */
struct buffer_use *recording_note_write(struct recording *recording, struct resource *buffer);
void recording_note_work(struct recording *recording, const struct call *call);

/* recording_barriers.c */

void recording_barriers(struct recording *recording, const struct call *call);
void recording_enhanced_barriers(struct recording *recording, const struct call *call);

/* recording_queries.c */

void recording_begin_query(struct recording *recording, const struct call *call);
void recording_end_query(struct recording *recording, const struct call *call);
void recording_resolve(struct recording *recording, const struct call *call);
void recording_suspend_queries(struct recording *recording);
void recording_resume_queries(struct recording *recording);

/* Cuts, if a resolve of this kind would otherwise come too late for the next call. */
void recording_finish_resolves(struct recording *recording, enum resolver resolver);

/* recording_passes.c */

void recording_begin_pass(struct recording *recording, const struct call *call);
void recording_end_pass(struct recording *recording, const struct call *call);
