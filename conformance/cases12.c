/* The conformance suite for Direct3D 12. */
#include <unistd.h>

#include "conformance/suite.h"
#include "conformance/trials12.h"
#include "d3dkit/program12.h"

#define SKIP_ON_ZERO D3D12_PREDICATION_OP_EQUAL_ZERO

static struct rig12 rig;

static enum trace try_form(enum command command, unsigned form, int setting)
{
    struct predicate12 predicate = {0};
    if (setting >= 0)
        predicate = predicate12_of(
            &rig, setting & 1, setting & 2 ? D3D12_PREDICATION_OP_NOT_EQUAL_ZERO : SKIP_ON_ZERO);
    return trial12_alone(&rig, (struct trial12){command, form, predicate});
}

/* The trace that all the forms leave, of those that the runtime has. TRACE_UNTRIED if they differ.
 */
static enum trace try_command(enum command command, int setting)
{
    enum trace trace = try_form(command, 0, setting);
    for (unsigned form = 1; form < FORM_COUNT; form++)
        if (!(form & ~trial12_form_bits(command)) && try_form(command, form, -1) == TRACE_PRESENT &&
            try_form(command, form, setting) != trace)
            return TRACE_UNTRIED;
    return trace;
}

/* Whether a command runs on 1 and is skipped on 0, with predicates from `make`. */
static bool obeys(struct rig12 *on, enum command command,
                  struct predicate12 (*make)(struct rig12 *on, uint64_t value))
{
    return trial12(on, command, make(on, 1)) == TRACE_PRESENT &&
           trial12(on, command, make(on, 0)) == TRACE_ABSENT;
}

static struct predicate12 in_upload_heap(struct rig12 *on, uint64_t value)
{
    return predicate12_of(on, value, SKIP_ON_ZERO);
}

static struct predicate12 in_high_bits(struct rig12 *on, uint64_t value)
{
    return predicate12_of(on, value << 32, SKIP_ON_ZERO);
}

static struct predicate12 copied_in_this_list(struct rig12 *on, uint64_t value)
{
    return (struct predicate12){rig12_filled_buffer(on, (uint64_t[]){!value, value}, 16, 0,
                                                    D3D12_RESOURCE_STATE_PREDICATION),
                                8, SKIP_ON_ZERO};
}

static struct predicate12 stored_by_a_shader(struct rig12 *on, uint64_t value)
{
    ID3D12Resource *buffer = rig12_filled_buffer(on, (uint64_t[]){!value, 0}, 16,
                                                 D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS,
                                                 D3D12_RESOURCE_STATE_UNORDERED_ACCESS);
    rig12_bind_store(on, on->list, buffer, 0, (uint32_t)value);
    ID3D12GraphicsCommandList_Dispatch(on->list, 1, 1, 1);
    d3d12_transition(on->list, buffer, D3D12_RESOURCE_STATE_UNORDERED_ACCESS,
                     D3D12_RESOURCE_STATE_PREDICATION);
    return (struct predicate12){buffer, 0, SKIP_ON_ZERO};
}

static struct predicate12 in_readback_heap(struct rig12 *on, uint64_t value)
{
    ID3D12Resource *buffer =
        rig12_keep(on, d3d12_buffer(on->device, D3D12_HEAP_TYPE_READBACK, 8, 0));
    ID3D12GraphicsCommandList_CopyResource(on->list, buffer, in_upload_heap(on, value).buffer);
    rig12_run(on);
    return (struct predicate12){buffer, 0, SKIP_ON_ZERO};
}

/* The stage is cleared and bound. */
static ID3D12QueryHeap *begin_query(struct stage12 *stage, D3D12_QUERY_HEAP_TYPE heap_type,
                                    D3D12_QUERY_TYPE type)
{
    ID3D12QueryHeap *heap = rig12_keep(&rig, d3d12_query_heap(rig.device, heap_type, 1));
    stage12_init(stage, &rig, 4, 4);
    stage12_clear(stage, rig.list, COLOUR_BLACK);
    stage12_bind(stage, &rig, rig.list);
    ID3D12GraphicsCommandList_BeginQuery(rig.list, heap, type, 0);
    return heap;
}

static ID3D12Resource *end_query(ID3D12QueryHeap *heap, D3D12_QUERY_TYPE type)
{
    ID3D12Resource *result =
        rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_DEFAULT,
                                      sizeof(D3D12_QUERY_DATA_PIPELINE_STATISTICS), 0));
    ID3D12GraphicsCommandList_EndQuery(rig.list, heap, type, 0);
    ID3D12GraphicsCommandList_ResolveQueryData(rig.list, heap, type, 0, 1, result, 0);
    d3d12_transition(rig.list, result, D3D12_RESOURCE_STATE_COPY_DEST,
                     D3D12_RESOURCE_STATE_PREDICATION);
    return result;
}

static struct predicate12 from_a_query(struct rig12 *on, uint64_t value)
{
    struct stage12 stage;
    ID3D12QueryHeap *heap =
        begin_query(&stage, D3D12_QUERY_HEAP_TYPE_OCCLUSION, D3D12_QUERY_TYPE_BINARY_OCCLUSION);
    ID3D12GraphicsCommandList_DrawInstanced(on->list, 3, 1,
                                            value ? VISIBLE_TRIANGLE : HIDDEN_TRIANGLE, 0);
    return (struct predicate12){end_query(heap, D3D12_QUERY_TYPE_BINARY_OCCLUSION), 0,
                                SKIP_ON_ZERO};
}

static enum result draw_and_copy_obey(struct predicate12 (*make)(struct rig12 *on, uint64_t value))
{
    return right_if(obeys(&rig, COMMAND_DrawInstanced, make) &&
                    obeys(&rig, COMMAND_CopyResource, make));
}

static enum result value_from_a_copy(void)
{
    return right_if(draw_and_copy_obey(copied_in_this_list) == RIGHT &&
                    draw_and_copy_obey(predicate12_in_combined_state) == RIGHT);
}

static enum result value_from_a_shader(void)
{
    return draw_and_copy_obey(stored_by_a_shader);
}

static enum result value_from_a_query(void)
{
    return draw_and_copy_obey(from_a_query);
}

static enum result readback_heap(void)
{
    return right_if(obeys(&rig, COMMAND_DrawInstanced, in_readback_heap));
}

static enum result all_64_bits(void)
{
    return right_if(obeys(&rig, COMMAND_DrawInstanced, in_high_bits));
}

static enum result latching(void)
{
    return right_if(trial12_overwritten(&rig) == TRACE_PRESENT);
}

static enum result bundles(void)
{
    return right_if(trial12_bundle(&rig, in_upload_heap(&rig, 1)) == TRACE_PRESENT &&
                    trial12_bundle(&rig, in_upload_heap(&rig, 0)) == TRACE_ABSENT);
}

static enum result on_other_list(D3D12_COMMAND_LIST_TYPE type, enum command command)
{
    struct rig12 other;
    enum result result = rig12_init(&other, rig.device, type)
                             ? right_if(obeys(&other, command, in_upload_heap))
                             : LACKING;
    rig12_free(&other);
    return result;
}

static enum result compute_list(void)
{
    return on_other_list(D3D12_COMMAND_LIST_TYPE_COMPUTE, COMMAND_Dispatch);
}

static enum result copy_list(void)
{
    return on_other_list(D3D12_COMMAND_LIST_TYPE_COPY, COMMAND_CopyBufferRegion);
}

static enum result binary_occlusion(void)
{
    return right_if(trials12_binary_occlusion(&(struct trials12){{&rig}}) == 1);
}

/* Two draws run and one is skipped, around a skipped clear and a value written in between. */
static enum result statistics(void)
{
    struct stage12 stage;
    D3D12_QUERY_DATA_PIPELINE_STATISTICS counted;
    ID3D12QueryHeap *heap = begin_query(&stage, D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS,
                                        D3D12_QUERY_TYPE_PIPELINE_STATISTICS);
    ID3D12GraphicsCommandList_DrawInstanced(rig.list, 3, 1, 0, 0);
    ID3D12GraphicsCommandList_SetPredication(rig.list, copied_in_this_list(&rig, 0).buffer, 8,
                                             SKIP_ON_ZERO);
    ID3D12GraphicsCommandList_DrawInstanced(rig.list, 3, 10, 0, 0);
    stage12_clear(&stage, rig.list, COLOUR_BLACK);
    ID3D12GraphicsCommandList_SetPredication(rig.list, NULL, 0, 0);
    ID3D12GraphicsCommandList_DrawInstanced(rig.list, 3, 2, 0, 0);
    rig12_read(&rig, end_query(heap, D3D12_QUERY_TYPE_PIPELINE_STATISTICS),
               D3D12_RESOURCE_STATE_PREDICATION, &counted, sizeof(counted));
    return right_if(counted.IAVertices == 9 && counted.CSInvocations == 0);
}

/* Records a copy of the predicate to a buffer that the CPU reads. It runs if that is not zero. */
static uint64_t *record_gated_copy(struct predicate12 predicate)
{
    ID3D12Resource *copy =
        rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_READBACK, 8, 0));
    ID3D12GraphicsCommandList_SetPredication(rig.list, predicate.buffer, 0, SKIP_ON_ZERO);
    ID3D12GraphicsCommandList_CopyResource(rig.list, copy, predicate.buffer);
    return d3d12_map(copy);
}

static enum result resubmission(void)
{
    struct predicate12 predicate = in_upload_heap(&rig, 7);
    uint64_t *value = d3d12_map(predicate.buffer), *copy = record_gated_copy(predicate);
    rig12_submit(&rig);
    rig12_wait(&rig);
    *value = 0;
    ID3D12CommandQueue_ExecuteCommandLists(rig.queue, 1, (ID3D12CommandList **)&rig.list);
    rig12_wait(&rig);
    rig12_reopen(&rig);
    return right_if(*copy == 7);
}

static enum result late_signal(void)
{
    struct predicate12 predicate = in_upload_heap(&rig, 0);
    uint64_t *value = d3d12_map(predicate.buffer), *copy = record_gated_copy(predicate);
    ID3D12Fence *gate = rig12_keep(&rig, d3d12_fence(rig.device));
    ID3D12CommandQueue_Wait(rig.queue, gate, 1);
    rig12_submit(&rig);
    usleep(50000);
    *value = 9;
    ID3D12Fence_Signal(gate, 1);
    rig12_wait(&rig);
    rig12_reopen(&rig);
    return right_if(*copy == 9);
}

static enum result close_fails(void)
{
    ID3D12GraphicsCommandList_SetPredication(rig.list, copied_in_this_list(&rig, 0).buffer, 4,
                                             SKIP_ON_ZERO);
    HRESULT result = ID3D12GraphicsCommandList_Close(rig.list);
    rig12_reopen(&rig);
    return right_if(FAILED(result));
}

int main(void)
{
    static const struct suite_case cases[] = {
        {"64-bit values", all_64_bits},
        {"latching", latching},
        {"value from a copy", value_from_a_copy},
        {"value from a shader", value_from_a_shader},
        {"value from a query", value_from_a_query},
        {"readback heap", readback_heap},
        {"bundles", bundles},
        {"compute list", compute_list},
        {"copy list", copy_list},
        {"binary occlusion", binary_occlusion},
        {"open queries", statistics},
        {"resubmission", resubmission},
        {"wait before signal", late_signal},
        {"Close fails", close_fails},
    };
    program12_start(&rig);
    describe_d3d12(rig.device);
    suite_run(API_D3D12, trial12_exists, try_command, cases, sizeof(cases) / sizeof(*cases));
    return program12_end(&rig) != 0;
}
