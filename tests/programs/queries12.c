/* Queries whose lists are cut, and lists that must not be. Each checks the results it reads back.
 */
#include "tests/programs/marks12.h"

static ID3D12QueryHeap *heap;
static D3D12_QUERY_TYPE type;

/* The word "binary" or "statistics" chooses the type. Each query is issued once, because vkd3d
 * resolves to zero a query that had never been ended when the resolve was recorded. */
static void make_queries(UINT count)
{
    bool statistics = scenario_has("statistics");
    type = statistics               ? QUERY(PIPELINE_STATISTICS)
           : scenario_has("binary") ? QUERY(BINARY_OCCLUSION)
                                    : QUERY(OCCLUSION);
    heap = query_heap(statistics ? D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS
                                 : D3D12_QUERY_HEAP_TYPE_OCCLUSION,
                      count);
    for (UINT i = 0; i < count; i++) {
        LIST(BeginQuery, heap, type, i);
        LIST(EndQuery, heap, type, i);
    }
    next_frame();
}

static size_t result_size(void)
{
    return type == QUERY(PIPELINE_STATISTICS) ? sizeof(D3D12_QUERY_DATA_PIPELINE_STATISTICS) : 8;
}

/* A statistics query has its vertices first. */
static void expect_draws(UINT index, uint64_t draws)
{
    uint64_t result = seen[index * result_size() / sizeof(*seen)];
    EXPECT(result == (type == QUERY(PIPELINE_STATISTICS) ? 3 * draws
                      : type == QUERY(OCCLUSION)         ? STAGE_SAMPLES * draws
                                                         : draws > 0));
}

/* In the pattern, d is a draw and | a cut. Gives the number of draws. */
static uint64_t record_query(CommandList *list, UINT index, const char *pattern)
{
    uint64_t draws = 0;
    ON(list, BeginQuery, heap, type, index);
    for (; *pattern; pattern++) {
        draws += *pattern == 'd';
        (*pattern == 'd' ? draw : force_cut)(list);
    }
    ON(list, EndQuery, heap, type, index);
    return draws;
}

static const char *const patterns[] = {"d", "d|", "|d", "dd", "d|d|d", "|", "d||", ""};

static CommandList *resolving_list(UINT count)
{
    CommandList *list = new_list(rig.type);
    ON(list, ResolveQueryData, heap, type, 0, count, results, 0);
    return closed(list);
}

/* A long list resolves the last frame's query before the program's first SetPredication, and
 * then splits that query. */
static void resolve_before_first_predicate(void)
{
    make_queries(1);
    CommandList *list = bound_list();
    record_query(list, 0, "d");
    run_list(closed(list));
    list = bound_list();
    ON(list, ResolveQueryData, heap, type, 0, 1, results, 0);
    for (int i = 0; i < 1100; i++)
        ON(list, DrawInstanced, 0, 0, 0, 0);
    record_query(list, 0, "dd|d");
    run_list(closed(list));
    expect_draws(0, 1);
    run_list(resolving_list(1));
    expect_draws(0, 3);
}

/* The resolve is recorded once, before anything has been predicated. */
static void static_resolve(void)
{
    make_queries(1);
    CommandList *resolve = resolving_list(1);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        CommandList *list = bound_list();
        uint64_t draws = record_query(list, 0, patterns[i]);
        if (i % 2) {
            run_list(closed(list));
            run_list(resolve);
        } else {
            submit_together(rig.queue, 2, (CommandList *[]){closed(list), resolve});
            rig12_wait(&rig);
        }
        expect_draws(0, draws);
    }
}

/* The static list goes on to use what it resolved: it copies it, or with "gates" predicates. */
static void static_resolve_and_use(void)
{
    make_queries(1);
    ID3D12Resource *resolved = plain_buffer(result_size());
    CommandList *user = bound_list();
    ON(user, ResolveQueryData, heap, type, 0, 1, resolved, 0);
    d3d12_transition(user, resolved, STATE(COPY_DEST), STATE(COPY_SOURCE) | STATE(PREDICATION));
    ON(user, CopyBufferRegion, results, 0, resolved, 0, 8);
    if (scenario_has("gates")) {
        ON(user, SetPredication, resolved, 0, IF_ZERO);
        ON(user, CopyBufferRegion, results, 8, flags, AT_TOKEN, 8);
    }
    closed(user);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        uint64_t draws = record_query(rig.list, 0, patterns[i]);
        seen[1] = 0;
        next_frame();
        run_list(user);
        expect_draws(0, draws);
        EXPECT(seen[1] == (draws && scenario_has("gates") ? TOKEN : 0));
    }
}

/* Both lists are recorded first, so only the order in which they run says which result counts. */
static void lists_run_out_of_order(void)
{
    make_queries(1);
    CommandList *lists[] = {bound_list(), bound_list()};
    uint64_t draws[] = {record_query(lists[0], 0, "d|d|"), record_query(lists[1], 0, "")};
    closed(lists[0]);
    closed(lists[1]);
    CommandList *resolve = resolving_list(1);
    for (int i = 1; i <= 4; i++) {
        run_list(lists[i % 2]);
        run_list(resolve);
        expect_draws(0, draws[i % 2]);
    }
}

/* One resolve covers queries that were cut and queries that were not, here or on another queue. */
static void mixed_range(void)
{
    uint64_t draws[5];
    ID3D12CommandQueue *second = new_queue(rig.type, "second");
    ID3D12Fence *counted = new_fence("counted"), *done = new_fence("done");
    make_queries(COUNT_OF(draws));
    for (UINT i = 0; i < COUNT_OF(draws); i++)
        draws[i] = record_query(rig.list, i, patterns[i]);
    LIST(ResolveQueryData, heap, type, 0, COUNT_OF(draws), results, 0);
    next_frame();
    for (UINT i = 0; i < COUNT_OF(draws); i++)
        expect_draws(i, draws[i]);

    ON(second, Wait, counted, 1);
    submit(second, resolving_list(COUNT_OF(draws)));
    ON(second, Signal, done, 1);
    for (UINT i = 0; i < COUNT_OF(draws); i++)
        draws[i] = record_query(rig.list, i, patterns[COUNT_OF(patterns) - 1 - i]);
    next_frame();
    ON(rig.queue, Signal, counted, 1);
    await_value(done, 1);
    for (UINT i = 0; i < COUNT_OF(draws); i++)
        expect_draws(i, draws[i]);
}

/* All the things that might tempt the layer to cut a list, in a program with no predicate. */
static void never_predicates(void)
{
    make_queries(2);
    CommandList *resolve = named(resolving_list(2), "resolve");
    for (int frame = 0; frame < 2; frame++) {
        CommandList *list = named(bound_list(), "counts");
        record_query(list, 0, "dd");
        ON(list, ClearState, NULL);
        unpredicate(list);
        stage12_clear(&stage, list, COLOUR_BLACK);
        begin_pass(list, &stage, 0, NULL);
        bind_in_pass(list, &stage);
        record_query(list, 1, "d");
        ON10(list, EndRenderPass);
        submit_together(rig.queue, 2, (CommandList *[]){closed(list), resolve});
        rig12_wait(&rig);
        expect_draws(0, 2);
        expect_draws(1, 1);
    }
}

/* Only draws are predicated, on values from the CPU and from the GPU. */
static void predicates_only_draws(void)
{
    for (enum due due = TO_RUN; due <= TO_SKIP; due++) {
        predicate_to(rig.list, due);
        marked_draw(rig.list, due);
        predicate_on_gpu(rig.list, due == TO_SKIP ? AT_ZERO : AT_HIGH_BIT);
        marked_draw(rig.list, due);
    }
    print_marks();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(resolve_before_first_predicate),
        SCENARIO(static_resolve),
        SCENARIO(static_resolve_and_use),
        SCENARIO(lists_run_out_of_order),
        SCENARIO(mixed_range),
        SCENARIO(never_predicates),
        SCENARIO(predicates_only_draws),
    };
    return steps_main(scenarios, COUNT_OF(scenarios), argc, argv);
}
