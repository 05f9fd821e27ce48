/* What becomes of a submission once the runtime has it: it is logged, and later freed.
 *
 * A killed program's capture must hold all that the program had waited for. So finished work is
 * logged wherever the CPU learns of a fence, before it does; no Signal is delayed for that. Logging
 * never calls the runtime, so it can be done from the runtime's own callbacks. Thread-safe. */
#pragma once

#include "backend/d3d12/submission.h"

/* One queue's submissions, oldest first. All zeroes is none. */
struct in_flight {
    struct submission *first, *last;
    struct submission *unlogged; /* the first of those */
    _Atomic uint64_t freed;      /* how many there have been before them */
    uint64_t frequency;          /* of the queue's timestamps, or 0 */
    bool is_freeing;
};

void completion_add_queue(struct in_flight *queue);

/* Logs what is left, with no outcomes. Its memory is left alone, as the GPU may yet use it. */
void completion_remove_queue(struct in_flight *queue);
void completion_abandon_all(void);

void completion_add(struct in_flight *queue, struct submission *submission);

/* Frees the submissions that have ended. Gives whether one is left that will end by itself, given
 * whether the queue waits for the program. */
bool completion_free_ended(struct in_flight *queue, bool awaits_program);

/* For the program's last Release of a buffer. If work in flight still needs it, this takes over the
 * reference, to release it afterwards, and gives true. */
bool completion_keep_if_in_use(struct resource *buffer);

/* Setting this has finished work logged at once, on a thread of ours. */
struct os_event *completion_wake_event(void);

void completion_forget_after_fork(void);
