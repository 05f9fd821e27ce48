/* Joins the scheduler to the runtime. */
#include "backend/d3d12/queue.h"

#include "backend/d3d12/completion.h"
#include "backend/d3d12/flush.h"

enum {
    POLL_US = 100,
    BUSY_WAIT_MS = 50, /* in case a runtime loses an event */
    IDLE_WAIT_MS = 1000,
    FIRST_PATIENCE_MS = 3000,
    LATER_PATIENCE_MS = 100,
    FINISH_PATIENCE_MS = 10000,
};

struct queue {
    struct scheduled_queue scheduled;
    struct gpu *gpu;
    ID3D12CommandQueue *object;
    D3D12_COMMAND_LIST_TYPE type;
    struct in_flight in_flight;
    _Atomic uint64_t submissions; /* that have been, or will be, in flight */
    atomic_bool ran_out_of_patience;
};

/* What the scheduler holds as work: one of the two. */
struct held_work {
    struct submission *submission;
    struct queue_call *call;
};

static const struct runtime_calls runtime_calls;
static struct scheduler scheduler = {.runtime = &runtime_calls};

static struct queues {
    struct os_mutex mutex;
    ARRAY(struct queue *) all;
    unsigned visitors; /* threads that use queues which they hold no reference to */
    struct os_event *wake;
    atomic_bool has_worker, polls;
} queues;

static void work_forever(void)
{
    for (;;) {
        bool holds = scheduler_pump_all(&scheduler);
        if (holds && queues.polls)
            os_sleep_us(POLL_US);
        else
            os_event_wait(queues.wake, holds ? BUSY_WAIT_MS : IDLE_WAIT_MS);
    }
}

/* The worker starts only once something is held. */
static struct os_event *worker_event(void)
{
    if (!queues.has_worker) {
        os_lock(&queues.mutex);
        if (!queues.wake)
            queues.wake = os_event_create(true);
        queues.has_worker = queues.has_worker || os_start_thread(work_forever);
        os_unlock(&queues.mutex);
    }
    return queues.wake;
}

static void wake(void)
{
    os_event_set(worker_event());
}

static bool run(struct scheduled_queue *scheduled, void *held, bool forced)
{
    struct queue *queue = (struct queue *)scheduled;
    struct held_work *work = held;
    if (work->call)
        work->call->make(queue->object, work->call);
    else if (submission_advance(work->submission, forced, worker_event()))
        completion_add(&queue->in_flight, work->submission);
    else {
        if (!event_handle(queue->gpu->events, queues.wake) && !atomic_exchange(&queues.polls, true))
            wake();
        return false;
    }
    free(work->call);
    free(work);
    return true;
}

static void discard(void *held)
{
    struct held_work *work = held;
    if (work->submission)
        submission_discard(work->submission);
    free(work->call);
    free(work);
}

static ID3D12Fence *object_of(struct scheduled_fence *fence)
{
    return ((struct fence *)fence)->object;
}

static int32_t pass_signal(struct scheduled_queue *queue, struct scheduled_fence *fence,
                           uint64_t value)
{
    ID3D12CommandQueue *object = ((struct queue *)queue)->object;
    return gpu_signal(((struct queue *)queue)->gpu, object, object_of(fence), value);
}

static int32_t signal_from_cpu(struct scheduled_fence *fence, uint64_t value)
{
    return gpu_signal(((struct fence *)fence)->gpu, NULL, object_of(fence), value);
}

static int32_t pass_wait(struct scheduled_queue *queue, struct scheduled_fence *fence,
                         uint64_t value)
{
    ID3D12CommandQueue *object = ((struct queue *)queue)->object;
    return REAL(object)->Wait(object, object_of(fence), value);
}

static uint64_t completed(struct scheduled_fence *fence)
{
    return REAL(object_of(fence))->GetCompletedValue(object_of(fence));
}

static void *watch(struct scheduled_fence *fence, uint64_t value)
{
    struct flag *flag = fence_watch((struct fence *)fence, value, worker_event());
    if (!flag)
        queues.polls = true;
    return flag;
}

static bool has_fired(void *flag)
{
    return flag_is_raised(flag);
}

static void unwatch(void *flag)
{
    flag_return(flag, true);
}

static bool ignores_early_waits(struct scheduled_queue *scheduled)
{
    const struct queue *queue = (struct queue *)scheduled;
    struct gpu *gpu = queue->gpu;
    if (gpu->workarounds.may_ignore_early_waits && gpu->ignores_early_waits == FINDING_UNMEASURED)
        gpu->ignores_early_waits =
            probe_ignores_early_waits(gpu->device, queue->type) ? FINDING_YES : FINDING_NO;
    return gpu->ignores_early_waits == FINDING_YES;
}

static const struct runtime_calls runtime_calls = {
    run,           discard, pass_signal, signal_from_cpu, pass_wait,           completed,
    fence_destroy, watch,   has_fired,   unwatch,         ignores_early_waits, wake,
};

struct queue *queue_create(struct gpu *gpu, ID3D12CommandQueue *object,
                           D3D12_COMMAND_LIST_TYPE type)
{
    struct queue *queue = mem_zeroed(1, sizeof(*queue));
    *queue = (struct queue){.gpu = ref_take(gpu), .object = object, .type = type};
    UINT64 frequency;
    if (gpu->options->timing &&
        SUCCEEDED(ID3D12CommandQueue_GetTimestampFrequency(object, &frequency)))
        queue->in_flight.frequency = frequency;
    gpu_add_user(gpu);
    scheduler_add_queue(&scheduler, &queue->scheduled);
    completion_add_queue(&queue->in_flight);
    os_lock(&queues.mutex);
    *ARRAY_ADD(&queues.all) = queue;
    os_unlock(&queues.mutex);
    return queue;
}

static void hold(struct queue *queue, struct held_work work)
{
    scheduler_add_work(&scheduler, &queue->scheduled, mem_copy(&work, sizeof(work)));
}

static void execute_as_they_are(struct queue *queue, const struct submitted_list *lists,
                                size_t count)
{
    ID3D12CommandList **objects = mem_zeroed(count, sizeof(*objects));
    for (size_t i = 0; i < count; i++)
        objects[i] = (ID3D12CommandList *)lists[i].object;
    REAL(queue->object)->ExecuteCommandLists(queue->object, (UINT)count, objects);
    free(objects);
}

void queue_execute(struct queue *queue, struct submitted_list *lists, size_t count,
                   struct submission_info info)
{
    completion_free_ended(&queue->in_flight, false);
    bool entered = scheduler_enter(&scheduler, &queue->scheduled);
    struct submission *submission =
        submission_create(queue->gpu, queue->object, queue->type, lists, count, info, !entered);
    queue->submissions += submission != NULL;
    bool is_held = !entered || (submission && submission->has_round_trip);
    if (!submission) {
        execute_as_they_are(queue, lists, count);
    } else if (!is_held) {
        submission_advance(submission, false, NULL);
        completion_add(&queue->in_flight, submission);
    }
    if (entered)
        scheduler_leave(&scheduler, &queue->scheduled);
    if (is_held) {
        submission_keep_lists(submission);
        hold(queue, (struct held_work){.submission = submission});
    }
}

void queue_make_call(struct queue *queue, const struct queue_call *call)
{
    if (scheduler_enter(&scheduler, &queue->scheduled)) {
        call->make(queue->object, call);
        scheduler_leave(&scheduler, &queue->scheduled);
    } else {
        hold(queue, (struct held_work){.call = call->keep(call)});
    }
}

HRESULT queue_signal(struct queue *queue, struct fence *fence, uint64_t value)
{
    return scheduler_signal(&scheduler, &queue->scheduled, &fence->scheduled, value);
}

HRESULT queue_wait(struct queue *queue, struct fence *fence, uint64_t value)
{
    return scheduler_wait(&scheduler, &queue->scheduled, &fence->scheduled, value);
}

static struct queue_status status_of(struct queue *queue)
{
    return scheduler_status(&scheduler, &queue->scheduled);
}

bool queue_awaits_program(struct queue *queue)
{
    return status_of(queue).awaits_program;
}

HRESULT fence_signal(struct fence *fence, uint64_t value)
{
    return scheduler_signal_from_cpu(&scheduler, &fence->scheduled, value);
}

void fence_release(struct fence *fence)
{
    scheduler_release_fence(&scheduler, &fence->scheduled);
}

static bool has_passed(uint64_t start, uint32_t milliseconds)
{
    return os_now_ns() - start >= (uint64_t)milliseconds * NS_PER_MS;
}

/* Waits until the runtime has all that is held now, for as long as the GPU takes.
 *
 * A queue may be stuck behind a Wait whose Signal this very thread means to ask for afterwards. If
 * no other thread does so in time, we give up the round trips rather than hang the program, and the
 * runtime gets the same calls in the same order as it would without us. If it is that Wait which we
 * hold, the runtime would ignore it, and the caller has to go ahead. */
static void flush(struct queue *queue)
{
    uint64_t last = status_of(queue).last_held, start = os_now_ns();
    bool forced = false;
    for (struct queue_status status;
         (status = status_of(queue)).first_held && status.first_held <= last;
         os_sleep_us(POLL_US)) {
        if (!status.is_stuck)
            start = os_now_ns();
        if (!has_passed(start, queue->ran_out_of_patience ? LATER_PATIENCE_MS : FIRST_PATIENCE_MS))
            continue;
        if (!atomic_exchange(&queue->ran_out_of_patience, true))
            os_complain("warning: a queue is used while it waits for a fence that nothing has been "
                        "asked to signal; predscope cannot hold its work back that long");
        if (forced || queue->gpu->ignores_early_waits == FINDING_YES)
            return;
        scheduler_force(&scheduler, last);
        forced = true;
        start = os_now_ns();
    }
}

/* Calls `visit` on each queue, none of which is destroyed meanwhile. */
static void visit_queues(void (*visit)(struct queue *queue, const void *context),
                         const void *context)
{
    os_lock(&queues.mutex);
    queues.visitors++;
    for (size_t i = 0; i < queues.all.count; i++) {
        struct queue *queue = queues.all.items[i];
        os_unlock(&queues.mutex);
        visit(queue, context);
        os_lock(&queues.mutex);
    }
    queues.visitors--;
    os_unlock(&queues.mutex);
}

static void flush_if_named(struct queue *queue, const void *object)
{
    if (queue->object == object)
        flush(queue);
}

static void flush_unless_stuck(struct queue *queue, const void *unused)
{
    if (!queue_awaits_program(queue))
        flush(queue);
}

static void finish(struct queue *queue, const void *start)
{
    uint64_t submissions = queue->submissions; /* another thread may be making more */
    for (; !has_passed(*(const uint64_t *)start, FINISH_PATIENCE_MS); os_sleep_us(POLL_US)) {
        struct queue_status status = status_of(queue);
        bool will_end = completion_free_ended(&queue->in_flight, status.awaits_program);
        if (queue->in_flight.freed >= submissions ||
            (!will_end && (!status.first_held || status.is_stuck)))
            return;
    }
}

static void finish_before_shut_out(struct queue *queue, const void *start)
{
    if (queue->gpu->workarounds.signals_need_vulkan_queue && !queue_awaits_program(queue))
        finish(queue, start);
}

void d3d12_flush_for_outside_use(const void *queue, bool shuts_out_others)
{
    if (shuts_out_others)
        visit_queues(finish_before_shut_out, &(uint64_t){os_now_ns()});
    if (!queues.has_worker)
        return;
    bool is_known = false;
    os_lock(&queues.mutex);
    ARRAY_EACH(entry, &queues.all)
        is_known |= (*entry)->object == queue;
    os_unlock(&queues.mutex);
    visit_queues(flush_if_named, queue);
    if (shuts_out_others || !is_known)
        visit_queues(flush_unless_stuck, NULL);
}

void d3d12_finish_all(void)
{
    visit_queues(finish, &(uint64_t){os_now_ns()});
    completion_abandon_all();
}

void queue_destroy(struct queue *queue)
{
    flush(queue);
    finish(queue, &(uint64_t){os_now_ns()});
    scheduler_remove_queue(&scheduler, &queue->scheduled);
    completion_remove_queue(&queue->in_flight);

    for (os_lock(&queues.mutex); queues.visitors; os_lock(&queues.mutex)) {
        os_unlock(&queues.mutex);
        os_sleep_us(POLL_US);
    }
    ARRAY_EACH(entry, &queues.all)
        if (*entry == queue)
            ARRAY_DROP(&queues.all, entry);
    os_unlock(&queues.mutex);
    gpu_remove_user(queue->gpu);
    ref_drop(queue->gpu);
    free(queue);
}

void d3d12_forget_after_fork(void)
{
    scheduler = (struct scheduler){.runtime = &runtime_calls};
    queues = (struct queues){0};
    completion_forget_after_fork();
    flags_forget_after_fork();
}
