/* Each scenario breaks one rule when it is "wrong", at the line after its comment, and is otherwise
 * a legal near miss. "Recalls" marks the earlier call that the message must show. The program
 * prints whether Close failed. */
#include "tests/programs/rules12.h"

static ID3D12QueryHeap *occlusion_heap(void)
{
    return query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 2);
}

static ID3D12QueryHeap *issued_heap(void)
{
    ID3D12QueryHeap *heap = occlusion_heap();
    for (UINT i = 0; i < 2; i++) {
        LIST(BeginQuery, heap, QUERY(OCCLUSION), i);
        LIST(EndQuery, heap, QUERY(OCCLUSION), i);
    }
    return heap;
}

static ID3D12Resource *written_buffer(D3D12_RESOURCE_STATES state)
{
    return rig12_filled_buffer(&rig, (uint64_t[]){1, 1}, 16, 0, state);
}

static void barrier_half(ID3D12Resource *buffer, D3D12_RESOURCE_BARRIER_FLAGS half)
{
    D3D12_RESOURCE_BARRIER barrier =
        d3d12_transition_of(buffer, STATE(COPY_DEST), STATE(PREDICATION));
    barrier.Flags = half;
    LIST(ResourceBarrier, 1, &barrier);
}

static void offset_unaligned(void)
{
    /* offset_unaligned fires offset-unaligned */
    LIST(SetPredication, flags_buffer(), WRONG ? 4 : 8, IF_ZERO);
    finish();
}

static void offset_past_end(void)
{
    /* offset_past_end fires offset-out-of-range */
    LIST(SetPredication, flags_buffer(), WRONG ? 16 : 8, IF_ZERO);
    LIST(DrawInstanced, 3, 1, 0, 0);
    finish();
}

static void offset_overflows(void)
{
    /* offset_overflows fires offset-out-of-range */
    LIST(SetPredication, WRONG ? flags_buffer() : NULL, UINT64_MAX - 7, IF_ZERO);
    LIST(DrawInstanced, 3, 1, 0, 0);
    finish();
}

static void texture_as_predicate(void)
{
    /* texture_as_predicate fires not-a-buffer */
    LIST(SetPredication, WRONG ? stage.colour : flags_buffer(), 0, IF_ZERO);
    finish();
}

static void unknown_operation(void)
{
    /* unknown_operation fires invalid-op */
    LIST(SetPredication, flags_buffer(), 0, (D3D12_PREDICATION_OP)(WRONG ? 2 : 1));
    finish();
}

static void set_in_bundle(void)
{
    CommandList *bundle = new_list(D3D12_COMMAND_LIST_TYPE_BUNDLE),
                *list = WRONG ? bundle : rig.list;
    /* set_in_bundle fires predication-in-bundle */
    ON(list, SetPredication, flags_buffer(), 0, IF_ZERO);
    print_close(ON(bundle, Close));
}

static void query_in_bundle(void)
{
    CommandList *bundle = new_list(D3D12_COMMAND_LIST_TYPE_BUNDLE),
                *list = WRONG ? bundle : rig.list;
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_TIMESTAMP, 1);
    /* query_in_bundle fires predication-in-bundle */
    ON(list, EndQuery, heap, QUERY(TIMESTAMP), 0);
    print_close(ON(bundle, Close));
}

static void closed_list(void)
{
    rig12_submit(&rig);
    rig12_wait(&rig);
    if (!WRONG)
        rig12_reopen(&rig);
    /* closed_list fires list-closed */
    LIST(SetPredication, flags_buffer(), 0, IF_ZERO);
}

static void missing_barrier(void)
{
    ID3D12Resource *buffer = written_buffer(WRONG ? STATE(COPY_DEST) : STATE(GENERIC_READ));
    /* missing_barrier fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

/* A buffer decays between two submissions, but not between the lists of one. */
static void no_decay_within_a_call(void)
{
    CommandList *lists[] = {rig.list, new_list(D3D12_COMMAND_LIST_TYPE_DIRECT)};
    ID3D12Resource *buffer = written_buffer(STATE(COPY_DEST));
    /* no_decay_within_a_call fires buffer-wrong-state */
    ON(lists[1], SetPredication, buffer, 0, IF_ZERO);
    ON(lists[0], Close);
    ON(lists[1], Close);
    ID3D12CommandQueue_ExecuteCommandLists(rig.queue, WRONG ? 2 : 1, (ID3D12CommandList **)lists);
    if (!WRONG)
        submit(rig.queue, lists[1]);
    rig12_wait(&rig);
}

static void inside_split_barrier(void)
{
    ID3D12Resource *buffer = written_buffer(STATE(COPY_DEST));
    barrier_half(buffer, D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY);
    if (!WRONG)
        barrier_half(buffer, D3D12_RESOURCE_BARRIER_FLAG_END_ONLY);
    /* inside_split_barrier fires buffer-wrong-state */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    finish();
}

static void wrong_state_before(void)
{
    ID3D12Resource *buffer = written_buffer(STATE(COPY_DEST));
    next_frame();
    /* wrong_state_before recalls SetPredication */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    D3D12_RESOURCE_BARRIER barrier = d3d12_transition_of(
        buffer, WRONG ? STATE(COPY_SOURCE) : STATE(GENERIC_READ), STATE(COPY_DEST));
    /* wrong_state_before fires barrier-state-mismatch */
    LIST(ResourceBarrier, 1, &barrier);
    finish();
}

static void released_before_submission(void)
{
    ID3D12Resource *buffer = d3d12_upload(rig.device, &(uint64_t){1}, 8);
    /* released_before_submission recalls SetPredication */
    LIST(SetPredication, buffer, 0, IF_ZERO);
    LIST(DrawInstanced, 3, 1, 0, 0);
    LIST(Close);
    if (WRONG)
        d3d12_release(buffer);
    /* released_before_submission fires buffer-released-in-use */
    ON(rig.queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&rig.list);
    rig12_wait(&rig);
    if (!WRONG)
        d3d12_release(buffer);
}

static void released_while_pending(void)
{
    ID3D12Resource *buffer = d3d12_upload(rig.device, &(uint64_t){1}, 8);
    ID3D12Fence *gate = rig12_keep(&rig, d3d12_fence(rig.device));
    LIST(SetPredication, buffer, 0, IF_ZERO);
    LIST(DrawInstanced, 3, 1, 0, 0);
    ID3D12CommandQueue_Wait(rig.queue, gate, WRONG);
    rig12_submit(&rig);
    if (!WRONG)
        rig12_wait(&rig);
    /* released_while_pending fires buffer-released-in-use */
    ULONG left = ON(buffer, Release);
    ID3D12Fence_Signal(gate, 1);
    rig12_wait(&rig);
    rig12_reopen(&rig);
    EXPECT(left == 0 && stage_is_green());
}

static void begin_twice(void)
{
    ID3D12QueryHeap *heap = occlusion_heap();
    /* begin_twice recalls BeginQuery */
    LIST(BeginQuery, heap, QUERY(OCCLUSION), 0);
    if (!WRONG)
        LIST(EndQuery, heap, QUERY(OCCLUSION), 0);
    /* begin_twice fires query-begin-twice */
    LIST(BeginQuery, heap, QUERY(OCCLUSION), 0);
    LIST(EndQuery, heap, QUERY(OCCLUSION), 0);
    finish();
}

static void end_alone(void)
{
    ID3D12QueryHeap *heap =
        WRONG ? occlusion_heap() : query_heap(D3D12_QUERY_HEAP_TYPE_TIMESTAMP, 1);
    /* end_alone fires query-end-without-begin */
    LIST(EndQuery, heap, WRONG ? QUERY(OCCLUSION) : QUERY(TIMESTAMP), 0);
    finish();
}

static void types_differ(void)
{
    ID3D12QueryHeap *heap = occlusion_heap();
    /* types_differ recalls BeginQuery */
    LIST(BeginQuery, heap, QUERY(BINARY_OCCLUSION), 0);
    /* types_differ fires query-type-mismatch */
    LIST(EndQuery, heap, WRONG ? QUERY(OCCLUSION) : QUERY(BINARY_OCCLUSION), 0);
    finish();
}

static void type_against_heap(void)
{
    ID3D12QueryHeap *heap =
        WRONG ? occlusion_heap() : query_heap(D3D12_QUERY_HEAP_TYPE_TIMESTAMP, 1);
    /* type_against_heap fires query-type-mismatch */
    LIST(EndQuery, heap, QUERY(TIMESTAMP), 0);
    finish();
}

static void type_against_list(void)
{
    CommandList *list =
        new_list(WRONG ? D3D12_COMMAND_LIST_TYPE_COPY : D3D12_COMMAND_LIST_TYPE_COMPUTE);
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_TIMESTAMP, 1);
    /* type_against_list fires query-type-mismatch */
    ON(list, EndQuery, heap, QUERY(TIMESTAMP), 0);
    print_close(ON(list, Close));
}

static void ends_against_heap(void)
{
    ID3D12QueryHeap *heap = occlusion_heap();
    /* ends_against_heap recalls BeginQuery */
    LIST(BeginQuery, heap, QUERY(OCCLUSION), 0);
    /* ends_against_heap fires query-type-mismatch */
    LIST(EndQuery, heap, WRONG ? QUERY(TIMESTAMP) : QUERY(OCCLUSION), 0);
    finish();
}

static void occlusion_on_compute(void)
{
    CommandList *list = WRONG ? new_list(D3D12_COMMAND_LIST_TYPE_COMPUTE) : rig.list;
    ID3D12QueryHeap *heap = occlusion_heap();
    /* occlusion_on_compute fires query-type-mismatch */
    ON(list, BeginQuery, heap, QUERY(OCCLUSION), 0);
    if (!WRONG)
        ON(list, EndQuery, heap, QUERY(OCCLUSION), 0);
    print_close(ON(list, Close));
}

static void resolve_other_type(void)
{
    D3D12_QUERY_TYPE type = WRONG ? QUERY(TIMESTAMP) : QUERY(OCCLUSION);
    /* resolve_other_type fires query-type-mismatch */
    LIST(ResolveQueryData, issued_heap(), type, 0, 1, plain_buffer(8), 0);
    finish();
}

static void begin_timestamp(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_TIMESTAMP, 1);
    if (WRONG)
        /* begin_timestamp fires query-begin-unsupported */
        LIST(BeginQuery, heap, QUERY(TIMESTAMP), 0);
    LIST(EndQuery, heap, QUERY(TIMESTAMP), 0);
    finish();
}

static void index_past_heap(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_TIMESTAMP, 2);
    /* index_past_heap fires query-index-out-of-range */
    LIST(EndQuery, heap, QUERY(TIMESTAMP), WRONG ? 2 : 1);
    finish();
}

static void open_at_close(void)
{
    ID3D12QueryHeap *heap = occlusion_heap();
    /* open_at_close recalls BeginQuery */
    LIST(BeginQuery, heap, QUERY(OCCLUSION), 1);
    if (!WRONG)
        LIST(EndQuery, heap, QUERY(OCCLUSION), 1);
    /* open_at_close fires query-open-at-close */
    HRESULT result = LIST(Close);
    print_close(result);
}

static void resolve_unaligned(void)
{
    /* resolve_unaligned fires resolve-unaligned */
    LIST(ResolveQueryData, issued_heap(), QUERY(OCCLUSION), 0, 1, plain_buffer(16), WRONG ? 4 : 8);
    finish();
}

static void resolve_past_heap(void)
{
    /* resolve_past_heap fires resolve-out-of-range */
    LIST(ResolveQueryData, issued_heap(), QUERY(OCCLUSION), 1, 1 + WRONG, plain_buffer(16), 0);
    finish();
}

static void resolve_past_target(void)
{
    /* resolve_past_target fires resolve-out-of-range */
    LIST(ResolveQueryData, issued_heap(), QUERY(OCCLUSION), 0, 2, plain_buffer(24 - WRONG), 8);
    finish();
}

static void resolve_to_texture(void)
{
    ID3D12Resource *target = WRONG ? stage.colour : plain_buffer(8);
    /* resolve_to_texture fires resolve-out-of-range */
    LIST(ResolveQueryData, issued_heap(), QUERY(OCCLUSION), 0, 1, target, 0);
    finish();
}

static void resolve_wrong_state(void)
{
    ID3D12Resource *buffer = written_buffer(STATE(PREDICATION));
    if (!WRONG)
        next_frame();
    /* resolve_wrong_state fires resolve-wrong-state */
    LIST(ResolveQueryData, issued_heap(), QUERY(OCCLUSION), 0, 1, buffer, 0);
    finish();
}

/* What counts is the order of submission, not of recording. */
static void resolve_never_issued(void)
{
    CommandList *resolver = new_list(D3D12_COMMAND_LIST_TYPE_DIRECT);
    ID3D12QueryHeap *heap = issued_heap();
    /* resolve_never_issued fires resolve-never-issued */
    ON(resolver, ResolveQueryData, WRONG ? occlusion_heap() : heap, QUERY(OCCLUSION), 0, 2,
       plain_buffer(16), 0);
    ON(resolver, Close);
    finish();
    submit(rig.queue, resolver);
    rig12_wait(&rig);
}

static void resolve_gaps(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_TIMESTAMP, 20);
    for (UINT i = 0; i < 20; i++)
        if (!WRONG || i < 4 || i == 16 || i == 18)
            LIST(EndQuery, heap, QUERY(TIMESTAMP), i);
    /* resolve_gaps fires resolve-never-issued */
    LIST(ResolveQueryData, heap, QUERY(TIMESTAMP), 1, 18, plain_buffer(160), 0);
    finish();
}

static void never_written(void)
{
    ID3D12Resource *buffer = committed_buffer(16, 0, HEAP_FLAG_NOT_ZEROED);
    LIST(CopyBufferRegion, buffer, 0, flags_buffer(), 0, WRONG ? 8 : 16);
    next_frame();
    /* never_written fires predicate-never-written */
    LIST(SetPredication, buffer, 8, IF_ZERO);
    finish();
}

static void failed_list(void)
{
    LIST(DrawInstanced, 3, 1, 0, 0);
    LIST(SetPredication, flags_buffer(), WRONG ? 4 : 8, IF_ZERO);
    LIST(Close);
    /* failed_list fires failed-list-submitted */
    ON(rig.queue, ExecuteCommandLists, 1, (ID3D12CommandList **)&rig.list);
    rig12_wait(&rig);
    rig12_reopen(&rig);
    printf("device %s\n",
           FAILED(ID3D12Device_GetDeviceRemovedReason(rig.device)) ? "removed" : "fine");
    printf("list %s\n", stage_is_green() ? "ran" : "dropped");
}

/* For --predication=native. */
static void clear_not_skipped(void)
{
    LIST(SetPredication, flags_buffer(), WRONG ? 0 : 8, IF_ZERO);
    /* clear_not_skipped fires runtime-deviates */
    LIST(ClearRenderTargetView, stage.colour_view, COLOUR_GREEN, 0, NULL);
    finish();
}

static void repeated(void)
{
    ID3D12Resource *flags = flags_buffer();
    for (int i = 0; i < 50; i++)
        LIST(SetPredication, flags, 4, IF_ZERO);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(offset_unaligned),
        SCENARIO(offset_past_end),
        SCENARIO(offset_overflows),
        SCENARIO(texture_as_predicate),
        SCENARIO(unknown_operation),
        SCENARIO(set_in_bundle),
        SCENARIO(query_in_bundle),
        SCENARIO(closed_list),
        SCENARIO(missing_barrier),
        SCENARIO(no_decay_within_a_call),
        SCENARIO(inside_split_barrier),
        SCENARIO(wrong_state_before),
        SCENARIO(released_before_submission),
        SCENARIO(released_while_pending),
        SCENARIO(begin_twice),
        SCENARIO(end_alone),
        SCENARIO(types_differ),
        SCENARIO(type_against_heap),
        SCENARIO(type_against_list),
        SCENARIO(ends_against_heap),
        SCENARIO(occlusion_on_compute),
        SCENARIO(resolve_other_type),
        SCENARIO(begin_timestamp),
        SCENARIO(index_past_heap),
        SCENARIO(open_at_close),
        SCENARIO(resolve_unaligned),
        SCENARIO(resolve_past_heap),
        SCENARIO(resolve_past_target),
        SCENARIO(resolve_to_texture),
        SCENARIO(resolve_wrong_state),
        SCENARIO(resolve_never_issued),
        SCENARIO(resolve_gaps),
        SCENARIO(never_written),
        SCENARIO(failed_list),
        SCENARIO(clear_not_skipped),
        SCENARIO(repeated),
    };
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
