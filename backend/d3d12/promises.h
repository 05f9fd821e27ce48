/* Works out which queues can finish by themselves, and which wait for a Signal that the program
 * has yet to ask for. It follows the program's calls alone, not the GPU. It does no locking. */
#pragma once

#include "base/memory.h"
#include "base/ref.h"

struct promised_fence {
    struct ref ref;
    uint64_t value; /* of its last Signal that is sure to come about */
    bool is_shared; /* so another process may signal it unseen */
};

struct promise {
    struct promised_fence *fence;
    uint64_t value, serial;
    bool is_wait, is_met;
};

/* A queue's Signals and Waits, from its first Wait that nothing is sure to satisfy. */
struct promise_queue {
    ARRAY(struct promise) open;
};

struct promises {
    ARRAY(struct promise_queue *) queues;
};

void promises_add_queue(struct promises *promises, struct promise_queue *queue);
void promises_remove_queue(struct promises *promises, struct promise_queue *queue);

/* `queue` is NULL for a value that the fence has reached. */
void promises_signal(struct promises *promises, struct promise_queue *queue,
                     struct promised_fence *fence, uint64_t value);
void promises_wait(struct promises *promises, struct promise_queue *queue,
                   struct promised_fence *fence, uint64_t value, uint64_t serial);

/* The serial of the Wait that the queue may never get past, or 0. */
uint64_t promises_first_open(const struct promise_queue *queue);
