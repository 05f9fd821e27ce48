/* One recording of a command list, from Reset to Close. docs/architecture.md explains the scheme.
 *
 * The program's calls go to one or more segments, each a real list. At submission an interlude of
 * ours may run before each segment and after the last. Most recordings are one segment, the
 * program's own list. The layer passes on only legal calls, from one thread at a time. Functions
 * that give a list to record into give NULL when the call should be dropped. */
#pragma once

#include "backend/d3d12/calls.h"
#include "backend/d3d12/objects.h"

struct recording;

/* `list` is the program's, just reset, or NULL to leave that alone and use one of ours. `used` is
 * an earlier recording to take over from the caller, or NULL. Free with ref_drop. */
struct recording *recording_begin(struct recording *used, struct gpu *gpu,
                                  D3D12_COMMAND_LIST_TYPE type, CommandList *list,
                                  ID3D12CommandAllocator *allocator, ID3D12PipelineState *pipeline);
HRESULT recording_close(struct recording *recording);

/* Whether a queue has yet to hand some of it to the runtime. */
bool recording_is_held(const struct recording *recording);

/* The real list that is open, for calls that neither use state nor are predicated. */
CommandList *recording_list(struct recording *recording);

void recording_set_state(struct recording *recording, const struct call *call);
void recording_set_targets(struct recording *recording, UINT count,
                           const D3D12_CPU_DESCRIPTOR_HANDLE *colour, BOOL contiguous,
                           const D3D12_CPU_DESCRIPTOR_HANDLE *depth);
void recording_clear_state(struct recording *recording, ID3D12PipelineState *pipeline);

struct predication_call {
    struct resource *buffer; /* NULL turns predication off */
    uint64_t offset;
    D3D12_PREDICATION_OP operation;
    uint32_t object, site; /* for the log */
};

void recording_set_predication(struct recording *recording, const struct predication_call *call);
bool recording_is_predicated(const struct recording *recording);

/* Whether the call would set the predicate that is set, with no write to its buffer since. */
bool recording_repeats_predication(const struct recording *recording,
                                   const struct predication_call *call);

/* Where ExecuteIndirect finds the arguments of its draws or dispatches. */
struct indirect_call {
    struct resource *arguments, *counter;
    uint64_t offset, counter_offset; /* `offset` is that of the first draw's own arguments */
    uint32_t max_count, stride;
};

/* Gives the list for one of the 13 commands, and logs it if it is under a predicate. */
CommandList *recording_command(struct recording *recording, const struct command_record *command,
                               const struct indirect_call *indirect);

/* Logs a command of a bundle that the runtime is left to execute. */
void recording_bundled_command(struct recording *recording, const struct command_record *command,
                               const struct indirect_call *indirect);

/* For any other call that does work. `writes_buffers` means any, with no barrier that we see. */
CommandList *recording_other_work(struct recording *recording, bool writes_buffers);

/* Nothing can be cut inside a render pass, so this makes the cut that one might need. */
void recording_settle(struct recording *recording);

/* vkd3d gives a texture its first layout in whichever command first names it, which must not be
 * one that we skip. Before a command on a texture, this gives a list for a harmless call that names
 * it, or NULL if none is needed. */
CommandList *recording_prime(struct recording *recording, struct resource *texture);

/* Around a copy that writes to a buffer. `source` is NULL unless it is a buffer too. */
void recording_before_copy(struct recording *recording, struct resource *target,
                           struct resource *source);
void recording_after_copy(struct recording *recording, struct resource *target, uint64_t offset,
                          struct resource *source, uint64_t source_offset, uint64_t size);

/* `buffers` has the resource of each transition on a buffer, and NULL for the other barriers. */
void recording_barriers(struct recording *recording, UINT count,
                        const D3D12_RESOURCE_BARRIER *barriers, struct resource *const *buffers);

struct query_call {
    struct query_heap *heap;
    D3D12_QUERY_TYPE type;
    uint32_t index, site;
};

/* The BeginQuery of a query that is open, or NULL. With no heap, of any. */
const struct query_call *recording_open_query(const struct recording *recording,
                                              const struct query_heap *heap, uint32_t index);
void recording_begin_query(struct recording *recording, const struct query_call *call);
void recording_end_query(struct recording *recording, const struct query_call *call);
void recording_resolve(struct recording *recording, const struct query_call *first, uint32_t count,
                       struct resource *target, uint64_t offset);
