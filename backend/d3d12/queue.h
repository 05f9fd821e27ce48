/* Submission. The program's thread never waits here: what cannot go to the runtime yet is held, in
 * order, and a worker thread carries on with it. The worker also delivers outcomes. A fence that
 * follows predicated work is signalled only once that work is in the journal, so whatever the
 * program has waited for survives a kill. One lock guards all queues. */
#pragma once

#include "backend/d3d12/recording.h"

struct queue;

/* The backend's side of one of the program's fences. It holds no reference to it. */
struct fence {
    struct ref ref;
    ID3D12Fence *object; /* NULL once destroyed */
    uint64_t submitted;  /* the last value that a real queue was told to signal */
};

/* `recording` is NULL for a list that we do not track. `owner` is the program's list,
 * which is kept alive until the runtime has it. */
struct submission {
    struct recording *recording;
    CommandList *owner;
};

struct queue *queue_create(struct gpu *gpu, ID3D12CommandQueue *object,
                           D3D12_COMMAND_LIST_TYPE type);

/* Before the real queue goes. Waits a bounded time for its work. */
void queue_destroy(struct queue *queue);

void queue_execute(struct queue *queue, const struct submission *submissions, size_t count,
                   struct frame_stamp frame, uint32_t marker);
HRESULT queue_signal(struct queue *queue, struct fence *fence, uint64_t value);
HRESULT queue_wait(struct queue *queue, struct fence *fence, uint64_t value);

/* Whether it waits for a signal that nobody has submitted yet. Work submitted later to other
 * queues may then run before its own. */
bool queue_runs_out_of_order(struct queue *queue);

void fence_forget(struct fence *fence);

/* For the program's last Release of a buffer. If work in flight still needs it, this takes over the
 * reference, to release it afterwards, and gives true. */
bool queues_keep_if_in_use(struct resource *buffer);
