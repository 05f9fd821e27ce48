/* One recording of a command list, from Reset to Close. docs/architecture.md explains the scheme.
 *
 * The program's calls go to one or more segments, each a real list. At submission a list of ours
 * may be inserted at each boundary: before a segment, or after the last. Most recordings are one
 * segment, the program's own list. The layer passes on calls from one thread at a time, and leaves
 * out the predication and query calls that break a rule. */
#pragma once

#include "backend/d3d12/methods.h"
#include "backend/d3d12/objects.h"

struct recording;

/* `list` is the program's, just reset, or NULL to leave that alone and use one of ours. `used` is
 * an earlier recording to take over from the caller, or NULL. Free with ref_drop. */
struct recording *recording_begin(struct recording *used, struct gpu *gpu,
                                  D3D12_COMMAND_LIST_TYPE type, CommandList *list,
                                  ID3D12CommandAllocator *allocator, ID3D12PipelineState *pipeline);
void recording_add(struct recording *recording, const struct call *call);
HRESULT recording_close(struct recording *recording);

/* Whether a queue has yet to hand some of it to the runtime. */
bool recording_is_held(const struct recording *recording);

/* The real list that is open. It is NULL if there was no memory for one. */
CommandList *recording_open_list(const struct recording *recording);

bool recording_is_predicated(const struct recording *recording);

/* Whether a SetPredication would set the predicate that is set, with its buffer untouched since. */
bool recording_repeats_predication(struct recording *recording, const struct call *call);

/* For each submission of a closed recording, in order. Gives what to submit: itself, unless it left
 * out a cut which has since come to be needed, or guessed wrongly whether the frame is audited,
 * and can be recorded again. `resolves_again` is set if the runtime's resolves in it may miss the
 * earlier parts of a query. */
struct recording *recording_to_submit(struct recording *recording, struct frame_stamp frame,
                                      bool may_run_late, bool *resolves_again);
