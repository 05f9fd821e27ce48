/* Each way in which a predicate gets its value. A list writes it four times over, and each time the
 * value before would give the other outcome. It gates a draw and, with the word "copy", a copy. */
#include "tests/programs/marks12.h"

static ID3D12QueryHeap *heap;

static void gate(ID3D12Resource *buffer, enum due due)
{
    LIST(SetPredication, buffer, 0, IF_ZERO);
    marked_draw(rig.list, due);
    if (scenario_has("copy"))
        marked_copy(rig.list, due);
    unpredicate(rig.list);
}

static void flip(ID3D12Resource *buffer, void (*write)(ID3D12Resource *buffer, bool nonzero))
{
    heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    for (int i = 0; i < 4; i++) {
        write(buffer, i % 2 == 0);
        gate(buffer, i % 2 ? TO_SKIP : TO_RUN);
    }
    print_marks();
}

/* Zero, in a submission of its own. It is in COMMON again afterwards. */
static ID3D12Resource *zero_buffer(void)
{
    ID3D12Resource *buffer = uav_buffer(8);
    LIST(CopyBufferRegion, buffer, 0, flags, AT_ZERO, 8);
    next_frame();
    return buffer;
}

static ID3D12Resource *zero_buffer_in(D3D12_RESOURCE_STATES state)
{
    ID3D12Resource *buffer = zero_buffer();
    d3d12_transition(rig.list, buffer, STATE(COMMON), state);
    return buffer;
}

static void copy(ID3D12Resource *buffer, bool nonzero)
{
    LIST(CopyBufferRegion, buffer, 0, flags, nonzero ? AT_HIGH_BIT : AT_ZERO, 8);
}

static void store(ID3D12Resource *buffer, bool nonzero)
{
    rig12_bind_store(&rig, rig.list, buffer, 0, nonzero);
    LIST(Dispatch, 1, 1, 1);
    stage12_bind(&stage, &rig, rig.list);
}

static void resolve(ID3D12Resource *buffer, bool nonzero)
{
    D3D12_QUERY_TYPE type = scenario_has("binary") ? QUERY(BINARY_OCCLUSION) : QUERY(OCCLUSION);
    stage12_bind(&stage, &rig, rig.list);
    LIST(SetPipelineState, stage.invisible);
    LIST(BeginQuery, heap, type, 0);
    LIST(DrawInstanced, 3, 1, nonzero ? VISIBLE_TRIANGLE : HIDDEN_TRIANGLE, 0);
    LIST(EndQuery, heap, type, 0);
    LIST(ResolveQueryData, heap, type, 0, 1, buffer, 0);
    LIST(SetPipelineState, stage.solid);
}

static void immediate(ID3D12Resource *buffer, bool nonzero)
{
    write_immediately(rig.list, buffer, 4, nonzero);
}

static D3D12_RESOURCE_STATES writing_state(void)
{
    return scenario_has("shader") ? STATE(UNORDERED_ACCESS) : STATE(COPY_DEST);
}

/* A word says how. With none, it copies. */
static void write_as_named(ID3D12Resource *buffer, bool nonzero)
{
    if (scenario_has("shader"))
        store(buffer, nonzero);
    else if (scenario_has("query") || scenario_has("binary"))
        resolve(buffer, nonzero);
    else if (scenario_has("immediate"))
        immediate(buffer, nonzero);
    else
        copy(buffer, nonzero);
}

static D3D12_RESOURCE_STATES resting_state;

static void between_transitions(ID3D12Resource *buffer, bool nonzero)
{
    d3d12_transition(rig.list, buffer, resting_state, writing_state());
    write_as_named(buffer, nonzero);
    d3d12_transition(rig.list, buffer, writing_state(), resting_state);
}

static void transition(void)
{
    flip(zero_buffer_in(resting_state = STATE(PREDICATION)), between_transitions);
}

static void combined_state(void)
{
    flip(zero_buffer_in(resting_state = STATE(GENERIC_READ)), between_transitions);
}

static void before_split_barrier(ID3D12Resource *buffer, bool nonzero)
{
    D3D12_RESOURCE_BARRIER half = d3d12_transition_of(buffer, writing_state(), STATE(PREDICATION));
    d3d12_transition(rig.list, buffer, STATE(PREDICATION), writing_state());
    write_as_named(buffer, nonzero);
    half.Flags = D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY;
    LIST(ResourceBarrier, 1, &half);
    LIST(DrawInstanced, 3, 1, HIDDEN_TRIANGLE, 0);
    half.Flags = D3D12_RESOURCE_BARRIER_FLAG_END_ONLY;
    LIST(ResourceBarrier, 1, &half);
}

static void split_barrier(void)
{
    flip(zero_buffer_in(STATE(PREDICATION)), before_split_barrier);
}

static void between_enhanced_barriers(ID3D12Resource *buffer, bool nonzero)
{
    ID3D12Resource *subject = scenario_has("global") ? NULL : buffer;
    enhanced_barrier(rig.list, subject, STATE(PREDICATION), writing_state());
    write_as_named(buffer, nonzero);
    enhanced_barrier(rig.list, subject, writing_state(), STATE(PREDICATION));
}

static void enhanced(void)
{
    flip(zero_buffer(), between_enhanced_barriers);
}

static void before_uav_barrier(ID3D12Resource *buffer, bool nonzero)
{
    store(buffer, nonzero);
    LIST(ResourceBarrier, 1,
         &(D3D12_RESOURCE_BARRIER){D3D12_RESOURCE_BARRIER_TYPE_UAV, .UAV = {buffer}});
}

/* Illegal, since the transition is missing, but it works on the runtimes that read in place. */
static void uav_barrier_only(void)
{
    flip(zero_buffer(), before_uav_barrier);
}

/* These heaps allow no transition. */
static void flip_in_heap(D3D12_HEAP_TYPE type)
{
    ID3D12Resource *buffer = rig12_keep(&rig, d3d12_buffer(rig.device, type, 8, 0));
    *(uint64_t *)d3d12_map(buffer) = 0;
    flip(buffer, resolve);
}

static void upload_heap(void)
{
    flip_in_heap(D3D12_HEAP_TYPE_UPLOAD);
}

static void readback_heap(void)
{
    flip_in_heap(D3D12_HEAP_TYPE_READBACK);
}

/* The value is written by the list before, in the same submission. */
static void earlier_list(void)
{
    ID3D12Resource *buffer = zero_buffer();
    CommandList *own = rig.list, *lists[8];
    heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    resting_state = STATE(GENERIC_READ);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        rig.list = lists[i] = bound_list();
        if (i == 0)
            d3d12_transition(rig.list, buffer, STATE(COMMON), resting_state);
        if (i % 2 == 0)
            between_transitions(buffer, i % 4 == 0);
        else
            gate(buffer, i % 4 == 1 ? TO_RUN : TO_SKIP);
        closed(rig.list);
    }
    rig.list = own;
    submit_together(rig.queue, COUNT_OF(lists), lists);
    print_marks();
}

static ID3D12Resource *fresh_buffer(D3D12_RESOURCE_STATES state)
{
    ID3D12Resource *used = d3d12_buffer(rig.device, D3D12_HEAP_TYPE_DEFAULT, 8, 0);
    const D3D12_RESOURCE_DESC desc = d3d12_desc(used);
    void *fresh = NULL;
    LIST(CopyBufferRegion, used, 0, flags, AT_TOKEN, 8);
    next_frame();
    d3d12_release(used); /* so that the new buffer may get its memory */
    ON(rig.device, CreateCommittedResource, &(D3D12_HEAP_PROPERTIES){D3D12_HEAP_TYPE_DEFAULT}, 0,
       &desc, state, NULL, &IID_ID3D12Resource, &fresh);
    return rig12_keep(&rig, fresh);
}

static void fresh_zero(void)
{
    for (int i = 0; i < 8; i++)
        gate(fresh_buffer(STATE(PREDICATION)), TO_SKIP);
    print_marks();
}

/* As in Microsoft's sample: the last frame's query gates a draw, and the first frame has none. */
static void walkthrough(void)
{
    ID3D12Resource *buffer = fresh_buffer(STATE(GENERIC_READ));
    heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    for (int frame = 0; frame < 6; frame++) {
        gate(buffer, frame == 0 || frame > 3 ? TO_SKIP : TO_RUN);
        d3d12_transition(rig.list, buffer, STATE(PREDICATION), STATE(COPY_DEST));
        resolve(buffer, frame < 3);
        d3d12_transition(rig.list, buffer, STATE(COPY_DEST), STATE(PREDICATION));
        next_frame();
    }
    print_marks();
}

/* Two writes with nothing between them, which Vulkan's synchronization validation must report. */
static void hazard(void)
{
    ID3D12Resource *buffer = plain_buffer(8);
    copy(buffer, false);
    copy(buffer, true);
    next_frame();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(transition),    SCENARIO(combined_state),   SCENARIO(split_barrier),
        SCENARIO(enhanced),      SCENARIO(uav_barrier_only), SCENARIO(upload_heap),
        SCENARIO(readback_heap), SCENARIO(earlier_list),     SCENARIO(fresh_zero),
        SCENARIO(walkthrough),   SCENARIO(hazard),
    };
    return steps_main(scenarios, COUNT_OF(scenarios), argc, argv);
}
