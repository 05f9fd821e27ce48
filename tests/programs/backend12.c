/* Direct3D 12 scenarios that check what they read back, and whose logs the tests compare. */
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "tests/programs/start12.h"

static void print_trace(const char *command, enum trace trace)
{
    if (trace != TRACE_UNTRIED)
        printf("%s %s\n", command, trace == TRACE_PRESENT ? "executed" : "skipped");
}

/* Prints what became of each command, for both operations and for values with no, low and high
 * bits. */
static void commands(void)
{
    static const uint64_t values[] = {0, 1, (uint64_t)1 << 32};
    for (enum command command = 0; command < COMMAND_COUNT; command++) {
        if (trial12(&rig, command, (struct predicate12){0}) != TRACE_PRESENT)
            continue;
        for (int i = 0; i < 6; i++)
            print_trace(command_table[command].name,
                        trial12(&rig, command, predicate12_of(&rig, values[i / 2], i % 2)));
    }
    for (int i = 0; i < 2; i++)
        print_trace("DrawInstanced", trial12_bundle(&rig, predicate12_of(&rig, i, IF_ZERO)));
    puts("CopyBufferRegion executed");
    print_trace("Dispatch", trial12_overwritten(&rig));
}

/* vkd3d has no tiled resources, and does nothing with the call. */
static void copy_tiles(void)
{
    ID3D12Resource *flags = flags_buffer(), *tiled = plain_buffer(8), *linear = plain_buffer(8);
    for (UINT64 i = 0; i < 2; i++) {
        LIST(SetPredication, flags, 8 * i, IF_ZERO);
        LIST(CopyTiles, tiled, &(D3D12_TILED_RESOURCE_COORDINATE){0}, &(D3D12_TILE_REGION_SIZE){2},
             linear, 0, 0);
    }
    next_frame();
}

/* The arguments and the count are written in the same list, and then changed. */
static void indirect_arguments(void)
{
    const D3D12_DRAW_ARGUMENTS draws[] = {{3, 2}, {3, 5}, {3, 100}};
    const D3D12_COMMAND_SIGNATURE_DESC desc = {
        sizeof(*draws), 1, &(D3D12_INDIRECT_ARGUMENT_DESC){D3D12_INDIRECT_ARGUMENT_TYPE_DRAW}};
    void *signature = NULL;
    ID3D12Device_CreateCommandSignature(rig.device, &desc, NULL, &IID_ID3D12CommandSignature,
                                        &signature);
    rig12_keep(&rig, signature);
    ID3D12Resource *flags = flags_buffer(),
                   *arguments =
                       rig12_filled_buffer(&rig, draws, sizeof(draws), 0, STATE(INDIRECT_ARGUMENT));
    ID3D12Resource *count =
        rig12_filled_buffer(&rig, (UINT[]){9, 2}, 8, 0, STATE(INDIRECT_ARGUMENT));
    LIST(SetPredication, flags, 8, IF_ZERO);
    LIST(ExecuteIndirect, signature, 3, arguments, 0, count, 4);
    LIST(ExecuteIndirect, signature, 2, arguments, sizeof(*draws), NULL, 0);
    LIST(SetPredication, NULL, 0, 0);
    d3d12_transition(rig.list, arguments, STATE(INDIRECT_ARGUMENT), STATE(COPY_DEST));
    LIST(CopyBufferRegion, arguments, 0, flags, 0, 16);
    EXPECT(stage_is_green());
}

enum {
    THREADS = 4,
    DRAWS_PER_THREAD = 500
};

struct recorder {
    CommandList *list;
    ID3D12Resource *flags;
    UINT instances;
};

static void *record_draws(void *argument)
{
    const struct recorder *recorder = argument;
    stage12_bind(&stage, &rig, recorder->list);
    for (UINT64 i = 0; i < DRAWS_PER_THREAD; i++) {
        ON(recorder->list, SetPredication, recorder->flags, 8 * (i % 2), IF_ZERO);
        ON(recorder->list, DrawInstanced, 3, recorder->instances, HIDDEN_TRIANGLE, 0);
    }
    ON(recorder->list, Close);
    return NULL;
}

/* The first list is submitted twice, the second once, the third never, and the fourth is reset. */
static void many_lists(void)
{
    pthread_t threads[THREADS];
    struct recorder recorders[THREADS];
    ID3D12Resource *flags = flags_buffer();
    next_frame();
    for (UINT i = 0; i < THREADS; i++)
        recorders[i] = (struct recorder){new_list(D3D12_COMMAND_LIST_TYPE_DIRECT), flags, i + 1};
    for (UINT i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, record_draws, &recorders[i]);
    for (UINT i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    ON(recorders[3].list, Reset, rig12_keep(&rig, d3d12_allocator(rig.device, rig.type)), NULL);
    ON(recorders[3].list, Close);
    ID3D12CommandQueue_ExecuteCommandLists(
        rig.queue, 3,
        ((ID3D12CommandList *[]){(void *)recorders[0].list, (void *)recorders[1].list,
                                 (void *)recorders[3].list}));
    rig12_wait(&rig);
    submit(rig.queue, recorders[0].list);
    rig12_wait(&rig);
}

/* With the queue stopped, submitting must return, and a list may be recorded again at once. */
static void held_back(void)
{
    ID3D12Resource *flags = flags_buffer(),
                   *results =
                       rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_READBACK, 24, 0));
    ID3D12Fence *gate = rig12_keep(&rig, d3d12_fence(rig.device)),
                *done = rig12_keep(&rig, d3d12_fence(rig.device));
    uint64_t *values = memset(d3d12_map(results), 7, 24);
    ID3D12CommandQueue_Wait(rig.queue, gate, 1);
    for (UINT64 i = 0; i < 3; i++) {
        LIST(SetPredication, i == 2 ? NULL : flags, 8 * (i % 2), IF_ZERO);
        LIST(CopyBufferRegion, results, 8 * i, flags, 8, 8);
        rig12_submit(&rig);
        EXPECT(LIST(Reset, rig12_keep(&rig, d3d12_allocator(rig.device, rig.type)), NULL) == S_OK);
    }
    ID3D12CommandQueue_Signal(rig.queue, done, 1);
    EXPECT(ID3D12Fence_GetCompletedValue(done) == 0 && values[2] != 1);
    ID3D12Fence_Signal(gate, 1);
    rig12_wait(&rig);
    EXPECT(ID3D12Fence_GetCompletedValue(done) == 1);
    EXPECT(values[0] == 0x0707070707070707 && values[1] == 1 && values[2] == 1);
}

/* A list has consumed a render-target descriptor, so it may be overwritten before a cut. */
static void overwritten_descriptor(void)
{
    ID3D12Resource *other = rig12_keep(
        &rig, d3d12_texture(rig.device, DXGI_FORMAT_R8G8B8A8_UNORM, 4, 4, 1, STATE(RENDER_TARGET)));
    ID3D12Device_CreateRenderTargetView(rig.device, other, NULL, stage.colour_view);
    LIST(ClearRenderTargetView, stage.colour_view, COLOUR_BLACK, 0, NULL);
    LIST(SetPredication, flags_buffer(), 8, IF_ZERO);
    LIST(ClearDepthStencilView, stage.depth_view, D3D12_CLEAR_FLAG_DEPTH, 1, 0, 0, NULL);
    LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
    EXPECT(rig12_read_word(&rig, stage.colour, STATE(RENDER_TARGET)) == PIXEL_GREEN);
    EXPECT(rig12_read_word(&rig, other, STATE(RENDER_TARGET)) == PIXEL_BLACK);
}

static ID3D12RootSignature *table_root_signature(void)
{
    const D3D12_ROOT_PARAMETER parameters[] = {
        {D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS, .Constants.Num32BitValues = 2},
        {D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE,
         .DescriptorTable = {1, &(D3D12_DESCRIPTOR_RANGE){D3D12_DESCRIPTOR_RANGE_TYPE_UAV, 1}}},
    };
    ID3DBlob *blob;
    void *root = NULL;
    D3D12SerializeRootSignature(&(D3D12_ROOT_SIGNATURE_DESC){2, parameters},
                                D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL);
    ID3D12Device_CreateRootSignature(rig.device, 0, ON(blob, GetBufferPointer),
                                     ON(blob, GetBufferSize), &IID_ID3D12RootSignature, &root);
    d3d12_release(blob);
    return rig12_keep(&rig, root);
}

/* A heap, a table and constants set one by one, under a root signature that replaced another. */
static void descriptor_table(void)
{
    const D3D12_UNORDERED_ACCESS_VIEW_DESC view = {
        DXGI_FORMAT_R32_TYPELESS, D3D12_UAV_DIMENSION_BUFFER,
        .Buffer = {0, 4, .Flags = D3D12_BUFFER_UAV_FLAG_RAW}};
    ID3D12Resource *target =
        rig12_filled_buffer(&rig, (uint32_t[4]){0}, 16, D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS,
                            STATE(UNORDERED_ACCESS));
    ID3D12DescriptorHeap *heap = rig12_keep(
        &rig, d3d12_descriptors(rig.device, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 1, true));
    ID3D12RootSignature *root = table_root_signature();
    ID3D12Device_CreateUnorderedAccessView(rig.device, target, NULL, &view, d3d12_cpu_handle(heap));
    rig12_bind_store(&rig, rig.list, target, 0, 1);
    LIST(SetDescriptorHeaps, 1, &heap);
    LIST(SetComputeRootSignature, root);
    LIST(SetPipelineState,
         rig12_keep(&rig, d3d12_compute_pipeline(rig.device, root, embedded_store_cs_dxbc,
                                                 embedded_store_cs_dxbc_size)));
    LIST(SetComputeRootDescriptorTable, 1, d3d12_gpu_handle(heap));
    LIST(SetComputeRoot32BitConstants, 0, 2, (uint32_t[]){4, 5}, 0);
    LIST(SetComputeRoot32BitConstant, 0, 42, 1);
    LIST(SetComputeRootSignature, root);
    LIST(SetPredication, flags_buffer(), 8, IF_ZERO);
    stage12_clear(&stage, rig.list, COLOUR_BLACK);
    LIST(Dispatch, 1, 1, 1);
    uint32_t words[4];
    rig12_read(&rig, target, STATE(UNORDERED_ACCESS), words, sizeof(words));
    EXPECT(words[0] == 0 && words[1] == 42);
}

/* An occlusion query spans cuts and is resolved by a later list. Then its slot is used whole. */
static void query_across_cuts(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 2);
    ID3D12Resource *flags = flags_buffer(), *result = plain_buffer(8);
    for (UINT cuts = 3; cuts != UINT32_MAX; cuts--) {
        LIST(BeginQuery, heap, QUERY(OCCLUSION), 1);
        for (UINT64 i = 0; i < cuts; i++) {
            LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
            LIST(SetPredication, flags, 8 * (i % 2), IF_ZERO);
            LIST(ClearRenderTargetView, stage.colour_view, COLOUR_BLACK, 0, NULL);
            LIST(SetPredication, NULL, 0, 0);
        }
        LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
        LIST(EndQuery, heap, QUERY(OCCLUSION), 1);
        next_frame();
        LIST(ResolveQueryData, heap, QUERY(OCCLUSION), 1, 1, result, 0);
        EXPECT(rig12_read_word(&rig, result, STATE(COPY_DEST)) == 16 * (cuts + 1));
        stage12_bind(&stage, &rig, rig.list);
    }
}

/* Makes and releases everything that the layer keeps state for. */
static void churn(void)
{
    for (long round = scenario_number(0, 50); round--;) {
        struct rig12 other;
        EXPECT(rig12_init(&other, rig.device, D3D12_COMMAND_LIST_TYPE_DIRECT));
        ID3D12QueryHeap *heap =
            rig12_keep(&other, d3d12_query_heap(rig.device, D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1));
        ON(other.list, BeginQuery, heap, QUERY(BINARY_OCCLUSION), 0);
        ON(other.list, SetPredication, predicate12_of(&other, 0, IF_ZERO).buffer, 0, IF_ZERO);
        stage12_clear(&stage, other.list, COLOUR_BLACK);
        ON(other.list, SetPredication, NULL, 0, 0);
        ON(other.list, EndQuery, heap, QUERY(BINARY_OCCLUSION), 0);
        rig12_keep(&other, d3d12_descriptors(rig.device, D3D12_DESCRIPTOR_HEAP_TYPE_RTV, 4, false));
        EXPECT(trial12(&other, COMMAND_CopyResource, predicate12_of(&other, 0, IF_ZERO)) ==
               TRACE_ABSENT);
        rig12_free(&other);
    }
}

static void two_devices(void)
{
    struct rig12 second;
    program12_start(&second);
    EXPECT(trial12(&second, COMMAND_DrawInstanced, predicate12_of(&second, 0, IF_ZERO)) ==
           TRACE_ABSENT);
    EXPECT(trial12(&rig, COMMAND_Dispatch, predicate12_of(&rig, 1, IF_ZERO)) == TRACE_PRESENT);
    EXPECT(program12_end(&second) == 0);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(commands),         SCENARIO(copy_tiles),        SCENARIO(indirect_arguments),
        SCENARIO(many_lists),       SCENARIO(held_back),         SCENARIO(overwritten_descriptor),
        SCENARIO(descriptor_table), SCENARIO(query_across_cuts), SCENARIO(churn),
        SCENARIO(two_devices),
    };
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
