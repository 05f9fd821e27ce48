#include "backend/d3d12/completion.h"

#include "backend/d3d12/flush.h"

enum {
    LOG_EVERY_MS = 100 /* for a program that does not look at its fences */
};

static struct completion {
    struct os_mutex mutex;
    _Atomic uint64_t owner; /* the thread that is logging */
    ARRAY(struct in_flight *) queues;
    ARRAY(struct resource *) kept; /* buffers whose last reference is ours */
    atomic_size_t unlogged;
    struct os_event *wake;
    bool has_thread;
} completion;

/* With the lock. */
static void log_next(struct in_flight *queue)
{
    completion.owner = os_thread_id();
    submission_deliver(queue->unlogged, queue->frequency);
    completion.owner = 0;
    queue->unlogged = queue->unlogged->next;
    completion.unlogged--;
}

/* With the lock. Between queues the earlier submission goes first, as it most likely ran first. */
static void log_finished(void)
{
    for (;;) {
        struct in_flight *earliest = NULL;
        ARRAY_EACH(queue, &completion.queues) {
            const struct submission *next = (*queue)->unlogged;
            if (next && (next->has_ended || submission_is_read(next)) &&
                (!earliest ||
                 next->info.frame.submissions < earliest->unlogged->info.frame.submissions))
                earliest = *queue;
        }
        if (!earliest)
            return;
        log_next(earliest);
    }
}

/* Logging can reach the program's message callback, which may look at a fence. */
static bool is_logging(void)
{
    return completion.owner && completion.owner == os_thread_id();
}

void d3d12_log_finished_work(void)
{
    if (!completion.unlogged || is_logging())
        return;
    os_lock(&completion.mutex);
    log_finished();
    os_unlock(&completion.mutex);
}

static void observe_forever(void)
{
    for (;;) {
        os_event_wait(completion.wake, LOG_EVERY_MS);
        d3d12_log_finished_work();
    }
}

/* With the lock. */
static void start_thread(void)
{
    if (!completion.wake)
        completion.wake = os_event_create(true);
    if (!completion.has_thread)
        completion.has_thread = os_start_thread(observe_forever);
}

struct os_event *completion_wake_event(void)
{
    os_lock(&completion.mutex);
    start_thread();
    os_unlock(&completion.mutex);
    return completion.wake;
}

void completion_add_queue(struct in_flight *queue)
{
    os_lock(&completion.mutex);
    *ARRAY_ADD(&completion.queues) = queue;
    os_unlock(&completion.mutex);
}

void completion_remove_queue(struct in_flight *queue)
{
    os_lock(&completion.mutex);
    while (queue->unlogged)
        log_next(queue);
    ARRAY_EACH(entry, &completion.queues)
        if (*entry == queue)
            ARRAY_DROP(&completion.queues, entry);
    os_unlock(&completion.mutex);
}

void completion_abandon_all(void)
{
    os_lock(&completion.mutex);
    log_finished();
    ARRAY_EACH(queue, &completion.queues)
        while ((*queue)->unlogged)
            log_next(*queue);
    os_unlock(&completion.mutex);
}

void completion_add(struct in_flight *queue, struct submission *submission)
{
    os_lock(&completion.mutex);
    *(queue->first ? &queue->last->next : &queue->first) = submission;
    queue->last = submission;
    if (!queue->unlogged)
        queue->unlogged = submission;
    completion.unlogged++;
    if (submission->done)
        start_thread();
    else
        log_finished();
    os_unlock(&completion.mutex);
}

bool completion_keep_if_in_use(struct resource *buffer)
{
    if (is_logging())
        return false;
    os_lock(&completion.mutex);
    log_finished();
    bool is_kept = buffer->pending;
    if (is_kept)
        *ARRAY_ADD(&completion.kept) = ref_take(buffer);
    os_unlock(&completion.mutex);
    return is_kept;
}

/* Called and returns with the lock. */
static void release_kept_buffers(void)
{
    for (size_t i = 0; i < completion.kept.count; i++) {
        struct resource *buffer = completion.kept.items[i];
        if (buffer->pending)
            continue;
        ARRAY_DROP(&completion.kept, &completion.kept.items[i--]);
        os_unlock(&completion.mutex);
        REAL(buffer->object)->Release(buffer->object);
        ref_drop(buffer);
        os_lock(&completion.mutex);
    }
}

bool completion_free_ended(struct in_flight *queue, bool awaits_program)
{
    os_lock(&completion.mutex);
    bool is_ours = !queue->is_freeing, freed = false;
    queue->is_freeing = true;
    for (struct submission *first; is_ours && (first = queue->first); freed = true) {
        os_unlock(&completion.mutex);
        bool has_ended = mark_is_passed(first->end);
        os_lock(&completion.mutex);
        if (!(first->has_ended = has_ended))
            break;
        log_finished();
        queue->first = first->next;
        os_unlock(&completion.mutex);
        submission_free(first);
        queue->freed++;
        os_lock(&completion.mutex);
    }
    if (freed && !queue->first)
        release_kept_buffers();
    queue->is_freeing &= !is_ours;
    bool will_end = queue->first && !(awaits_program && queue->first->info.may_run_late);
    os_unlock(&completion.mutex);
    return will_end;
}

void completion_forget_after_fork(void)
{
    completion = (struct completion){0};
}
