/* What the files of an open recording ask of each other. Any list that they give may be NULL, if
 * there was no memory for it. */
#pragma once

#include "backend/d3d12/recording_data.h"
#include "capture/sampling.h"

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

/* recording.c */

/* Records its transcript anew. Gives NULL if that is no good. */
struct recording *recording_again(const struct recording *recording, enum finding is_audited);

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

/* Adds a sample of what a timestamp costs. */
void recording_time_nothing(struct recording *recording);
void recording_give_region_timer(struct recording *recording);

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

/* What the runtime is told to predicate on. One with no buffer is the program's own predicate. */
struct binding {
    ID3D12Resource *buffer;
    uint64_t offset;
};

/* Finds something on which the runtime gates exactly as Direct3D does. That may take a cut. */
bool recording_find_exact_binding(struct recording *recording, struct binding *binding);

/* Has the open list run just what the predicate skips, until it is unset. */
void recording_predicate_inversely(struct recording *recording, struct binding binding);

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

/* recording_audit.c */

/* NULL if none of that type is open. */
const struct query *recording_open_query(const struct recording *recording, D3D12_QUERY_TYPE type);

/* Whether a draw here is one to audit. The first such draw guesses from the current frame. */
bool recording_audits_here(struct recording *recording);

/* For a draw that is gated, and about to be made. Gives a measure to end after it, with its state
 * set, or NONE if it is to be made and timed as usual. */
int32_t recording_begin_audit(struct recording *recording, const struct call *call);
void recording_end_audit(struct recording *recording, int32_t measure);

/* recording_choice.c */

/* After each call, on a runtime with first_use_sets_layout. */
void recording_note_textures(struct recording *recording, const struct call *call);
void step_spread_stream_statistics(const struct step *step);

/* Before each command under --audit, whether or not the recording is audited. */
void recording_note_for_audit(struct recording *recording, const struct call *call, bool is_draw);

/* Whether a draw here would have the inputs that it has when its predicate lets it run. */
bool recording_has_fresh_inputs(const struct recording *recording);

struct depth_test recording_depth_test(const struct recording *recording,
                                       const struct pipeline *pipeline);

/* Whether a draw's samples bear on the query that may be behind this predicate. A lens flare's do
 * not, nor do those of a mirror's own pass. */
bool depth_test_matches_queries(const struct gpu *gpu, struct depth_test test,
                                const struct resource *predicate);

/* For each submission, in order. Gives the kind that the frame wants, if that can be had. */
struct recording *recording_for_frame(struct recording *recording, struct frame_stamp frame);

/* recording_passes.c */

void recording_begin_pass(struct recording *recording, const struct call *call);
void recording_end_pass(struct recording *recording, const struct call *call);
