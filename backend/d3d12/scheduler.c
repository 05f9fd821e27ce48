/* The invariants are at the top of scheduler.h. */
#include "backend/d3d12/scheduler.h"

enum {
    PAUSE_US = 50,
    MAX_PAUSES = 10000
};

/* One of the program's calls on a queue. */
struct task {
    struct task *next;
    enum task_kind {
        TASK_WORK,
        TASK_SIGNAL,
        TASK_WAIT,
        TASK_NOTHING /* a Wait whose fence has been released */
    } kind;
    uint64_t serial;
    void *work;
    struct scheduled_fence *fence;
    uint64_t value;

    /* For a Wait. The lock guards the flags, which once set stay set. */
    void *watch;
    bool is_held;
    bool is_late; /* its own queue lowers the fence first, so nothing counts until its turn */
    bool reached; /* the fence has had the value */
    bool covered; /* the runtime has had a Signal of the value */
    bool lowered; /* and after that a lower one */
};

enum decision {
    STAY,
    PASS,
    DROP,
    PASS_IF_RUNTIME_IGNORES,
    PASS_IF_RUNTIME_WAITS
};

static void pause_unlocked(struct scheduler *scheduler)
{
    os_unlock(&scheduler->mutex);
    os_sleep_us(PAUSE_US);
    os_lock(&scheduler->mutex);
}

static void drop_holder(struct scheduler *scheduler, struct scheduled_fence *fence)
{
    if (--fence->holders == 0)
        scheduler->runtime->release(fence);
}

static void free_task(struct scheduler *scheduler, struct task *task)
{
    if (task->watch)
        scheduler->runtime->unwatch(task->watch);
    if (task->fence)
        drop_holder(scheduler, task->fence);
    free(task);
}

/* With the lock. Gives whether the task is first in its queue. */
static bool hold(struct scheduled_queue *queue, struct task task)
{
    struct task *held = mem_copy(&task, sizeof(task));
    held->is_held = true;
    if (held->fence)
        held->fence->holders++;
    *(queue->first ? &queue->last->next : &queue->first) = held;
    queue->last = held;
    return queue->first == held;
}

/* With the lock. */
static bool enter(struct scheduled_queue *queue)
{
    queue->direct += !queue->first;
    return !queue->first;
}

/* With the lock. Tells the held Waits of a Signal, and gives whether any was for it. */
static bool tell_waits(struct scheduler *scheduler, const struct scheduled_fence *fence,
                       uint64_t value, bool reached)
{
    bool told = false;
    ARRAY_EACH(queue, &scheduler->queues) {
        for (struct task *task = (*queue)->first; task && fence->holders > 1; task = task->next) {
            if (task->kind == TASK_WAIT && task->fence == fence && task->value <= value &&
                (!task->is_late || task == (*queue)->first)) {
                told = task->covered = (*queue)->changed = true;
                task->reached |= reached;
            }
        }
    }
    return told;
}

/* With the lock. Tells them of a Signal that is about to lower the fence. */
static void warn_waits(struct scheduler *scheduler, const struct scheduled_fence *fence,
                       uint64_t value)
{
    ARRAY_EACH(queue, &scheduler->queues)
        for (struct task *task = (*queue)->first; task; task = task->next)
            task->lowered |= task->kind == TASK_WAIT && task->fence == fence &&
                             task->value > value && (task->covered || task->reached);
}

/* `queue` is NULL for the CPU. */
static int32_t pass_signal(struct scheduler *scheduler, struct scheduled_queue *queue,
                           struct scheduled_fence *fence, uint64_t value)
{
    /* If the CPU overtakes a queue's Signal, it is that one which lowers the fence. */
    uint64_t completed = queue ? UINT64_MAX : scheduler->runtime->completed(fence);
    os_lock(&scheduler->mutex);
    fence->overtaken |=
        !queue && (completed < fence->given || fence->lowered_by_queue) && value >= fence->given;
    fence->lowered_by_queue |= queue && value <= fence->given;
    bool lowers = value < fence->given || completed < fence->given;
    fence->given = min_u64(fence->given, value);
    if (lowers)
        warn_waits(scheduler, fence, value);
    /* A Wait that was let go on the old value must get there first. Only vkd3d 1.2 can keep it
     * long, and there a late Wait does no harm. */
    for (int i = 0; lowers && fence->passing && i < MAX_PAUSES; i++)
        pause_unlocked(scheduler);
    os_unlock(&scheduler->mutex);

    int32_t result = queue ? scheduler->runtime->signal(queue, fence, value)
                           : scheduler->runtime->signal_from_cpu(fence, value);
    os_lock(&scheduler->mutex);
    fence->given = value;
    bool frees = tell_waits(scheduler, fence, value, !queue);
    os_unlock(&scheduler->mutex);
    if (frees)
        scheduler->runtime->wake();
    return result;
}

/* With the lock. */
static bool signal_is_held(const struct scheduler *scheduler, const struct task *wait)
{
    ARRAY_EACH(queue, &scheduler->queues)
        for (const struct task *task = (*queue)->first; task && task->serial < wait->serial;
             task = task->next)
            if (task->kind == TASK_SIGNAL && task->fence == wait->fence &&
                task->value >= wait->value)
                return true;
    return false;
}

/* With the lock. `at_value` is whether the fence had the value a moment ago. */
static enum decision decide(const struct scheduler *scheduler, const struct task *wait,
                            bool at_value)
{
    const struct scheduled_fence *fence = wait->fence;
    bool is_lowered =
        wait->lowered || (wait->reached && fence->given < wait->value && !fence->order.is_shared);
    bool may_be_missed = wait->is_held && (is_lowered || fence->overtaken);
    if (fence->released)
        return DROP;
    if (wait->reached)
        return may_be_missed || (wait->is_held && !at_value) ? DROP : PASS;
    if (wait->covered)
        return may_be_missed ? PASS_IF_RUNTIME_IGNORES : PASS;
    return may_be_missed || signal_is_held(scheduler, wait) ? STAY : PASS_IF_RUNTIME_WAITS;
}

/* Gives whether the Wait is done with. */
static bool try_wait(struct scheduler *scheduler, struct scheduled_queue *queue, struct task *wait,
                     int32_t *result)
{
    const struct runtime_calls *runtime = scheduler->runtime;
    enum decision decision;
    for (int ignores = -1;; ignores = runtime->ignores_early_waits(queue)) {
        os_lock(&scheduler->mutex);
        bool was_reached = wait->reached;
        os_unlock(&scheduler->mutex);
        was_reached |= wait->watch && runtime->has_fired(wait->watch);
        bool at_value = runtime->completed(wait->fence) >= wait->value;

        os_lock(&scheduler->mutex);
        /* If the CPU's Signal came in just now, `at_value` is out of date. */
        at_value |= wait->reached && !was_reached;
        wait->covered |= wait->fence->given >= wait->value;
        wait->reached |= was_reached || (at_value && (!wait->is_late || wait->covered));
        decision = decide(scheduler, wait, at_value);
        if (decision > DROP && ignores >= 0)
            decision = ignores == (decision == PASS_IF_RUNTIME_IGNORES) ? PASS : STAY;
        wait->fence->passing += decision == PASS && wait->is_held;
        os_unlock(&scheduler->mutex);
        if (decision <= DROP)
            break;
    }
    if (decision == PASS) {
        *result = runtime->wait(queue, wait->fence, wait->value);
        os_lock(&scheduler->mutex);
        wait->fence->passing -= wait->is_held;
        os_unlock(&scheduler->mutex);
    }
    return decision != STAY;
}

static bool try_task(struct scheduler *scheduler, struct scheduled_queue *queue, struct task *task,
                     bool forced)
{
    int32_t result;
    if (task->kind == TASK_WORK)
        return scheduler->runtime->run(queue, task->work, forced);
    if (task->kind == TASK_WAIT)
        return try_wait(scheduler, queue, task, &result);
    if (task->kind == TASK_SIGNAL)
        pass_signal(scheduler, queue, task->fence, task->value);
    return true;
}

/* Called and returns with the lock. A thread that finds another at it leaves word to look again. */
static void pump(struct scheduler *scheduler, struct scheduled_queue *queue)
{
    queue->changed = true;
    if (queue->pumping || queue->direct)
        return;
    queue->pumping = true;
    for (struct task *task; queue->changed && (task = queue->first);) {
        bool forced = task->serial <= scheduler->forced_until;
        queue->changed = false;
        os_unlock(&scheduler->mutex);
        bool done = try_task(scheduler, queue, task, forced);
        os_lock(&scheduler->mutex);
        if (done) {
            queue->first = task->next;
            queue->changed = true;
            os_unlock(&scheduler->mutex);
            free_task(scheduler, task);
            os_lock(&scheduler->mutex);
        }
    }
    queue->pumping = false;
}

void scheduler_pump(struct scheduler *scheduler, struct scheduled_queue *queue)
{
    os_lock(&scheduler->mutex);
    pump(scheduler, queue);
    os_unlock(&scheduler->mutex);
}

bool scheduler_pump_all(struct scheduler *scheduler)
{
    bool holds = false;
    os_lock(&scheduler->mutex);
    for (size_t i = 0; i < scheduler->queues.count; i++)
        pump(scheduler, scheduler->queues.items[i]);
    ARRAY_EACH(queue, &scheduler->queues)
        holds |= (*queue)->first != NULL;
    os_unlock(&scheduler->mutex);
    return holds;
}

bool scheduler_enter(struct scheduler *scheduler, struct scheduled_queue *queue)
{
    os_lock(&scheduler->mutex);
    bool entered = enter(queue);
    os_unlock(&scheduler->mutex);
    return entered;
}

void scheduler_leave(struct scheduler *scheduler, struct scheduled_queue *queue)
{
    os_lock(&scheduler->mutex);
    bool frees = --queue->direct == 0 && queue->first;
    os_unlock(&scheduler->mutex);
    if (frees)
        scheduler->runtime->wake();
}

void scheduler_add_work(struct scheduler *scheduler, struct scheduled_queue *queue, void *work)
{
    os_lock(&scheduler->mutex);
    if (hold(queue, (struct task){.serial = ++scheduler->last_serial, .work = work}))
        pump(scheduler, queue);
    os_unlock(&scheduler->mutex);
}

int32_t scheduler_signal(struct scheduler *scheduler, struct scheduled_queue *queue,
                         struct scheduled_fence *fence, uint64_t value)
{
    os_lock(&scheduler->mutex);
    promises_signal(&scheduler->promises, &queue->order, &fence->order, value);
    bool entered = enter(queue);
    if (!entered)
        hold(queue, (struct task){.kind = TASK_SIGNAL,
                                  .serial = ++scheduler->last_serial,
                                  .fence = fence,
                                  .value = value});
    os_unlock(&scheduler->mutex);
    if (!entered)
        return 0;
    int32_t result = pass_signal(scheduler, queue, fence, value);
    scheduler_leave(scheduler, queue);
    return result;
}

int32_t scheduler_signal_from_cpu(struct scheduler *scheduler, struct scheduled_fence *fence,
                                  uint64_t value)
{
    os_lock(&scheduler->mutex);
    promises_signal(&scheduler->promises, NULL, &fence->order, value);
    os_unlock(&scheduler->mutex);
    return pass_signal(scheduler, NULL, fence, value);
}

/* With the lock. */
static bool holds_lower_signal(const struct scheduled_queue *queue, const struct task *wait)
{
    bool lower = false;
    for (const struct task *task = queue->first; task && wait->fence->holders > 1;
         task = task->next)
        if (task->kind == TASK_SIGNAL && task->fence == wait->fence)
            lower = task->value < wait->value;
    return lower;
}

int32_t scheduler_wait(struct scheduler *scheduler, struct scheduled_queue *queue,
                       struct scheduled_fence *fence, uint64_t value)
{
    struct task wait = {.kind = TASK_WAIT, .fence = fence, .value = value};
    int32_t result = 0;
    uint64_t completed = scheduler->runtime->completed(fence);

    os_lock(&scheduler->mutex);
    wait.serial = ++scheduler->last_serial;
    wait.is_late =
        (completed >= value || fence->given >= value) && holds_lower_signal(queue, &wait);
    wait.covered = !wait.is_late && fence->given >= value;
    wait.reached = !wait.is_late && completed >= value;
    if (fence->order.is_shared)
        promises_signal(&scheduler->promises, NULL, &fence->order, completed);
    if (!wait.reached)
        promises_wait(&scheduler->promises, &queue->order, &fence->order, value, wait.serial);
    bool entered = enter(queue);
    os_unlock(&scheduler->mutex);

    bool done = entered && try_wait(scheduler, queue, &wait, &result);
    if (entered)
        scheduler_leave(scheduler, queue);
    if (done)
        return result;

    wait.watch = wait.reached || wait.is_late ? NULL : scheduler->runtime->watch(fence, value);
    os_lock(&scheduler->mutex);
    wait.lowered =
        (wait.covered || wait.reached) && fence->given < value && !fence->order.is_shared;
    wait.covered |= !wait.is_late && fence->given >= value;
    bool is_first = hold(queue, wait);
    os_unlock(&scheduler->mutex);
    if (is_first)
        scheduler->runtime->wake();
    return 0;
}

void scheduled_fence_init(struct scheduled_fence *fence, uint64_t value, bool is_shared,
                          void (*destroy)(void *))
{
    *fence = (struct scheduled_fence){
        .order = {.value = value, .is_shared = is_shared}, .holders = 1, .given = value};
    ref_init(&fence->order.ref, destroy);
}

/* With the lock. The runtime frees a fence's waiters when it is destroyed, and a Wait that is held
 * behind one of those must not put that off. One that is first may be in use, and goes by itself.
 */
static void detach_waits(struct scheduler *scheduler, struct scheduled_fence *fence)
{
    ARRAY_EACH(queue, &scheduler->queues) {
        for (struct task *task = (*queue)->first; task && fence->holders > 1; task = task->next) {
            if (task->kind == TASK_WAIT && task->fence == fence && task != (*queue)->first) {
                task->kind = TASK_NOTHING;
                task->fence = NULL;
                fence->holders--;
            }
        }
    }
}

void scheduler_release_fence(struct scheduler *scheduler, struct scheduled_fence *fence)
{
    os_lock(&scheduler->mutex);
    fence->released = true;
    promises_signal(&scheduler->promises, NULL, &fence->order, UINT64_MAX);
    detach_waits(scheduler, fence);
    bool frees = tell_waits(scheduler, fence, UINT64_MAX, true);
    os_unlock(&scheduler->mutex);
    if (frees)
        scheduler->runtime->wake();
    drop_holder(scheduler, fence);
}

void scheduler_add_queue(struct scheduler *scheduler, struct scheduled_queue *queue)
{
    os_lock(&scheduler->mutex);
    *ARRAY_ADD(&scheduler->queues) = queue;
    promises_add_queue(&scheduler->promises, &queue->order);
    os_unlock(&scheduler->mutex);
}

void scheduler_remove_queue(struct scheduler *scheduler, struct scheduled_queue *queue)
{
    os_lock(&scheduler->mutex);
    while (queue->pumping)
        pause_unlocked(scheduler);
    bool others_hold = false;
    ARRAY_EACH(entry, &scheduler->queues)
        if (*entry == queue)
            ARRAY_DROP(&scheduler->queues, entry);
    ARRAY_EACH(entry, &scheduler->queues)
        others_hold |= (*entry)->first != NULL;
    promises_remove_queue(&scheduler->promises, &queue->order);
    os_unlock(&scheduler->mutex);

    for (struct task *task; (task = queue->first);) {
        queue->first = task->next;
        if (task->work)
            scheduler->runtime->discard(task->work);
        free_task(scheduler, task);
    }
    /* A round of scheduler_pump_all may have passed over the queue that took this one's place. */
    if (others_hold)
        scheduler->runtime->wake();
}

struct queue_status scheduler_status(struct scheduler *scheduler, struct scheduled_queue *queue)
{
    os_lock(&scheduler->mutex);
    uint64_t open = promises_first_open(&queue->order);
    struct queue_status status = {.awaits_program = open};
    if (queue->first) {
        status.first_held = queue->first->serial;
        status.last_held = queue->last->serial;
        status.is_stuck = open && open <= status.first_held;
    }
    os_unlock(&scheduler->mutex);
    return status;
}

void scheduler_force(struct scheduler *scheduler, uint64_t serial)
{
    os_lock(&scheduler->mutex);
    scheduler->forced_until = max_u64(scheduler->forced_until, serial);
    os_unlock(&scheduler->mutex);
    scheduler->runtime->wake();
}
