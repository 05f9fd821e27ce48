/* Random legal submissions on three queues, beside a model of the specification. The program checks
 * what it reads back against the model, and prints the rows that the log should have. After the
 * seed, the words "passes", "commands" and "latching" say what the runtime is able to do. With
 * "audited", skipped draws may leave pixels. */
#include <stdio.h>

#include "tests/programs/random/recorder.h"

enum {
    QUEUES = 3, /* the last is a compute queue */
    JOBS = 4,   /* and so is the last job's */
    ROUNDS = 6,
};

static struct job {
    struct script script;
    struct lists lists;
} jobs[JOBS];

static struct abilities abilities;
static struct model model;
static ID3D12CommandQueue *queues[QUEUES];
static ID3D12Fence *fences[JOBS];

/* A round is a chain: turn i waits for fence i - 1, runs a job, and signals fence i. */
struct turn {
    struct job *job;
    unsigned queue;
    bool submitted;
};

static void plan(struct turn turns[JOBS])
{
    for (unsigned i = 0; i < JOBS; i++) {
        unsigned place = random_below(i + 1);
        turns[i] = turns[place];
        turns[place] = (struct turn){&jobs[i], i == JOBS - 1 ? QUEUES - 1 : random_below(2)};
        if (!jobs[i].lists.count || random_below(2)) {
            script_invent(&jobs[i].script, abilities);
            recorder_record(&jobs[i].script, &jobs[i].lists);
        }
    }
}

/* The queues are fed in any order, so that many a Wait comes before its signal. */
static void submit_round(struct turn turns[JOBS], uint64_t value)
{
    for (int left = JOBS; left;) {
        unsigned queue = random_below(QUEUES), i = 0;
        while (i < JOBS && (turns[i].submitted || turns[i].queue != queue))
            i++;
        if (i == JOBS)
            continue;
        if (i)
            ON(queues[queue], Wait, fences[i - 1], value);
        submit_together(queues[queue], turns[i].job->lists.count, turns[i].job->lists.items);
        ON(queues[queue], Signal, fences[i], value);
        turns[i].submitted = true;
        left--;
    }
}

/* No fence ever has two signals pending, which vkd3d 1.2 might deliver out of order. */
static void lower_fences(uint64_t value)
{
    for (int i = JOBS; i--;) {
        await_value(fences[i], value);
        if (random_below(2))
            ON(fences[i], Signal, 0);
        else
            ON(queues[random_below(QUEUES)], Signal, fences[i], 0);
        await_value(fences[i], 0);
    }
}

static void compare(void)
{
    struct model found;
    recorder_read_back(&found);
    EXPECT(memcmp(found.slots, model.slots, sizeof(found.slots)) == 0);
    EXPECT(memcmp(found.cells, model.cells, sizeof(found.cells)) == 0);
    EXPECT(scenario_has("audited") ||
           memcmp(found.pixels, model.pixels, sizeof(found.pixels)) == 0);
    for (int i = 0; i < QUERIES; i++) {
        const struct count *is = &found.answers[i], *due = &model.answers[i];
        if (memcmp(is, due, sizeof(*is)) != 0)
            fprintf(stderr, "query %d is off by %d samples, %d vertices and %d invocations\n", i,
                    (int)(is->samples - due->samples), (int)(is->vertices - due->vertices),
                    (int)(is->invocations - due->invocations));
    }
    EXPECT(memcmp(found.answers, model.answers, sizeof(found.answers)) == 0);
    EXPECT(found.region == model.region);
}

static void random_lists(void)
{
    random_seed((uint64_t)scenario_number(0, 1));
    abilities = (struct abilities){scenario_has("passes"), scenario_has("commands"),
                                   scenario_has("latching")};
    recorder_set_up(abilities, &model);
    queues[0] = rig.queue;
    queues[1] = new_queue(D3D12_COMMAND_LIST_TYPE_DIRECT, "second");
    queues[2] = new_queue(jobs[JOBS - 1].script.type = D3D12_COMMAND_LIST_TYPE_COMPUTE, "compute");
    for (int i = 0; i < JOBS; i++)
        fences[i] = new_fence("turn");
    for (int round = 0; round < ROUNDS; round++) {
        struct turn turns[JOBS] = {0};
        uint64_t value = 1 + random_below(9);
        plan(turns);
        submit_round(turns, value);
        for (int i = 0; i < JOBS; i++)
            model_run(&model, &turns[i].job->script);
        lower_fences(value);
        compare();
    }
}

int main(int argc, char **argv)
{
    return steps_main(&(struct scenario)SCENARIO(random_lists), 1, argc, argv);
}
