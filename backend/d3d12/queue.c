#include "backend/d3d12/queue.h"

#include "backend/d3d12/execution.h"
#include "backend/d3d12/flush.h"

enum {
    POLL_US = 100,
    IDLE_WAIT_MS = 1000,
    CPU_SIGNAL_PATIENCE_MS = 250,
    OUTSIDE_WAIT_PATIENCE_MS = 100,
    FINISH_PATIENCE_MS = 10000,
};

enum task_kind {
    TASK_EXECUTE,
    TASK_SIGNAL,
    TASK_WAIT
};

/* Something that the program asked of a queue. It is held until the runtime can have it, and may
 * then be in flight until the GPU reaches `mark` on the queue's own fence. */
struct task {
    struct task *next;
    enum task_kind kind;
    uint64_t mark; /* while held: of the round trip that it waits for, or 0 */
    struct execution *execution;
    CommandList *owner;
    struct fence *fence;
    uint64_t value;
    bool armed; /* the worker will be woken for it */
};

struct tasks {
    struct task *first, *last;
};

struct queue {
    struct gpu *gpu;
    ID3D12CommandQueue *object;
    D3D12_COMMAND_LIST_TYPE type;
    uint64_t frequency;
    ID3D12Fence *fence;
    uint64_t last_mark;
    bool unmarked; /* the runtime has had work since last_mark */
    struct tasks held, in_flight;
    struct list_array lists; /* not yet handed to the runtime */
    struct tasks listed;     /* the tasks that those complete */
};

static struct scheduler {
    struct os_mutex mutex;
    ARRAY(struct queue *) queues;
    struct os_event *wake;
    bool has_worker, polls, used_outside;
} scheduler;

static void push(struct tasks *tasks, struct task *task)
{
    task->next = NULL;
    task->armed = false;
    *(tasks->first ? &tasks->last->next : &tasks->first) = task;
    tasks->last = task;
}

static struct task *pop(struct tasks *tasks)
{
    struct task *task = tasks->first;
    if (task)
        tasks->first = task->next;
    return task;
}

static void free_task(struct task *task)
{
    if (task->execution)
        execution_free(task->execution);
    ref_drop(task->fence);
    free(task);
}

/* Gives a value that the queue's fence reaches when all that the runtime has had so far is done. */
static uint64_t mark(struct queue *queue)
{
    if (!queue->fence)
        queue->fence = gpu_adopt(queue->gpu, d3d12_fence(queue->gpu->device));
    if (queue->unmarked && queue->fence &&
        SUCCEEDED(REAL(queue->object)->Signal(queue->object, queue->fence, queue->last_mark + 1)))
        queue->last_mark++;
    queue->unmarked = false;
    return queue->last_mark;
}

/* Gives whether the fence is at the value, and if not has the worker woken when it is. */
static bool reached(struct queue *queue, struct task *task, ID3D12Fence *fence, uint64_t value)
{
    if (!fence || ID3D12Fence_GetCompletedValue(fence) >= value)
        return true;
    if (!task->armed && queue->gpu->sets_our_events)
        task->armed = SUCCEEDED(
            ID3D12Fence_SetEventOnCompletion(fence, value, os_event_handle(scheduler.wake)));
    if (!task->armed && !scheduler.polls) {
        scheduler.polls = true;
        os_event_set(scheduler.wake);
    }
    return false;
}

static void finish(struct queue *queue, struct task *task)
{
    if (task->execution)
        execution_deliver(task->execution, true, queue->frequency);
    ID3D12Fence *signalled = task->kind == TASK_SIGNAL ? task->fence->object : NULL;
    if (signalled)
        ID3D12Fence_Signal(signalled, task->value);
    free_task(task);
}

static void take_off(struct queue *queue, struct task *task)
{
    task->mark = mark(queue);
    push(&queue->in_flight, task);
}

/* Lists that the program gave in one call go on in one call, unless a round trip parts them. */
static void submit_lists(struct queue *queue)
{
    if (queue->lists.count) {
        REAL(queue->object)
            ->ExecuteCommandLists(queue->object, (UINT)queue->lists.count,
                                  (ID3D12CommandList **)queue->lists.items);
        queue->unmarked = true;
    }
    queue->lists.count = 0;
    for (struct task *task; (task = pop(&queue->listed));) {
        if (task->execution)
            execution_release_hold(task->execution);
        d3d12_release(task->owner);
        if (task->execution && (queue->in_flight.first || execution_needs_gpu(task->execution)))
            take_off(queue, task);
        else
            finish(queue, task);
    }
}

static bool try_execute(struct queue *queue, struct task *task)
{
    if (!task->execution) {
        *ARRAY_ADD(&queue->lists) = task->owner;
        return true;
    }
    for (;;) {
        if (task->mark && !reached(queue, task, queue->fence, task->mark))
            return false;
        if (task->mark)
            execution_resume(task->execution);
        if (execution_advance(task->execution, &queue->lists))
            return true;
        submit_lists(queue);
        task->mark = max_u64(mark(queue), 1);
        task->armed = false;
    }
}

static HRESULT run_signal(struct queue *queue, struct task *task)
{
    if (queue->in_flight.first) {
        take_off(queue, task);
        return S_OK;
    }
    HRESULT result = S_OK;
    if (task->fence->object)
        result = REAL(queue->object)->Signal(queue->object, task->fence->object, task->value);
    task->fence->submitted = task->value;
    free_task(task);
    return result;
}

/* Finds a signal that satisfies the wait, and that we keep back until its work is delivered. */
static const struct task *kept_signal(const struct task *wait, struct queue **signaller)
{
    ARRAY_EACH(queue, &scheduler.queues) {
        *signaller = *queue;
        for (const struct task *task = (*queue)->in_flight.first; task; task = task->next)
            if (task->kind == TASK_SIGNAL && task->fence == wait->fence &&
                task->value >= wait->value)
                return task;
    }
    return NULL;
}

static bool is_satisfied(const struct task *wait)
{
    ID3D12Fence *fence = wait->fence->object;
    return !fence || ID3D12Fence_GetCompletedValue(fence) >= wait->value;
}

/* vkd3d 1.2 ignores a Wait that comes before its Signal, so such a one holds the queue here. */
static bool try_wait(struct queue *queue, struct task *task)
{
    struct fence *fence = task->fence;
    struct queue *signaller;
    const struct task *kept = fence->submitted < task->value && !is_satisfied(task)
                                  ? kept_signal(task, &signaller)
                                  : NULL;
    if (kept) {
        /* The GPU waits for that signal's mark instead. The task stays in flight, so that this
         * queue's later signals come after it. */
        if (signaller != queue && signaller->fence)
            REAL(queue->object)->Wait(queue->object, signaller->fence, kept->mark);
        take_off(queue, pop(&queue->held));
        return true;
    }
    if (fence->submitted < task->value && !reached(queue, task, fence->object, task->value))
        return false;
    if (fence->object)
        REAL(queue->object)->Wait(queue->object, fence->object, task->value);
    free_task(pop(&queue->held));
    return true;
}

/* Gives the runtime what it can have of a queue's held tasks. Gives whether there was any. */
static bool pump(struct queue *queue, HRESULT *result)
{
    bool progressed = false;
    for (struct task *task; (task = queue->held.first); progressed = true) {
        if (task->kind == TASK_EXECUTE) {
            if (!try_execute(queue, task))
                break;
            push(&queue->listed, pop(&queue->held));
            continue;
        }
        submit_lists(queue);
        if (task->kind == TASK_SIGNAL)
            *result = run_signal(queue, pop(&queue->held));
        else if (!try_wait(queue, task))
            break;
    }
    submit_lists(queue);
    return progressed;
}

static bool has_landed(struct queue *queue, struct task *task)
{
    struct queue *signaller;
    return reached(queue, task, queue->fence, task->mark) &&
           (task->kind != TASK_WAIT || is_satisfied(task) || !kept_signal(task, &signaller));
}

static bool retire(struct queue *queue)
{
    bool progressed = false;
    for (; queue->in_flight.first && has_landed(queue, queue->in_flight.first); progressed = true)
        finish(queue, pop(&queue->in_flight));
    return progressed;
}

/* One queue's progress can free another, so this goes round until none moves. */
static HRESULT advance_all(bool retires)
{
    HRESULT result = S_OK;
    for (bool progressed = true; progressed;) {
        progressed = false;
        ARRAY_EACH(queue, &scheduler.queues) {
            progressed |= pump(*queue, &result);
            progressed |= retires && retire(*queue);
        }
    }
    return result;
}

static void work(void)
{
    for (;;) {
        os_lock(&scheduler.mutex);
        scheduler.polls = false;
        advance_all(true);
        bool polls = scheduler.polls;
        os_unlock(&scheduler.mutex);
        if (polls)
            os_sleep_us(POLL_US);
        else
            os_event_wait(scheduler.wake, IDLE_WAIT_MS);
    }
}

/* The end of each of the program's calls: does what needs no waiting, and leaves the rest, delivery
 * included, to the worker. */
static HRESULT advance_and_unlock(void)
{
    HRESULT result = advance_all(false);
    ARRAY_EACH(entry, &scheduler.queues) {
        struct queue *queue = *entry;
        struct task *next = queue->in_flight.first;
        if (!scheduler.has_worker && (next || queue->held.first))
            scheduler.has_worker = os_start_thread(work);
        if (next && !next->armed && has_landed(queue, next))
            os_event_set(scheduler.wake);
    }
    os_unlock(&scheduler.mutex);
    return result;
}

/* Advances all queues from this thread until `done` or the time is up. Time does not count while
 * `patient` holds. Called and returns with the lock held. */
static void wait_until(bool (*done)(const void *), const void *subject, uint32_t milliseconds,
                       bool (*patient)(void))
{
    uint64_t start = os_now_ns();
    for (advance_all(true); !done(subject); advance_all(true)) {
        if (patient && patient())
            start = os_now_ns();
        if (os_now_ns() - start >= (uint64_t)milliseconds * NS_PER_MS)
            break;
        os_unlock(&scheduler.mutex);
        os_sleep_us(POLL_US);
        os_lock(&scheduler.mutex);
    }
}

struct queue *queue_create(struct gpu *gpu, ID3D12CommandQueue *object,
                           D3D12_COMMAND_LIST_TYPE type)
{
    struct queue *queue = mem_zeroed(1, sizeof(*queue));
    *queue = (struct queue){.gpu = ref_take(gpu), .object = object, .type = type};
    UINT64 frequency;
    if (gpu->options->timing &&
        SUCCEEDED(ID3D12CommandQueue_GetTimestampFrequency(object, &frequency)))
        queue->frequency = frequency;
    gpu_add_user(gpu);
    os_lock(&scheduler.mutex);
    if (!scheduler.wake)
        scheduler.wake = os_event_create();
    *ARRAY_ADD(&scheduler.queues) = queue;
    os_unlock(&scheduler.mutex);
    return queue;
}

void queue_execute(struct queue *queue, const struct submission *submissions, size_t count,
                   struct frame_stamp frame, uint32_t marker)
{
    os_lock(&scheduler.mutex);
    for (size_t i = 0; i < count; i++) {
        struct task *task = mem_zeroed(1, sizeof(*task));
        task->owner = submissions[i].owner;
        ID3D12GraphicsCommandList_AddRef(task->owner);
        if (submissions[i].recording)
            task->execution = execution_create(submissions[i].recording, frame, marker);
        push(&queue->held, task);
    }
    advance_and_unlock();
}

static HRESULT add_fence_task(struct queue *queue, enum task_kind kind, struct fence *fence,
                              uint64_t value)
{
    struct task *task = mem_zeroed(1, sizeof(*task));
    *task = (struct task){.kind = kind, .fence = ref_take(fence), .value = value};
    os_lock(&scheduler.mutex);
    push(&queue->held, task);
    return advance_and_unlock();
}

HRESULT queue_signal(struct queue *queue, struct fence *fence, uint64_t value)
{
    return add_fence_task(queue, TASK_SIGNAL, fence, value);
}

HRESULT queue_wait(struct queue *queue, struct fence *fence, uint64_t value)
{
    return add_fence_task(queue, TASK_WAIT, fence, value);
}

bool queue_runs_out_of_order(struct queue *queue)
{
    os_lock(&scheduler.mutex);
    const struct task *task = queue->held.first;
    while (task && task->kind != TASK_WAIT)
        task = task->next;
    os_unlock(&scheduler.mutex);
    return task != NULL;
}

void fence_forget(struct fence *fence)
{
    os_lock(&scheduler.mutex);
    fence->object = NULL;
    if (scheduler.has_worker)
        os_event_set(scheduler.wake);
    os_unlock(&scheduler.mutex);
}

static bool is_idle(const void *buffer)
{
    return ((const struct resource *)buffer)->pending == 0;
}

bool queues_keep_if_in_use(struct resource *buffer)
{
    os_lock(&scheduler.mutex);
    /* A program that waited through Vulkan can be a moment ahead of our fence. */
    wait_until(is_idle, buffer, scheduler.used_outside ? OUTSIDE_WAIT_PATIENCE_MS : 0, NULL);
    bool kept = buffer->release_when_idle = !is_idle(buffer);
    os_unlock(&scheduler.mutex);
    return kept;
}

static bool gpu_is_busy(void)
{
    ARRAY_EACH(queue, &scheduler.queues)
        if ((*queue)->in_flight.first ||
            ((*queue)->held.first && (*queue)->held.first->kind == TASK_EXECUTE))
            return true;
    return false;
}

static bool nothing_is_held(const void *object)
{
    ARRAY_EACH(queue, &scheduler.queues)
        if ((*queue)->held.first && (object ? (*queue)->object == object
                                            : (*queue)->type == D3D12_COMMAND_LIST_TYPE_DIRECT))
            return false;
    return true;
}

void d3d12_flush_for_outside_use(const void *queue)
{
    os_lock(&scheduler.mutex);
    scheduler.used_outside = true;
    if (!nothing_is_held(queue))
        wait_until(nothing_is_held, queue, CPU_SIGNAL_PATIENCE_MS, gpu_is_busy);
    os_unlock(&scheduler.mutex);
}

static bool gpu_is_done(const void *subject)
{
    const struct queue *queue = subject;
    return !gpu_is_busy() || (queue && !queue->held.first && !queue->in_flight.first);
}

/* Logs what is in flight with no outcome. Its memory is left alone, as the GPU may yet use it. */
static void abandon(struct queue *queue)
{
    for (struct task *task; (task = pop(&queue->in_flight));)
        if (task->execution)
            execution_deliver(task->execution, false, 0);
}

void d3d12_finish_all(void)
{
    os_lock(&scheduler.mutex);
    wait_until(gpu_is_done, NULL, FINISH_PATIENCE_MS, NULL);
    ARRAY_EACH(queue, &scheduler.queues)
        abandon(*queue);
    os_unlock(&scheduler.mutex);
}

void queue_destroy(struct queue *queue)
{
    os_lock(&scheduler.mutex);
    wait_until(gpu_is_done, queue, FINISH_PATIENCE_MS, NULL);
    abandon(queue);
    for (struct task *task; (task = pop(&queue->held));) {
        if (task->execution)
            execution_release_hold(task->execution);
        d3d12_release(task->owner);
        free_task(task);
    }
    ARRAY_EACH(entry, &scheduler.queues)
        if (*entry == queue)
            ARRAY_DROP(&scheduler.queues, entry);
    os_unlock(&scheduler.mutex);

    gpu_release(queue->gpu, queue->fence);
    gpu_remove_user(queue->gpu);
    ref_drop(queue->gpu);
    free(queue->lists.items);
    free(queue);
}

void d3d12_forget_after_fork(void)
{
    scheduler = (struct scheduler){0};
}
