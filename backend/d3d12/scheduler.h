/* Decides when the runtime is given what a program asks of its queues. It knows no Direct3D: the
 * runtime is a table of functions, so Check can drive it. Thread-safe.
 *
 * Invariants
 *
 * 1. The runtime gets each queue's calls in the order in which the program made them, and gets
 *    each Signal and Wait with the program's own fence and value. No time-out changes that.
 * 2. A call goes to the runtime on the program's thread, before it returns, unless it is held.
 *    Only these are held:
 *      a. work that waits for a round trip;
 *      b. a Wait whose Signal is held, so that the runtime still sees the Signal first;
 *      c. a Wait that comes before its Signal, on a runtime that would ignore it;
 *      d. whatever is behind one of those on the same queue.
 * 3. A held Wait is satisfied once its value has been reached, however briefly. If the fence has
 *    been lowered again since, the runtime would miss that moment, so the Wait is dropped once it
 *    has come. That, and the release of its fence, are the only ways to lose a Wait.
 * 4. One thread at a time passes on a queue's held calls, and never while a call that was not held
 *    is still inside the runtime.
 * 5. The lock is never held during a call to the runtime. A Signal from the CPU passes nothing on,
 *    since the program may hold the Vulkan queue: it wakes the worker. */
#pragma once

#include "backend/d3d12/promises.h"
#include "base/os.h"

/* One of the program's fences. The scheduler's lock guards all but `holders`. */
struct scheduled_fence {
    struct promised_fence order;
    atomic_uint holders;   /* the program, and each held call */
    uint64_t given;        /* the value of the last Signal that the runtime has had */
    unsigned passing;      /* held Waits that are on their way into the runtime */
    bool overtaken;        /* by the CPU, so a Signal that is pending may yet lower it */
    bool lowered_by_queue; /* or given its value again: then a pending Signal does not show */
    bool released;
};

struct task;

/* All zeroes is an idle queue. */
struct scheduled_queue {
    struct promise_queue order;
    struct task *first, *last; /* held */
    unsigned direct;           /* calls inside the runtime that were not held */
    bool pumping, changed;
};

/* Results are HRESULTs. Only `signal`, `wait` and `run` may block. */
struct runtime_calls {
    /* Gives the runtime what it can of some work, and gives whether that was all. If not, `wake`
     * follows when there is more to do. Forced work does without its round trips. */
    bool (*run)(struct scheduled_queue *queue, void *work, bool forced);
    void (*discard)(void *work);

    int32_t (*signal)(struct scheduled_queue *queue, struct scheduled_fence *fence, uint64_t value);
    int32_t (*signal_from_cpu)(struct scheduled_fence *fence, uint64_t value);
    int32_t (*wait)(struct scheduled_queue *queue, struct scheduled_fence *fence, uint64_t value);
    uint64_t (*completed)(struct scheduled_fence *fence);
    void (*release)(struct scheduled_fence *fence); /* once it has no holders */

    /* A watch remembers that a value has been reached, and calls `wake`. It may be NULL. */
    void *(*watch)(struct scheduled_fence *fence, uint64_t value);
    bool (*has_fired)(void *watch);
    void (*unwatch)(void *watch);

    bool (*ignores_early_waits)(struct scheduled_queue *queue);

    /* Has another thread call scheduler_pump_all soon. */
    void (*wake)(void);
};

struct scheduler {
    const struct runtime_calls *runtime;
    struct os_mutex mutex;
    ARRAY(struct scheduled_queue *) queues;
    struct promises promises;
    uint64_t last_serial, forced_until;
};

void scheduler_add_queue(struct scheduler *scheduler, struct scheduled_queue *queue);

/* Discards what is still held. */
void scheduler_remove_queue(struct scheduler *scheduler, struct scheduled_queue *queue);

/* A shared fence may be signalled without our knowing. */
void scheduled_fence_init(struct scheduled_fence *fence, uint64_t value, bool is_shared,
                          void (*destroy)(void *));

/* For the program's last Release, which satisfies every Wait. */
void scheduler_release_fence(struct scheduler *scheduler, struct scheduled_fence *fence);

/* For work with no round trip. If nothing is held this gives true, and the caller calls the runtime
 * and then scheduler_leave. All other work goes to scheduler_add_work. */
bool scheduler_enter(struct scheduler *scheduler, struct scheduled_queue *queue);
void scheduler_leave(struct scheduler *scheduler, struct scheduled_queue *queue);
void scheduler_add_work(struct scheduler *scheduler, struct scheduled_queue *queue, void *work);

int32_t scheduler_signal(struct scheduler *scheduler, struct scheduled_queue *queue,
                         struct scheduled_fence *fence, uint64_t value);
int32_t scheduler_signal_from_cpu(struct scheduler *scheduler, struct scheduled_fence *fence,
                                  uint64_t value);
int32_t scheduler_wait(struct scheduler *scheduler, struct scheduled_queue *queue,
                       struct scheduled_fence *fence, uint64_t value);

/* These pass on what can go now. The second gives whether anything is still held. */
void scheduler_pump(struct scheduler *scheduler, struct scheduled_queue *queue);
bool scheduler_pump_all(struct scheduler *scheduler);

struct queue_status {
    uint64_t first_held, last_held; /* calls are numbered from 1; both are 0 if none is held */
    bool awaits_program; /* it has a Wait for a Signal that the program has yet to ask for */
    bool is_stuck;       /* and its held calls are behind that */
};

struct queue_status scheduler_status(struct scheduler *scheduler, struct scheduled_queue *queue);

/* From now on, work up to that call does without round trips, on every queue. */
void scheduler_force(struct scheduler *scheduler, uint64_t serial);
