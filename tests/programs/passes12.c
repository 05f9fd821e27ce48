/* Predicates and queries in and around render passes. The last few scenarios are illegal, and show
 * that the double notices. */
#include "tests/programs/marks12.h"

static void end_pass(CommandList *list)
{
    ON10(list, EndRenderPass);
}

static void draw_both_ways(CommandList *list)
{
    for (enum due due = TO_RUN; due <= TO_SKIP; due++) {
        predicate_to(list, due);
        marked_draw(list, due);
    }
}

/* A buffer of zero and then the high bit, written by this list and left in COPY_DEST. */
static ID3D12Resource *written_pair(CommandList *list)
{
    ID3D12Resource *pair = plain_buffer(16);
    ON(list, CopyBufferRegion, pair, 0, flags, AT_ZERO, 8);
    ON(list, CopyBufferRegion, pair, 8, flags, AT_HIGH_BIT, 8);
    return pair;
}

static void draw_on_pair(CommandList *list, ID3D12Resource *pair)
{
    for (int i = 0; i < 4; i++) {
        ON(list, SetPredication, pair, i % 2 * 8, i < 2 ? IF_ZERO : IF_NOT_ZERO);
        marked_draw(list, i == 0 || i == 3 ? TO_SKIP : TO_RUN);
    }
}

static void value_from_the_cpu(void)
{
    begin_pass(rig.list, &stage, 0, COLOUR_BLACK);
    draw_both_ways(rig.list);
    end_pass(rig.list);
    print_marks();
}

static void value_from_before_the_pass(void)
{
    ID3D12Resource *pair = written_pair(rig.list);
    d3d12_transition(rig.list, pair, STATE(COPY_DEST), STATE(PREDICATION));
    begin_pass(rig.list, &stage, 0, NULL);
    draw_on_pair(rig.list, pair);
    end_pass(rig.list);
    print_marks();
}

static void barrier_in_the_pass(void)
{
    ID3D12Resource *legacy = written_pair(rig.list), *enhanced = written_pair(rig.list);
    begin_pass(rig.list, &stage, 0, NULL);
    draw_both_ways(rig.list);
    d3d12_transition(rig.list, legacy, STATE(COPY_DEST), STATE(PREDICATION));
    draw_on_pair(rig.list, legacy);
    enhanced_barrier(rig.list, enhanced, STATE(COPY_DEST), STATE(PREDICATION));
    draw_on_pair(rig.list, enhanced);
    end_pass(rig.list);
    print_marks();
}

/* A predicate lasts into a pass and out of it. The pass's own clear is no predicated command. */
static void predicate_across_the_pass(void)
{
    LIST(ClearRenderTargetView, stage.colour_view, COLOUR_GREEN, 0, NULL);
    predicate_on_gpu(rig.list, AT_ZERO);
    marked_copy(rig.list, TO_SKIP);
    begin_pass(rig.list, &stage, 0, COLOUR_BLACK);
    marked_draw(rig.list, TO_SKIP);
    draw_both_ways(rig.list);
    end_pass(rig.list);
    marked_copy(rig.list, TO_SKIP);
    print_marks();
}

static void bundle_in_the_pass(void)
{
    CommandList *bundle = new_list(D3D12_COMMAND_LIST_TYPE_BUNDLE);
    ON(bundle, SetPipelineState, stage.solid);
    ON(bundle, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    draw(bundle);
    closed(bundle);
    begin_pass(rig.list, &stage, 0, NULL);
    for (enum due due = TO_RUN; due <= TO_SKIP; due++) {
        predicate_to(rig.list, due);
        mark_pixel(rig.list, "DrawInstanced", due);
        LIST(ExecuteBundle, bundle);
    }
    end_pass(rig.list);
    print_marks();
}

/* Its value cannot be read for the log, nor set again, so the list must stay whole. */
static void buffer_made_writable_in_the_pass(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    ID3D12Resource *pair = written_pair(rig.list);
    LIST(BeginQuery, heap, QUERY(OCCLUSION), 0);
    force_cut(rig.list);
    LIST(EndQuery, heap, QUERY(OCCLUSION), 0);
    d3d12_transition(rig.list, pair, STATE(COPY_DEST), STATE(PREDICATION));
    LIST(SetPredication, pair, 0, IF_ZERO);
    for (int pass = 0; pass < 2; pass++) {
        begin_pass(rig.list, &stage, 0, NULL);
        marked_draw(rig.list, TO_SKIP);
        d3d12_transition(rig.list, pair, STATE(PREDICATION), STATE(COPY_DEST));
        end_pass(rig.list);
        LIST(ResolveQueryData, heap, QUERY(OCCLUSION), 0, 1, pair, 8);
        d3d12_transition(rig.list, pair, STATE(COPY_DEST), STATE(PREDICATION));
    }
    print_marks();
}

/* The write may be of what the resolve wrote, which elsewhere is a reason to cut. */
static void bundle_that_writes_after_a_resolve(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    CommandList *bundle = new_list(D3D12_COMMAND_LIST_TYPE_BUNDLE);
    ID3D12Resource *buffer = plain_buffer(16);
    ON(bundle, SetPipelineState, stage.solid);
    ON(bundle, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    draw(bundle);
    write_immediately(bundle, buffer, 8, TOKEN);
    LIST(BeginQuery, heap, QUERY(OCCLUSION), 0);
    force_cut(rig.list);
    LIST(EndQuery, heap, QUERY(OCCLUSION), 0);
    LIST(ResolveQueryData, heap, QUERY(OCCLUSION), 0, 1, buffer, 0);
    mark_pixel(rig.list, "DrawInstanced", TO_RUN);
    LIST(ExecuteBundle, closed(bundle));
    print_marks();
}

static void expect_samples(ID3D12QueryHeap *heap, D3D12_QUERY_TYPE type, UINT index,
                           uint64_t samples)
{
    LIST(ResolveQueryData, heap, type, index, 1, results, STAGE_SAMPLES * sizeof(*seen));
    next_frame();
    EXPECT(seen[STAGE_SAMPLES] == samples);
}

static void count_draw(CommandList *list, ID3D12QueryHeap *heap, D3D12_QUERY_TYPE type, UINT index)
{
    ON(list, BeginQuery, heap, type, index);
    ON(list, SetPredication, flags, AT_ONE, IF_ZERO);
    marked_draw(list, TO_RUN);
    unpredicate(list);
    ON(list, EndQuery, heap, type, index);
}

static void queries_in_the_pass(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 2);
    begin_pass(rig.list, &stage, 0, NULL);
    count_draw(rig.list, heap, QUERY(OCCLUSION), 0);
    count_draw(rig.list, heap, QUERY(BINARY_OCCLUSION), 1);
    end_pass(rig.list);
    expect_samples(heap, QUERY(OCCLUSION), 0, 1);
    expect_samples(heap, QUERY(BINARY_OCCLUSION), 1, 1);
    print_marks();
}

/* It begins in one pass and ends in the next, and the list is cut between the two. */
static void query_across_passes(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    for (int pass = 0; pass < 2; pass++) {
        predicate_on_gpu(rig.list, AT_ONE);
        marked_copy(rig.list, TO_RUN);
        begin_pass(rig.list, &stage, 0, NULL);
        marked_draw(rig.list, TO_RUN);
        if (pass == 0)
            LIST(BeginQuery, heap, QUERY(OCCLUSION), 0);
        marked_draw(rig.list, TO_RUN);
        if (pass == 1)
            LIST(EndQuery, heap, QUERY(OCCLUSION), 0);
        end_pass(rig.list);
    }
    expect_samples(heap, QUERY(OCCLUSION), 0, 3);
    print_marks();
}

/* A list that takes part `part` of a pass in three parts. */
static CommandList *begin_part(CommandList *list, int part)
{
    begin_pass(list, &stage, (part > 0 ? PASS_RESUMING : 0) | (part < 2 ? PASS_SUSPENDING : 0),
               NULL);
    bind_in_pass(list, &stage);
    return list;
}

/* Each part predicates and counts, and the lists are cut before the pass and after it. */
static void suspended(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 3);
    CommandList *lists[] = {new_list(rig.type), new_list(rig.type), new_list(rig.type)};
    predicate_on_gpu(lists[0], AT_ZERO);
    marked_copy(lists[0], TO_SKIP);
    unpredicate(lists[0]);
    for (int part = 0; part < 3; part++) {
        begin_part(lists[part], part);
        count_draw(lists[part], heap, QUERY(BINARY_OCCLUSION), part);
        draw_both_ways(lists[part]);
        end_pass(lists[part]);
    }
    marked_copy(lists[2], TO_SKIP);
    for (int part = 0; part < 3; part++)
        closed(lists[part]);
    submit_together(rig.queue, 3, lists);
    for (int part = 0; part < 3; part++)
        expect_samples(heap, QUERY(BINARY_OCCLUSION), part, 1);
    print_marks();
}

/* Only the middle list predicates, and does so before it resumes and after it suspends. */
static void predicate_between_the_parts(void)
{
    CommandList *lists[3];
    for (int part = 0; part < 3; part++) {
        lists[part] = new_list(rig.type);
        if (part == 1) {
            predicate_to(lists[part], TO_SKIP);
            unpredicate(lists[part]);
        }
        begin_part(lists[part], part);
        if (part == 1)
            draw_both_ways(lists[part]);
        end_pass(lists[part]);
        if (part == 1)
            predicate_to(lists[part], TO_RUN);
        closed(lists[part]);
    }
    submit_together(rig.queue, 3, lists);
    print_marks();
}

static void resumed_on_a_written_value(void)
{
    CommandList *lists[] = {new_list(rig.type), new_list(rig.type), new_list(rig.type)};
    ID3D12Resource *pair = written_pair(lists[0]);
    d3d12_transition(lists[0], pair, STATE(COPY_DEST), STATE(PREDICATION));
    for (int part = 0; part < 3; part++) {
        draw_on_pair(begin_part(lists[part], part), pair);
        end_pass(lists[part]);
        closed(lists[part]);
    }
    submit_together(rig.queue, 3, lists);
    print_marks();
}

static void illegal_in_a_pass(void)
{
    CommandList *copies = new_list(rig.type), *unended = new_list(rig.type);
    begin_pass(copies, &stage, 0, NULL);
    ON(copies, CopyBufferRegion, results, 0, flags, 0, 8);
    end_pass(copies);
    EXPECT(FAILED(ON(copies, Close)));
    begin_pass(unended, &stage, 0, NULL);
    EXPECT(FAILED(ON(unended, Close)));
}

/* The word says what comes between the first two parts. */
static void illegal_suspension(void)
{
    CommandList *lists[4];
    UINT count = 0;
    for (int part = 0; part < 3; part++) {
        if (part == 1 && scenario_has("list"))
            lists[count++] = closed(new_list(rig.type));
        CommandList *list = lists[count++] = new_list(rig.type);
        if (part == 1 && scenario_has("copy"))
            ON(list, CopyBufferRegion, results, 0, flags, 0, 8);
        end_pass(begin_part(list, part));
        closed(list);
    }
    submit_together(rig.queue, scenario_has("submission") ? 1 : count, lists);
    rig12_wait(&rig);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(value_from_the_cpu),
        SCENARIO(value_from_before_the_pass),
        SCENARIO(barrier_in_the_pass),
        SCENARIO(predicate_across_the_pass),
        SCENARIO(bundle_in_the_pass),
        SCENARIO(queries_in_the_pass),
        SCENARIO(query_across_passes),
        SCENARIO(suspended),
        SCENARIO(predicate_between_the_parts),
        SCENARIO(resumed_on_a_written_value),
        SCENARIO(buffer_made_writable_in_the_pass),
        SCENARIO(bundle_that_writes_after_a_resolve),
        SCENARIO(illegal_in_a_pass),
        SCENARIO(illegal_suspension),
    };
    return steps_main(scenarios, COUNT_OF(scenarios), argc, argv);
}
