/* Legal uses of fences. With the word "draw" or "copy", each has predicated work of that kind on
 * its queue first. It prints how many predicated commands it ran. */
#include <stdio.h>
#include <unistd.h>

#include "tests/programs/kill.h"
#include "tests/programs/steps12.h"

#define DIRECT D3D12_COMMAND_LIST_TYPE_DIRECT
#define COMPUTE D3D12_COMMAND_LIST_TYPE_COMPUTE
#define COPY D3D12_COMMAND_LIST_TYPE_COPY

static int loads;

/* The copy needs a round trip to the CPU, and all that follows on its queue waits for that. */
static CommandList *load_list(void)
{
    CommandList *list = bound_list();
    predicate_on_gpu(list, AT_ONE);
    if (scenario_has("copy"))
        ON(list, CopyBufferRegion, results, (RESULT_COUNT - 1) * sizeof(*seen), flags, AT_TOKEN, 8);
    else
        ON(list, DrawInstanced, 3, 500, VISIBLE_TRIANGLE, 0);
    return closed(list);
}

static void load(ID3D12CommandQueue *queue)
{
    submit(queue, load_list());
    loads++;
}

static void copy(ID3D12CommandQueue *queue, D3D12_COMMAND_LIST_TYPE type, ID3D12Resource *target,
                 size_t index, ID3D12Resource *source, uint64_t offset)
{
    CommandList *list = new_list(type);
    ON(list, CopyBufferRegion, target, index * sizeof(*seen), source, offset, 8);
    submit(queue, closed(list));
}

/* A buffer that is zero until the token is copied to it. */
static ID3D12Resource *new_baton(void)
{
    ID3D12Resource *baton = rig12_filled_buffer(&rig, &(uint64_t){0}, 8, 0, STATE(COPY_DEST));
    next_frame();
    return named(baton, "baton");
}

/* Gives a queue that ought to be waiting the time to go on wrongly. */
static void expect_held(ID3D12Fence *fence, uint64_t value)
{
    usleep(30000);
    EXPECT(ON(fence, GetCompletedValue) == value);
}

static void many_submissions(void)
{
    CommandList *lists[] = {load_list(), load_list(), load_list(), load_list()};
    ID3D12Fence *frames = new_fence("frames");
    for (uint64_t frame = 1; frame <= 200; frame++) {
        for (size_t i = 0; i < COUNT_OF(lists); i++, loads++)
            submit(rig.queue, lists[i]);
        ON(rig.queue, Signal, frames, frame);
        await_value(frames, frame);
    }
}

/* The usual end of a frame that has a second queue. */
static void wait_then_signal(void)
{
    ID3D12CommandQueue *second = new_queue(DIRECT, "second");
    ID3D12Fence *other = new_fence("other"), *frame = new_fence("frame");
    CommandList *slow = bound_list();
    ON(slow, DrawInstanced, 3, 20000, VISIBLE_TRIANGLE, 0);
    ON(slow, CopyBufferRegion, results, 0, flags, AT_TOKEN, 8);
    load(rig.queue);
    submit(second, closed(slow));
    ON(second, Signal, other, 1);
    ON(rig.queue, Wait, other, 1);
    ON(rig.queue, Signal, frame, 1);
    await_value(frame, 1);
    EXPECT(seen[0] == TOKEN);
    await_value(other, 1);
}

static void wait_before_signal(void)
{
    ID3D12CommandQueue *second = new_queue(DIRECT, "second");
    ID3D12Fence *ready = new_fence("ready"), *done = new_fence("done");
    ID3D12Resource *baton = new_baton();
    load(rig.queue);
    ON(rig.queue, Wait, ready, 2);
    copy(rig.queue, DIRECT, results, 0, baton, 0);
    ON(rig.queue, Signal, done, 1);
    ON(second, Signal, ready, 1);
    await_value(ready, 1);
    expect_held(done, 0);
    load(second);
    copy(second, DIRECT, baton, 0, flags, AT_TOKEN);
    ON(second, Signal, ready, 3);
    await_value(done, 1);
    EXPECT(seen[0] == TOKEN);
    await_value(ready, 3);
}

/* The middle queue only passes the signal on. */
static void relay(bool last_queue_first)
{
    ID3D12CommandQueue *middle = new_queue(COMPUTE, "middle"), *last = new_queue(COPY, "last");
    ID3D12Fence *first = new_fence("first"), *second = new_fence("second"),
                *done = new_fence("done");
    ID3D12Resource *baton = new_baton();
    for (int i = 0; i < 3; i++) {
        int leg = last_queue_first ? 2 - i : i;
        if (leg == 0) {
            load(rig.queue);
            copy(rig.queue, DIRECT, baton, 0, flags, AT_TOKEN);
            ON(rig.queue, Signal, first, 1);
        } else if (leg == 1) {
            ON(middle, Wait, first, 1);
            ON(middle, Signal, second, 1);
        } else {
            ON(last, Wait, second, 1);
            copy(last, COPY, results, 0, baton, 0);
            ON(last, Signal, done, 1);
        }
        if (last_queue_first && leg)
            expect_held(done, 0);
    }
    await_value(done, 1);
    EXPECT(seen[0] == TOKEN);
}

static void relayed(void)
{
    relay(false);
}

static void relayed_backwards(void)
{
    relay(true);
}

/* Two queues wait for one signal, and a third for another that follows the same list. */
static void several_waiters(void)
{
    static const char *const names[] = {"a", "b", "c"};
    ID3D12Fence *shared = new_fence("shared"), *single = new_fence("single"), *done[3];
    ID3D12Resource *baton = new_baton();
    load(rig.queue);
    copy(rig.queue, DIRECT, baton, 0, flags, AT_TOKEN);
    ON(rig.queue, Signal, shared, 1);
    ON(rig.queue, Signal, single, 1);
    for (size_t i = 0; i < COUNT_OF(done); i++) {
        ID3D12CommandQueue *queue = new_queue(COMPUTE, names[i]);
        ON(queue, Wait, i < 2 ? shared : single, 1);
        copy(queue, COMPUTE, results, i, baton, 0);
        ON(queue, Signal, done[i] = new_fence(names[i]), 1);
    }
    for (size_t i = 0; i < COUNT_OF(done); i++) {
        await_value(done[i], 1);
        EXPECT(seen[i] == TOKEN);
    }
}

/* The CPU opens a gate and shuts it at once. Every other time, the queue is surely there. */
static void pulsed(void)
{
    ID3D12Fence *gate = new_fence("gate"), *done = new_fence("done");
    for (uint64_t round = 1; round <= 20; round++) {
        load(rig.queue);
        ON(rig.queue, Wait, gate, 1);
        ON(rig.queue, Signal, done, round);
        if (round % 2)
            expect_held(done, round - 1);
        ON(gate, Signal, 1);
        ON(gate, Signal, 0);
        await_value(done, round);
    }
}

/* The pulse comes while the work in front of the Wait cannot even have started. */
static void pulsed_behind_held_work(void)
{
    ID3D12Fence *hold = new_fence("hold"), *gate = new_fence("gate"), *done = new_fence("done");
    ON(rig.queue, Wait, hold, 1);
    load(rig.queue);
    ON(rig.queue, Wait, gate, 1);
    ON(rig.queue, Signal, done, 1);
    ON(gate, Signal, 1);
    ON(gate, Signal, 0);
    expect_held(done, 0);
    ON(hold, Signal, 1);
    await_value(done, 1);
}

/* Each round has its own gate, since vkd3d 1.2 may leave one at either value. */
static void pulsed_by_a_queue(void)
{
    ID3D12CommandQueue *second = new_queue(DIRECT, "second");
    ID3D12Fence *done = new_fence("done");
    for (uint64_t round = 1; round <= 10; round++) {
        ID3D12Fence *gate = new_fence("gate");
        load(rig.queue);
        ON(rig.queue, Wait, gate, 1);
        ON(rig.queue, Signal, done, round);
        load(second);
        ON(second, Signal, gate, 1);
        ON(second, Signal, gate, 0);
        await_value(done, round);
    }
}

/* A value that the fence once had satisfies no later Wait. */
static void lowered(void)
{
    ID3D12CommandQueue *second = new_queue(DIRECT, "second");
    ID3D12Fence *level = new_fence("level"), *done = new_fence("done");
    for (uint64_t round = 1; round <= 2; round++) {
        load(rig.queue);
        ON(rig.queue, Signal, level, 10);
        await_value(level, 10);
        load(rig.queue);
        if (round == 1)
            ON(rig.queue, Signal, level, 3);
        else
            ON(level, Signal, 3);
        await_value(level, 3);
        ON(second, Wait, level, 5);
        ON(second, Signal, done, round);
        expect_held(done, round - 1);
        ON(rig.queue, Signal, level, 5);
        await_value(done, round);
        await_value(level, 5);
    }
}

/* The same fences and the same value in every round. */
static void reused(void)
{
    ID3D12CommandQueue *second = new_queue(DIRECT, "second");
    ID3D12Fence *ready = new_fence("ready"), *done = new_fence("done");
    ID3D12Resource *baton = new_baton();
    for (int round = 0; round < 10; round++) {
        if (round % 4 < 2)
            ON(second, Wait, ready, 1);
        load(rig.queue);
        copy(rig.queue, DIRECT, baton, 0, flags, round % 2 ? AT_ONE : AT_TOKEN);
        ON(rig.queue, Signal, ready, 1);
        if (round % 4 >= 2)
            ON(second, Wait, ready, 1);
        copy(second, DIRECT, results, 0, baton, 0);
        ON(second, Signal, done, 1);
        await_value(done, 1);
        await_value(ready, 1);
        EXPECT(seen[0] == (round % 2 ? 1 : TOKEN));
        ON(ready, Signal, 0);
        ON(done, Signal, 0);
    }
}

/* A fence's last release lets its waiters go. On some runtimes only its signal does. */
static void release_awaited_fence(bool will_be_signalled)
{
    ID3D12CommandQueue *second = new_queue(DIRECT, "second");
    ID3D12Fence *gate = new_fence("gate"), *done = new_fence("done"),
                *brief = named(d3d12_fence(rig.device), "brief");
    ON(rig.queue, Wait, gate, 1);
    load(rig.queue);
    if (will_be_signalled)
        ON(rig.queue, Signal, brief, 1);
    ON(second, Wait, brief, 1);
    copy(second, DIRECT, results, 0, flags, AT_TOKEN);
    ON(second, Signal, done, 1);
    expect_held(done, 0);
    EXPECT(ON(brief, Release) == 0);
    ON(gate, Signal, 1);
    await_value(done, 1);
    EXPECT(seen[0] == TOKEN);
    rig12_wait(&rig);
}

static void released_while_waited_for(void)
{
    release_awaited_fence(true);
}

static void released_with_no_signal(void)
{
    release_awaited_fence(false);
}

/* The second Wait is held behind work, which is behind the first. */
static void released_with_two_waits(void)
{
    ID3D12Fence *brief = named(d3d12_fence(rig.device), "brief"), *done = new_fence("done");
    ON(rig.queue, Wait, brief, 1);
    load(rig.queue);
    ON(rig.queue, Wait, brief, 2);
    ON(rig.queue, Signal, done, 1);
    usleep(30000);
    d3d12_release(brief);
    await_value(done, 1);
}

/* The fence has the value when Wait is called, but no longer once the queue gets there. */
static void lowered_behind_held_work(void)
{
    ID3D12Fence *gate = new_fence("gate"), *fence = new_fence("fence"), *done = new_fence("done");
    ON(fence, Signal, 1);
    ON(rig.queue, Wait, gate, 1);
    load(rig.queue);
    ON(rig.queue, Signal, fence, 0);
    ON(rig.queue, Wait, gate, 2);
    ON(rig.queue, Wait, fence, 1);
    ON(rig.queue, Signal, done, 1);
    ON(gate, Signal, 1);
    await_value(fence, 0);
    ON(gate, Signal, 2);
    expect_held(done, 0);
    ON(fence, Signal, 1);
    await_value(done, 1);
}

/* Waits in the way that a word names, and dies with no further call. */
static void killed(void)
{
    ID3D12Fence *done = new_fence("done"), *passed_on = new_fence("passed-on");
    ID3D12CommandQueue *second = new_queue(COPY, "second");
    for (int i = 0; i < 10; i++)
        load(rig.queue);
    printf("%d\n", loads);
    fflush(stdout);
    if (scenario_has("early-event"))
        ON(done, SetEventOnCompletion, 1, rig.event);
    ON(rig.queue, Signal, done, 1);
    if (scenario_has("other-queue")) {
        ON(second, Wait, done, 1);
        ON(second, Signal, done = passed_on, 1);
    }
    if (scenario_has("polling")) {
        while (!ON(done, GetCompletedValue))
            continue;
    } else if (scenario_has("null-event")) {
        ON(done, SetEventOnCompletion, 1, NULL);
    } else {
        if (!scenario_has("early-event"))
            ON(done, SetEventOnCompletion, 1, rig.event);
        rig.await_event(rig.event);
    }
    kill_self();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(many_submissions),
        SCENARIO(wait_then_signal),
        SCENARIO(wait_before_signal),
        SCENARIO(relayed),
        SCENARIO(relayed_backwards),
        SCENARIO(several_waiters),
        SCENARIO(pulsed),
        SCENARIO(pulsed_behind_held_work),
        SCENARIO(pulsed_by_a_queue),
        SCENARIO(lowered),
        SCENARIO(reused),
        SCENARIO(released_while_waited_for),
        SCENARIO(released_with_no_signal),
        SCENARIO(released_with_two_waits),
        SCENARIO(lowered_behind_held_work),
        SCENARIO(killed),
    };
    int status = steps_main(scenarios, COUNT_OF(scenarios), argc, argv);
    printf("%d\n", loads);
    return status;
}
