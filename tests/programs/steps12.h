/* The steps that scenarios of fences, passes, queries and the newer commands are made of. Whatever
 * has a name here has it in the double's trace too. */
#pragma once

#include "base/memory.h"
#include "tests/double12/list10.h"
#include "tests/programs/start12.h"

/* Offsets into `flags`, an upload buffer. */
enum {
    AT_ZERO = 0,
    AT_ONE = 8,
    AT_HIGH_BIT = 16,
    AT_TOKEN = 24,
};

enum {
    TOKEN = 77,
    STAGE_SAMPLES = 16,
    RESULT_COUNT = 64,
};

extern ID3D12Resource *flags;

/* A readback buffer, zeroed at first, and its contents. */
extern ID3D12Resource *results;
extern volatile uint64_t *seen;

/* As main12, with the above made, and with the rig's queue named "main" and its list "frame". */
int steps_main(const struct scenario *scenarios, size_t count, int argc, char **argv);

bool scenario_has(const char *word);

void *named(void *object, const char *name);
ID3D12CommandQueue *new_queue(D3D12_COMMAND_LIST_TYPE type, const char *name);
ID3D12Fence *new_fence(const char *name);
ID3D12Resource *uav_buffer(uint64_t size);
ID3D12CommandSignature *new_signature(unsigned command, UINT stride);

/* A texture of 4 by 4, which the rig's list clears and leaves in `state`. */
ID3D12Resource *cleared_target(UINT samples, const float *colour, D3D12_RESOURCE_STATES state);

/* A direct list with the stage bound. */
CommandList *bound_list(void);

/* Closes the list, and gives it back. */
CommandList *closed(CommandList *list);
void submit_together(ID3D12CommandQueue *queue, UINT count, CommandList *const *lists);

/* Polls until the fence has exactly this value. */
void await_value(ID3D12Fence *fence, uint64_t value);

/* Submits a closed list to the rig's queue, and waits for it. */
void run_list(CommandList *list);

void draw(CommandList *list);
void unpredicate(CommandList *list);

/* Sets a predicate from a buffer that this list has just filled from `flags`, so that its value is
 * known only on the GPU. Zero skips. */
void predicate_on_gpu(CommandList *list, uint64_t offset);

/* A copy that is to be skipped, on a value that only the GPU knows. No runtime here gates it, so
 * the list is cut. */
void force_cut(CommandList *list);

/* Begins a pass on a stage's targets, which it clears to `colour` unless that is NULL. */
void begin_pass(CommandList *list, const struct stage12 *targets, UINT pass_flags,
                const float *colour);

/* What stage12_bind does but for the targets, for a list that starts inside a pass. */
void bind_in_pass(CommandList *list, const struct stage12 *targets);

/* On a buffer or, with NULL, global. The states are PREDICATION, COPY_DEST or UNORDERED_ACCESS. */
void enhanced_barrier(CommandList *list, ID3D12Resource *buffer, D3D12_RESOURCE_STATES before,
                      D3D12_RESOURCE_STATES after);
void write_immediately(CommandList *list, ID3D12Resource *buffer, uint64_t offset, uint32_t value);

/* The double's kind of work graph: the rig's store shader. Its memory is the buffer. */
void set_graph(CommandList *list, ID3D12Resource *memory, uint32_t graph_flags);
