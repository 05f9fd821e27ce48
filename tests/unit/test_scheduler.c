/* Drives the scheduler with seeded programs, over a model of a runtime whose Wait does not block.
 * The model knows when each Wait is truly satisfied, and checks every call that it is given. */
#include "backend/d3d12/scheduler.h"
#include "base/map.h"
#include "tests/unit/suites.h"

enum {
    QUEUES = 3,
    FENCES = 3,
    CALLS = 60,
    VALUES = 4,
    LEVEL = 100 /* between signalled values, so that each Wait can have a value of its own */
};

struct model_fence {
    struct scheduled_fence base;
    uint64_t value;
};

/* One of the program's calls on a queue, and what has become of it. */
struct model_call {
    enum {
        WORK,
        SIGNAL,
        WAIT
    } kind;
    struct model_fence *fence;
    uint64_t value;
    unsigned round_trips; /* that are left */
    bool awaits_gpu;
    bool satisfied; /* since the program made the call */
    bool seen;      /* the runtime has found it satisfied, or will not stop for it */
    bool given;
    size_t counts_from; /* for a Wait: how many of its queue's calls must have been given */
};

struct model_queue {
    struct scheduled_queue base;
    struct model_call calls[CALLS];
    size_t made, given, done; /* by the program, to the runtime, by the GPU */
};

struct model_watch {
    struct model_fence *fence;
    uint64_t value;
    bool fired;
};

static struct model {
    struct scheduler scheduler;
    struct model_queue queues[QUEUES];
    struct model_fence fences[FENCES];
    struct model_watch watches[CALLS];
    size_t watch_count, open_watches, released;
    bool ignores_early_waits, lowers, has_round_trips, woken, in_worker;
    uint64_t random;
} model;

static unsigned pick(unsigned limit)
{
    return (unsigned)((model.random = hash_pair(model.random, 1)) % limit);
}

static void check_unlocked(void)
{
    static const struct os_mutex unlocked;
    ck_assert_mem_eq(&model.scheduler.mutex, &unlocked, sizeof(unlocked));
}

static void set_fence(struct model_fence *fence, uint64_t value)
{
    fence->value = value;
    for (struct model_queue *queue = model.queues; queue < model.queues + QUEUES; queue++) {
        for (struct model_call *call = queue->calls; call < queue->calls + queue->made; call++) {
            bool satisfies = call->kind == WAIT && call->fence == fence && call->value <= value &&
                             queue->given >= call->counts_from;
            call->satisfied |= satisfies;
            call->seen |= satisfies && call->given;
        }
    }
    for (struct model_watch *at = model.watches; at < model.watches + model.watch_count; at++)
        if (!at->fired && at->fence == fence && at->value <= value)
            at->fired = model.woken = true;
}

/* Takes the queue's next call of a kind. Only a Wait that was satisfied may be left out. */
static struct model_call *receive(struct scheduled_queue *base, const struct model_call *wanted)
{
    struct model_queue *queue = (struct model_queue *)base;
    check_unlocked();
    for (;; queue->given++) {
        ck_assert_uint_lt(queue->given, queue->made);
        struct model_call *call = &queue->calls[queue->given];
        if (call->kind == wanted->kind && call->fence == wanted->fence &&
            call->value == wanted->value)
            return call;
        ck_assert(call->kind == WAIT && call->satisfied && model.lowers);
        call->seen = true;
    }
}

static bool run(struct scheduled_queue *base, void *work, bool forced)
{
    struct model_queue *queue = (struct model_queue *)base;
    struct model_call *call = receive(base, work);
    ck_assert_ptr_eq(call, work);
    call->awaits_gpu = call->round_trips && !forced;
    queue->given += call->given = !call->awaits_gpu;
    return call->given;
}

static int32_t queue_signal(struct scheduled_queue *queue, struct scheduled_fence *fence,
                            uint64_t value)
{
    receive(queue, &(struct model_call){SIGNAL, (struct model_fence *)fence, value})->given = true;
    ((struct model_queue *)queue)->given++;
    return 0;
}

static bool signal_is_pending(const struct model_call *wait)
{
    for (const struct model_queue *queue = model.queues; queue < model.queues + QUEUES; queue++)
        for (size_t i = queue->done; i < queue->given; i++)
            if (queue->calls[i].kind == SIGNAL && queue->calls[i].fence == wait->fence &&
                queue->calls[i].value >= wait->value)
                return true;
    return false;
}

static bool step_gpu(struct model_queue *queue);

static int32_t queue_wait(struct scheduled_queue *queue, struct scheduled_fence *fence,
                          uint64_t value)
{
    struct model_call *call =
        receive(queue, &(struct model_call){WAIT, (struct model_fence *)fence, value});
    /* The GPU does not stand still while the worker is on its way here. */
    for (int i = 0; model.in_worker && i < 2 * QUEUES; i++)
        if (&model.queues[i % QUEUES].base != queue)
            step_gpu(&model.queues[i % QUEUES]);
    call->given = true;
    call->satisfied |= call->fence->value >= value;
    call->seen =
        call->fence->value >= value || (model.ignores_early_waits && !signal_is_pending(call));
    ((struct model_queue *)queue)->given++;
    return 0;
}

static int32_t signal_from_cpu(struct scheduled_fence *fence, uint64_t value)
{
    check_unlocked();
    set_fence((struct model_fence *)fence, value);
    return 0;
}

static uint64_t completed(struct scheduled_fence *fence)
{
    check_unlocked();
    return ((struct model_fence *)fence)->value;
}

static void release(struct scheduled_fence *fence)
{
    check_unlocked();
    model.released++;
}

static void *watch(struct scheduled_fence *fence, uint64_t value)
{
    model.open_watches++;
    model.watches[model.watch_count] =
        (struct model_watch){(struct model_fence *)fence, value, completed(fence) >= value};
    return &model.watches[model.watch_count++];
}

static bool has_fired(void *watched)
{
    return ((struct model_watch *)watched)->fired;
}

static void unwatch(void *watched)
{
    model.open_watches--;
}

static bool ignores_early_waits(struct scheduled_queue *queue)
{
    check_unlocked();
    return model.ignores_early_waits;
}

static void wake(void)
{
    model.woken = true;
}

static void keep(void *fence)
{
    ck_abort_msg("a fence lost a reference that it was never given");
}

/* The GPU does one thing on a queue. Gives whether it could. */
static bool step_gpu(struct model_queue *queue)
{
    struct model_call *call = &queue->calls[queue->done];
    if (queue->done == queue->given) {
        if (queue->done == queue->made || !call->awaits_gpu)
            return false;
        call->round_trips--;
        call->awaits_gpu = false;
        return model.woken = true;
    }
    if (call->kind == WAIT && !call->seen)
        return false;
    ck_assert(call->kind != WAIT || call->satisfied);
    if (call->kind == SIGNAL)
        set_fence(call->fence, call->value);
    queue->done++;
    return true;
}

/* The worker runs only when it is woken, so a lost wake-up shows as a queue that stops. */
static bool step_worker(void)
{
    bool was_woken = model.woken;
    model.woken = false;
    model.in_worker = true;
    if (was_woken)
        scheduler_pump_all(&model.scheduler);
    model.in_worker = false;
    return was_woken;
}

static void run_until_quiet(void)
{
    for (bool moved = true; moved;) {
        moved = step_worker();
        for (int i = 0; i < QUEUES; i++)
            moved |= step_gpu(&model.queues[i]);
    }
}

/* If the fence has the value, or is about to, and the Wait's own queue will lower it first, the
 * Wait counts from there. */
static size_t counts_from(const struct model_queue *queue, const struct model_call *wait)
{
    size_t after = 0;
    for (const struct model_call *call = queue->calls + queue->given; call < wait; call++)
        if (call->kind == SIGNAL && call->fence == wait->fence)
            after = call->value < wait->value ? (size_t)(call - queue->calls) + 1 : 0;
    return max_u64(wait->fence->value, wait->fence->base.given) >= wait->value ? after : 0;
}

static void make_call(struct model_queue *queue, struct model_call made)
{
    struct scheduler *scheduler = &model.scheduler;
    struct model_call *call = &queue->calls[queue->made++];
    *call = made;
    if (call->kind == WAIT)
        call->counts_from = counts_from(queue, call);
    call->satisfied = call->kind == WAIT && !call->counts_from && call->fence->value >= call->value;
    if (call->kind == SIGNAL) {
        scheduler_signal(scheduler, &queue->base, &call->fence->base, call->value);
    } else if (call->kind == WAIT) {
        scheduler_wait(scheduler, &queue->base, &call->fence->base, call->value);
    } else if (!call->round_trips && scheduler_enter(scheduler, &queue->base)) {
        run(&queue->base, call, false);
        scheduler_leave(scheduler, &queue->base);
    } else {
        scheduler_add_work(scheduler, &queue->base, call);
    }
}

static void start(uint64_t seed)
{
    static const struct runtime_calls calls = {
        run,     NULL,  queue_signal, signal_from_cpu, queue_wait,          completed,
        release, watch, has_fired,    unwatch,         ignores_early_waits, wake,
    };
    model = (struct model){.scheduler.runtime = &calls, .random = seed};
    for (int i = 0; i < QUEUES; i++)
        scheduler_add_queue(&model.scheduler, &model.queues[i].base);
    for (int i = 0; i < FENCES; i++)
        scheduled_fence_init(&model.fences[i].base, 0, false, keep);
}

/* A Wait that counts from later need not see a value that came and went ahead of its turn. */
static bool is_due(const struct model_call *wait)
{
    return wait->counts_from ? wait->fence->value >= wait->value : wait->satisfied;
}

/* Whatever has not finished must be behind a Wait that is not due. */
static void check_no_queue_stops_early(void)
{
    run_until_quiet();
    for (struct model_queue *queue = model.queues; queue < model.queues + QUEUES; queue++) {
        const struct model_call *call = &queue->calls[queue->done],
                                *end = queue->calls + queue->made;
        while (model.lowers && call < end && call->satisfied && !call->given && is_due(call))
            call++; /* dropped */
        ck_assert(call == end ? !queue->base.first : call->kind == WAIT && !is_due(call));
    }
}

static void finish(void)
{
    for (int i = 0; i < FENCES; i++)
        scheduler_release_fence(&model.scheduler, &model.fences[i].base);
    for (int i = 0; i < QUEUES; i++)
        scheduler_remove_queue(&model.scheduler, &model.queues[i].base);
    ck_assert_uint_eq(model.released, FENCES);
    ck_assert_uint_eq(model.open_watches, 0);
    free(model.scheduler.queues.items);
    free(model.scheduler.promises.queues.items);
}

/* Each fence has one signaller: queue 0, queue 1 or the CPU. Any queue may wait for any. */
static void make_random_call(uint64_t issued[FENCES])
{
    unsigned kind = pick(3), index = pick(FENCES);
    struct model_fence *fence = &model.fences[index];
    struct model_queue *queue = &model.queues[kind == SIGNAL ? index : pick(QUEUES)];
    if (kind == WORK) {
        make_call(queue, (struct model_call){.round_trips = model.has_round_trips ? pick(3) : 0});
    } else if (kind == WAIT) {
        uint64_t level = model.lowers ? pick(VALUES) : issued[index] + pick(2);
        make_call(queue, (struct model_call){WAIT, fence, level * LEVEL + queue->made});
    } else {
        issued[index] = model.lowers ? pick(VALUES) : issued[index] + 1;
        uint64_t value = issued[index] * LEVEL + CALLS;
        if (index == FENCES - 1)
            scheduler_signal_from_cpu(&model.scheduler, &fence->base, value);
        else
            make_call(queue, (struct model_call){SIGNAL, fence, value});
    }
    if (!model.has_round_trips && !model.ignores_early_waits)
        ck_assert_uint_eq(queue->given, queue->made);
}

static void run_random_program(uint64_t seed)
{
    uint64_t issued[FENCES] = {0};
    start(seed);
    model.ignores_early_waits = seed & 1;
    model.lowers = seed & 2;
    model.has_round_trips = seed & 12;
    for (int i = 0; i < CALLS; i++) {
        make_random_call(issued);
        for (unsigned steps = pick(4); steps--;)
            (void)(pick(4) ? step_gpu(&model.queues[pick(QUEUES)]) : step_worker());
        if (pick(16) == 0)
            check_no_queue_stops_early();
    }
    for (int round = 0; round < CALLS; round++) {
        for (int i = 0; i < FENCES; i++)
            scheduler_signal_from_cpu(&model.scheduler, &model.fences[i].base, UINT32_MAX);
        model.lowers = true;
        check_no_queue_stops_early();
    }
    for (int i = 0; i < QUEUES; i++)
        ck_assert_ptr_null(model.queues[i].base.first);
    finish();
}

START_TEST(random_programs_keep_their_order_and_finish)
{
    for (uint64_t seed = 0; seed < 64; seed++)
        run_random_program(_i * 64 + seed);
}
END_TEST

START_TEST(only_a_queue_that_waits_for_the_program_is_stuck)
{
    struct model_queue *first = &model.queues[0], *second = &model.queues[1];
    start(0);
    make_call(first, (struct model_call){.round_trips = 1});
    make_call(first, (struct model_call){WAIT, &model.fences[0], 1});
    make_call(first, (struct model_call){.round_trips = 1});
    make_call(first, (struct model_call){SIGNAL, &model.fences[1], 1});
    make_call(second, (struct model_call){WAIT, &model.fences[1], 1});
    ck_assert(scheduler_status(&model.scheduler, &first->base).awaits_program);
    ck_assert(!scheduler_status(&model.scheduler, &first->base).is_stuck);
    run_until_quiet();
    ck_assert(scheduler_status(&model.scheduler, &first->base).is_stuck);
    struct queue_status status = scheduler_status(&model.scheduler, &second->base);
    ck_assert(status.is_stuck);

    scheduler_force(&model.scheduler, status.last_held);
    run_until_quiet();
    ck_assert(first->given == first->made && second->given == second->made && !second->done);
    scheduler_signal_from_cpu(&model.scheduler, &model.fences[0].base, 1);
    ck_assert(!scheduler_status(&model.scheduler, &second->base).awaits_program);
    finish();
}
END_TEST

void add_scheduler_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_programs_keep_their_order_and_finish, 0, 16);
    tcase_add_test(tests, only_a_queue_that_waits_for_the_program_is_stuck);
}
