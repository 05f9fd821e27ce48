/* The benchmark's load: draws FRAMES PREDICATES DRAWS-EACH THREADS [unpredicated]. Every other
 * predicate skips. It prints the nanoseconds that recording took for each draw, and its peak memory
 * in kilobytes. */
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#include "base/os.h"
#include "tests/programs/start12.h"

enum {
    MAX_PREDICATES = 1000,
    MAX_THREADS = 2
};

struct recorder {
    CommandList *list;
    ID3D12CommandAllocator *allocator;
    long first, last;
    uint64_t ns;
};

static ID3D12Resource *values;

static void *record(void *argument)
{
    struct recorder *recorder = argument;
    const long draws = scenario_number(2, 4);
    ON(recorder->allocator, Reset);
    ON(recorder->list, Reset, recorder->allocator, NULL);
    stage12_bind(&stage, &rig, recorder->list);
    const uint64_t start = os_now_ns();
    for (long i = recorder->first; i < recorder->last; i++) {
        if (values)
            ON(recorder->list, SetPredication, values, 8 * i, IF_ZERO);
        for (long j = 0; j < draws; j++)
            ON(recorder->list, DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
    }
    ON(recorder->list, Close);
    recorder->ns += os_now_ns() - start;
    return NULL;
}

static void make_values(void)
{
    uint64_t alternating[MAX_PREDICATES];
    for (int i = 0; i < MAX_PREDICATES; i++)
        alternating[i] = i % 2;
    values = rig12_filled_buffer(&rig, alternating, sizeof(alternating), 0, STATE(PREDICATION));
}

static void draws(void)
{
    const long frames = scenario_number(0, 100), predicates = scenario_number(1, 250),
               threads = scenario_number(3, 1) > 1 ? MAX_THREADS : 1;
    struct recorder recorders[MAX_THREADS] = {0};
    ID3D12CommandList *lists[MAX_THREADS];
    EXPECT(predicates <= MAX_PREDICATES);
    if (strcmp(scenario_word(4), "unpredicated") != 0)
        make_values();
    next_frame();
    for (long i = 0; i < threads; i++) {
        recorders[i] = (struct recorder){new_list(rig.type),
                                         rig12_keep(&rig, d3d12_allocator(rig.device, rig.type)),
                                         predicates * i / threads, predicates * (i + 1) / threads};
        lists[i] = (ID3D12CommandList *)recorders[i].list;
        ON(recorders[i].list, Close);
    }
    for (long frame = 0; frame < frames; frame++) {
        pthread_t second;
        if (threads > 1)
            pthread_create(&second, NULL, record, &recorders[1]);
        record(&recorders[0]);
        if (threads > 1)
            pthread_join(second, NULL);
        ID3D12CommandQueue_ExecuteCommandLists(rig.queue, (UINT)threads, lists);
        rig12_wait(&rig);
    }
    EXPECT(stage_is_green());
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%.0f %ld\n",
           (double)(recorders[0].ns + recorders[1].ns) /
               (double)(frames * predicates * scenario_number(2, 4)),
           usage.ru_maxrss);
}

int main(int argc, char **argv)
{
    return main12(&(struct scenario)SCENARIO(draws), 1, argc, argv);
}
