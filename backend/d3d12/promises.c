#include "backend/d3d12/promises.h"

/* A Wait for a shared fence is taken to have been met once it has this much behind it. */
enum {
    MAX_OPEN = 1024
};

static void meet_waits(struct promises *promises, struct promised_fence *fence, uint64_t value)
{
    fence->value = value;
    ARRAY_EACH(queue, &promises->queues)
        ARRAY_EACH(promise, &(*queue)->open)
            promise->is_met |= promise->fence == fence && promise->value <= value;
}

static bool advance(struct promises *promises, struct promise_queue *queue)
{
    size_t done = 0;
    for (; done < queue->open.count; done++) {
        const struct promise *promise = &queue->open.items[done];
        if (!promise->is_wait)
            meet_waits(promises, promise->fence, promise->value);
        else if (!promise->is_met &&
                 (!promise->fence->is_shared || queue->open.count - done < MAX_OPEN))
            break;
        ref_drop(promise->fence);
    }
    queue->open.count -= done;
    if (done)
        memmove(queue->open.items, queue->open.items + done,
                queue->open.count * sizeof(*queue->open.items));
    return done;
}

static void advance_all(struct promises *promises)
{
    for (bool moved = true; moved;) {
        moved = false;
        ARRAY_EACH(queue, &promises->queues)
            moved |= advance(promises, *queue);
    }
}

void promises_add_queue(struct promises *promises, struct promise_queue *queue)
{
    *ARRAY_ADD(&promises->queues) = queue;
}

void promises_remove_queue(struct promises *promises, struct promise_queue *queue)
{
    ARRAY_EACH(entry, &promises->queues)
        if (*entry == queue)
            ARRAY_DROP(&promises->queues, entry);
    ARRAY_EACH(promise, &queue->open)
        ref_drop(promise->fence);
    ARRAY_FREE(&queue->open);
}

void promises_signal(struct promises *promises, struct promise_queue *queue,
                     struct promised_fence *fence, uint64_t value)
{
    if (queue && queue->open.count)
        *ARRAY_ADD(&queue->open) = (struct promise){ref_take(fence), value};
    else
        meet_waits(promises, fence, value);
    advance_all(promises);
}

void promises_wait(struct promises *promises, struct promise_queue *queue,
                   struct promised_fence *fence, uint64_t value, uint64_t serial)
{
    if (fence->value < value)
        *ARRAY_ADD(&queue->open) = (struct promise){ref_take(fence), value, serial, true};
    advance_all(promises);
}

uint64_t promises_first_open(const struct promise_queue *queue)
{
    return queue->open.count ? queue->open.items->serial : 0;
}
