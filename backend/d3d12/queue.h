/* A queue, as the layer sees it. None of these calls waits for the GPU, but for queue_destroy: what
 * cannot go to the runtime yet is held, and a worker thread carries on with it. scheduler.h says
 * what is held, and completion.h what happens afterwards. */
#pragma once

#include "backend/d3d12/fence.h"
#include "backend/d3d12/submission.h"

struct queue;

struct queue *queue_create(struct gpu *gpu, ID3D12CommandQueue *object,
                           D3D12_COMMAND_LIST_TYPE type);

/* Before the real queue goes. Waits a bounded time for its work. */
void queue_destroy(struct queue *queue);

void queue_execute(struct queue *queue, struct submitted_list *lists, size_t count,
                   struct submission_info info);
HRESULT queue_signal(struct queue *queue, struct fence *fence, uint64_t value);
HRESULT queue_wait(struct queue *queue, struct fence *fence, uint64_t value);

/* Any other call that must keep its place. It is made at once unless something is held. Then
 * `keep` gives a copy of it, in one block of memory, and that is made later. */
struct queue_call {
    void (*make)(ID3D12CommandQueue *queue, const struct queue_call *call);
    struct queue_call *(*keep)(const struct queue_call *call);
};

void queue_make_call(struct queue *queue, const struct queue_call *call);

/* Whether it waits for a Signal that the program has yet to ask for. Work that is submitted later
 * to other queues may then run before its own. */
bool queue_awaits_program(struct queue *queue);

HRESULT fence_signal(struct fence *fence, uint64_t value);

/* For the program's last Release. */
void fence_release(struct fence *fence);
