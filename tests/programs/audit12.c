/* Scenarios for --audit. Each prints what it reads back, for comparing with a run without it. Every
 * draw here covers the stage, so one that is forced turns it green. */
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>

#include "tests/programs/audit_scenes12.h"
#include "tests/programs/steps12.h"

static void print_stage(const char *name)
{
    unpredicate(rig.list);
    printf("%s %s\n", name, stage_is_green() ? "green" : "black");
}

static void draw_at(float depth)
{
    struct solid_constants constants = plain_green;
    constants.transform[2][3] = depth - 0.5F;
    stage12_set_constants(rig.list, &constants);
    draw(rig.list);
}

static void print_results(const char *name, int count)
{
    next_frame();
    printf("%s", name);
    for (int i = 0; i < count; i++)
        printf(" %" PRIu64, seen[i]);
    putchar('\n');
    memset((void *)seen, 0, RESULT_COUNT * sizeof(*seen));
}

/* Forms of draw */

static ID3D12Resource *uploaded(const void *data, size_t size)
{
    return rig12_keep(&rig, d3d12_upload(rig.device, data, size));
}

static void draw_direct(void)
{
    draw(rig.list);
}

static void draw_indexed(void)
{
    ID3D12Resource *indices = uploaded((uint32_t[]){0, 1, 2}, 12);
    LIST(IASetIndexBuffer, &(D3D12_INDEX_BUFFER_VIEW){ID3D12Resource_GetGPUVirtualAddress(indices),
                                                      12, DXGI_FORMAT_R32_UINT});
    LIST(DrawIndexedInstanced, 3, 1, 0, 0, 0);
}

static void draw_indirect(void)
{
    const D3D12_DRAW_ARGUMENTS arguments = {3, 1, VISIBLE_TRIANGLE, 0};
    LIST(ExecuteIndirect, new_signature(D3D12_INDIRECT_ARGUMENT_TYPE_DRAW, sizeof(arguments)), 1,
         uploaded(&arguments, sizeof(arguments)), 0, NULL, 0);
}

static void draw_in_bundle(void)
{
    CommandList *bundle = new_list(D3D12_COMMAND_LIST_TYPE_BUNDLE);
    ON(bundle, SetPipelineState, stage.solid);
    ON(bundle, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    draw(bundle);
    LIST(ExecuteBundle, closed(bundle));
}

static void draw_in_pass(void)
{
    begin_pass(rig.list, &stage, 0, NULL);
    draw(rig.list);
    ON10(rig.list, EndRenderPass);
}

static void draw_mesh(void)
{
    ON10(rig.list, DispatchMesh, 1, 1, 1);
}

/* Each is skipped, then run, then made with no predicate. The last two need the double. */
static void forms(void)
{
    static const struct scenario all[] = {
        SCENARIO(draw_direct),    SCENARIO(draw_indexed), SCENARIO(draw_indirect),
        SCENARIO(draw_in_bundle), SCENARIO(draw_in_pass), SCENARIO(draw_mesh),
    };
    for (size_t i = 0; i < COUNT_OF(all) - (scenario_has("newer") ? 0 : 2); i++) {
        for (int round = 0; round < 3; round++) {
            if (round < 2 && i % 2)
                LIST(SetPredication, flags, round ? AT_ZERO : AT_HIGH_BIT, IF_NOT_ZERO);
            else if (round < 2)
                predicate_on_gpu(rig.list, round ? AT_HIGH_BIT : AT_ZERO);
            all[i].run();
            print_stage(all[i].name);
        }
    }
}

/* The program's queries */

struct counter {
    ID3D12QueryHeap *heap;
    D3D12_QUERY_TYPE type;
    int words;
};

/* A skipped draw in front, and one that runs behind it. Then a later query between the two. */
static void count_around_draws(const char *name, const struct counter *open, size_t count)
{
    ID3D12QueryHeap *later = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    bool in_pass = scenario_has("pass");
    stage12_clear(&stage, rig.list, COLOUR_BLACK);
    if (in_pass)
        begin_pass(rig.list, &stage, 0, NULL);
    for (size_t i = 0; i < count; i++)
        LIST(BeginQuery, open[i].heap, open[i].type, 0);
    LIST(SetPredication, flags, AT_ZERO, IF_ZERO);
    draw_at(0.1F);
    if (open->type != QUERY(BINARY_OCCLUSION)) {
        LIST(SetPredication, flags, AT_ONE, IF_ZERO);
        draw_at(0.8F);
        draw_at(0.9F);
        unpredicate(rig.list);
        draw_at(0.7F);
    }
    unpredicate(rig.list);
    for (size_t i = 0; i < count; i++)
        LIST(EndQuery, open[i].heap, open[i].type, 0);
    LIST(SetPipelineState, stage.invisible);
    LIST(BeginQuery, later, QUERY(OCCLUSION), 0);
    draw_at(0.5F);
    LIST(EndQuery, later, QUERY(OCCLUSION), 0);
    if (in_pass)
        ON10(rig.list, EndRenderPass);
    if (scenario_has("apart"))
        next_frame();

    int words = 1;
    LIST(ResolveQueryData, later, QUERY(OCCLUSION), 0, 1, results, 0);
    for (size_t i = 0; i < count; words += open[i++].words)
        LIST(ResolveQueryData, open[i].heap, open[i].type, 0, 1, results, words * sizeof(*seen));
    print_results(name, words);
}

/* The words "pass" and "apart" put the queries in a render pass, and their resolves in a list of
 * their own. */
static void queries(void)
{
    const struct counter counters[] = {
        {query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1), QUERY(BINARY_OCCLUSION), 1},
        {query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1), QUERY(OCCLUSION), 1},
        {query_heap(D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS, 1), QUERY(PIPELINE_STATISTICS), 11},
        {query_heap(D3D12_QUERY_HEAP_TYPE_SO_STATISTICS, 1), QUERY(SO_STATISTICS_STREAM0), 2},
    };
    /* See queries_need_used_pipeline. */
    EXPECT(rig12_bind_store(&rig, rig.list, uav_buffer(8), 0, 0));
    LIST(Dispatch, 1, 1, 1);
    next_frame();
    count_around_draws("binary", &counters[0], 1);
    count_around_draws("occlusion", &counters[1], 1);
    count_around_draws("statistics", &counters[2], 1);
    count_around_draws("stream", &counters[3], 1);
    count_around_draws("all", &counters[1], 3);
    count_around_draws("none", &counters[1], 0);
}

/* A query of a proxy that is in sight, with its result put in `target`. */
static void query_proxy(CommandList *list, ID3D12Resource *target)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    ON(list, SetPipelineState, stage.invisible);
    ON(list, BeginQuery, heap, QUERY(OCCLUSION), 0);
    draw(list);
    ON(list, EndQuery, heap, QUERY(OCCLUSION), 0);
    ON(list, ResolveQueryData, heap, QUERY(OCCLUSION), 0, 1, target, 0);
    d3d12_transition(list, target, STATE(COPY_DEST), STATE(PREDICATION));
    ON(list, SetPipelineState, stage.solid);
}

/* A result skips a draw in its own frame and the next, and a copy of it in the one after. Then a
 * value from the CPU takes the copy's place. */
static void ages(void)
{
    ID3D12Resource *resolved = plain_buffer(8), *copied = plain_buffer(8);
    query_proxy(rig.list, resolved);
    for (int frame = 0; frame < 4; frame++) {
        if (frame >= 2) {
            LIST(CopyBufferRegion, copied, 0, frame == 2 ? resolved : flags,
                 frame == 2 ? 0 : AT_ONE, 8);
            d3d12_transition(rig.list, copied, STATE(COPY_DEST), STATE(PREDICATION));
        }
        LIST(SetPredication, frame < 2 ? resolved : copied, 0, IF_NOT_ZERO);
        draw(rig.list);
        print_stage("frame");
    }
}

/* Two skipped draws in a binary query, of which only the first writes. Then one that runs. */
static void own_query(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 3);
    for (UINT i = 0; i < 3; i++) {
        LIST(SetPipelineState, i == 1 ? stage.invisible : stage.solid);
        LIST(SetPredication, flags, i == 2 ? AT_ONE : AT_ZERO, IF_ZERO);
        LIST(BeginQuery, heap, QUERY(BINARY_OCCLUSION), i);
        draw(rig.list);
        LIST(EndQuery, heap, QUERY(BINARY_OCCLUSION), i);
        print_stage("stage");
    }
    LIST(ResolveQueryData, heap, QUERY(BINARY_OCCLUSION), 0, 3, results, 0);
    print_results("results", 3);
}

/* Pipelines */

static D3D12_GRAPHICS_PIPELINE_STATE_DESC green_pipeline_desc(DXGI_FORMAT depth_format)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = rig12_pipeline_desc(&rig);
    desc.PS = (D3D12_SHADER_BYTECODE){embedded_solid_ps_dxbc, embedded_solid_ps_dxbc_size};
    desc.BlendState.RenderTarget[0].RenderTargetWriteMask = D3D12_COLOR_WRITE_ENABLE_ALL;
    desc.NumRenderTargets = 1;
    desc.RTVFormats[0] = DXGI_FORMAT_R8G8B8A8_UNORM;
    desc.DSVFormat = depth_format;
    return desc;
}

static void set_stencil_pipeline(D3D12_DEPTH_STENCILOP_DESC face)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = green_pipeline_desc(DXGI_FORMAT_D32_FLOAT_S8X24_UINT);
    desc.DepthStencilState = (D3D12_DEPTH_STENCIL_DESC){
        TRUE, D3D12_DEPTH_WRITE_MASK_ZERO, D3D12_COMPARISON_FUNC_LESS, TRUE, 255, 255, face, face};
    LIST(SetPipelineState, rig12_pipeline(&rig, &desc));
}

/* Three skipped draws would each change the stencil: as it passes, fails, and fails for depth. A
 * query then counts where it is still 0. */
static void stencil(void)
{
    const D3D12_STENCIL_OP keep = D3D12_STENCIL_OP_KEEP, add = D3D12_STENCIL_OP_INCR;
    const D3D12_COMPARISON_FUNC equal = D3D12_COMPARISON_FUNC_EQUAL;
    const D3D12_DEPTH_STENCILOP_DESC faces[] = {
        {keep, keep, add, equal}, {add, keep, keep, equal}, {keep, add, keep, equal}};
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
    D3D12_CPU_DESCRIPTOR_HANDLE view = d3d12_cpu_handle(
        rig12_keep(&rig, d3d12_descriptors(rig.device, D3D12_DESCRIPTOR_HEAP_TYPE_DSV, 1, false)));
    ON(rig.device, CreateDepthStencilView,
       rig12_keep(&rig, d3d12_texture(rig.device, DXGI_FORMAT_D32_FLOAT_S8X24_UINT, 4, 4, 1,
                                      STATE(DEPTH_WRITE))),
       NULL, view);
    LIST(ClearDepthStencilView, view, D3D12_CLEAR_FLAG_DEPTH | D3D12_CLEAR_FLAG_STENCIL, 1, 0, 0,
         NULL);
    LIST(OMSetRenderTargets, 1, &stage.colour_view, FALSE, &view);
    LIST(SetPredication, flags, AT_ZERO, IF_ZERO);
    for (size_t i = 0; i < COUNT_OF(faces); i++) {
        set_stencil_pipeline(faces[i]);
        draw(rig.list);
    }
    unpredicate(rig.list);
    set_stencil_pipeline((D3D12_DEPTH_STENCILOP_DESC){keep, keep, keep, equal});
    LIST(BeginQuery, heap, QUERY(OCCLUSION), 0);
    draw(rig.list);
    LIST(EndQuery, heap, QUERY(OCCLUSION), 0);
    LIST(ResolveQueryData, heap, QUERY(OCCLUSION), 0, 1, results, 0);
    print_results("unchanged", 1);
}

static void print_count(const char *name, void *object)
{
    IUnknown_AddRef((IUnknown *)object);
    printf("%s %u\n", name, (unsigned)IUnknown_Release((IUnknown *)object));
}

static void references(void)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = green_pipeline_desc(DXGI_FORMAT_D32_FLOAT);
    desc.DepthStencilState =
        (D3D12_DEPTH_STENCIL_DESC){TRUE, D3D12_DEPTH_WRITE_MASK_ALL, D3D12_COMPARISON_FUNC_LESS};
    ID3D12PipelineState *pipeline = NULL;
    EXPECT(ON(rig.device, CreateGraphicsPipelineState, &desc, &IID_ID3D12PipelineState,
              (void **)&pipeline) == S_OK);
    print_count("pipeline", pipeline);
    LIST(SetPipelineState, pipeline);
    LIST(SetPredication, flags, AT_ZERO, IF_ZERO);
    draw(rig.list);
    next_frame();
    print_count("root", rig.graphics_root);
    print_count("device", rig.device);
    printf("released %u\n", (unsigned)ON(pipeline, Release));
    print_count("device", rig.device);
}

/* What is never forced */

/* The graphics one, with a UAV and stream output. */
static ID3D12RootSignature *root_for_side_effects(void)
{
    const D3D12_ROOT_PARAMETER parameters[] = {
        {D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS,
         .Constants = {0, 0, sizeof(struct solid_constants) / 4}},
        {D3D12_ROOT_PARAMETER_TYPE_UAV, .Descriptor = {1, 0}},
    };
    const D3D12_ROOT_SIGNATURE_DESC desc = {
        COUNT_OF(parameters), parameters,
        .Flags = D3D12_ROOT_SIGNATURE_FLAG_ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT |
                 D3D12_ROOT_SIGNATURE_FLAG_ALLOW_STREAM_OUTPUT};
    ID3DBlob *blob = NULL;
    void *root = NULL;
    EXPECT(D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL) == S_OK);
    ON(rig.device, CreateRootSignature, 0, blob->lpVtbl->GetBufferPointer(blob),
       blob->lpVtbl->GetBufferSize(blob), &IID_ID3D12RootSignature, &root);
    ON(blob, Release);
    return rig12_keep(&rig, root);
}

/* A pixel shader that stores TOKEN in u1, which Debian's compiler cannot make. If it is changed,
 * VKD3D_DEBUG=warn gives the new checksum. */
// clang-format off
static const uint32_t storing_shader[] = {
    0x43425844, 0xad34c20f, 0x245b08d7, 0x8e35fbdf, 0x70734405, 1, 140, 3, 44, 60, 76,
    0x4e475349, 8, 0, 8,                      /* no inputs */
    0x4e47534f, 8, 0, 8,                      /* no outputs */
    0x58454853, 56, 0x50, 14, 0x0100086a,     /* ps_5_0 */
    0x0300009d, 0x0011e000, 1,                /* dcl_uav_raw u1 */
    0x070000a6, 0x0011e012, 1, 0x4001, 0, 0x4001, TOKEN, /* store_raw u1.x, 0, TOKEN */
    0x0100003e,
};
// clang-format on

static void draw_with_side_effect(const char *name, D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc,
                                  uint64_t predicate)
{
    static const uint32_t zeroes[64];
    bool streams = desc->StreamOutput.NumEntries;
    D3D12_RESOURCE_STATES state = streams ? STATE(STREAM_OUT) : STATE(UNORDERED_ACCESS);
    ID3D12Resource *target = rig12_filled_buffer(&rig, zeroes, sizeof(zeroes),
                                                 D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS, state);
    D3D12_GPU_VIRTUAL_ADDRESS address = ON(target, GetGPUVirtualAddress);
    LIST(SetPipelineState, rig12_pipeline(&rig, desc));
    LIST(SetGraphicsRootSignature, desc->pRootSignature);
    stage12_set_constants(rig.list, &plain_green);
    if (streams)
        LIST(SOSetTargets, 0, 1, &(D3D12_STREAM_OUTPUT_BUFFER_VIEW){address, 128, address + 128});
    else
        LIST(SetGraphicsRootUnorderedAccessView, 1, address);
    LIST(SetPredication, flags, predicate, IF_ZERO);
    draw(rig.list);
    unpredicate(rig.list);
    printf("%s %s\n", name, rig12_read_word(&rig, target, state) ? "written" : "untouched");
    stage12_bind(&stage, &rig, rig.list);
}

static void side_effects(void)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC stores = green_pipeline_desc(DXGI_FORMAT_D32_FLOAT);
    stores.pRootSignature = root_for_side_effects();
    D3D12_GRAPHICS_PIPELINE_STATE_DESC streams = stores;
    stores.PS = (D3D12_SHADER_BYTECODE){storing_shader, sizeof(storing_shader)};
    streams.StreamOutput = (D3D12_STREAM_OUTPUT_DESC){
        &(D3D12_SO_DECLARATION_ENTRY){0, "SV_Position", 0, 0, 4, 0}, 1, &(UINT){16}, 1};
    for (uint64_t predicate = AT_ZERO; predicate <= AT_ONE; predicate += AT_ONE) {
        draw_with_side_effect("uav", &stores, predicate);
        draw_with_side_effect("stream", &streams, predicate);
    }
}

static void other_commands(void)
{
    ID3D12Resource *target =
        rig12_filled_buffer(&rig, &(uint64_t){0}, 8, D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS,
                            STATE(UNORDERED_ACCESS));
    LIST(SetPredication, flags, AT_ZERO, IF_ZERO);
    LIST(CopyBufferRegion, results, 0, flags, AT_TOKEN, 8);
    LIST(ClearRenderTargetView, stage.colour_view, COLOUR_GREEN, 0, NULL);
    EXPECT(rig12_bind_store(&rig, rig.list, target, 0, TOKEN));
    LIST(Dispatch, 1, 1, 1);
    LIST(ExecuteIndirect, new_signature(D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH, 12), 1,
         uploaded((uint32_t[]){1, 1, 1}, 12), 0, NULL, 0);
    print_stage("clear");
    printf("dispatch %u\n", (unsigned)rig12_read_word(&rig, target, STATE(UNORDERED_ACCESS)));
    print_results("copy", 1);
}

/* The lists are recorded last to first: a resolve of statistics, a copy of them, and a draw that
 * the copy skips. Then a draw is recorded when all that is known. */
static void stream_predicate(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_SO_STATISTICS, 1);
    ID3D12Resource *resolved = plain_buffer(16), *copied = plain_buffer(8);
    CommandList *lists[] = {bound_list(), bound_list(), bound_list()};
    ON(lists[2], SetPredication, copied, 0, IF_ZERO);
    draw(lists[2]);
    ON(lists[1], CopyBufferRegion, copied, 0, resolved, 8, 8);
    ON(lists[0], BeginQuery, heap, QUERY(SO_STATISTICS_STREAM0), 0);
    ON(lists[0], EndQuery, heap, QUERY(SO_STATISTICS_STREAM0), 0);
    ON(lists[0], ResolveQueryData, heap, QUERY(SO_STATISTICS_STREAM0), 0, 1, resolved, 0);
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        run_list(closed(lists[i]));
    print_stage("recorded-before");
    LIST(SetPredication, resolved, 0, IF_ZERO);
    draw(rig.list);
    print_stage("recorded-after");
}

/* Stale inputs */

static void skip_copy(CommandList *list, ID3D12Resource *predicate)
{
    ON(list, SetPredication, predicate, 0, IF_ZERO);
    ON(list, CopyBufferRegion, plain_buffer(8), 0, flags, AT_TOKEN, 8);
}

static void skip_draw(CommandList *list, ID3D12Resource *predicate, uint64_t offset)
{
    ON(list, SetPredication, predicate, offset, IF_ZERO);
    draw(list);
    unpredicate(list);
}

static ID3D12Resource *two_zeroes(void)
{
    return uploaded((uint64_t[]){0, 0}, 16);
}

static void gated_copy(void)
{
    LIST(CopyBufferRegion, results, 0, flags, AT_TOKEN, 8);
}

static void gated_clear(void)
{
    LIST(ClearRenderTargetView, stage.colour_view, COLOUR_GREEN, 0, NULL);
}

static void gated_dispatch(void)
{
    EXPECT(rig12_bind_store(&rig, rig.list, uav_buffer(8), 0, TOKEN));
    LIST(Dispatch, 1, 1, 1);
}

static void gated_store(void)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = green_pipeline_desc(DXGI_FORMAT_D32_FLOAT);
    desc.pRootSignature = root_for_side_effects();
    desc.PS = (D3D12_SHADER_BYTECODE){storing_shader, sizeof(storing_shader)};
    LIST(SetPipelineState, rig12_pipeline(&rig, &desc));
    LIST(SetGraphicsRootSignature, desc.pRootSignature);
    stage12_set_constants(rig.list, &plain_green);
    LIST(SetGraphicsRootUnorderedAccessView, 1, ID3D12Resource_GetGPUVirtualAddress(uav_buffer(8)));
    draw(rig.list);
}

static void gated_proxy(void)
{
    LIST(SetPipelineState, stage.invisible);
    draw(rig.list);
}

/* After each command, its predicate skips a draw in another region, and one in another submission.
 * Then its neighbour skips one. */
static void stale(void)
{
    static const struct scenario all[] = {
        SCENARIO(gated_copy),  SCENARIO(gated_clear), SCENARIO(gated_dispatch),
        SCENARIO(gated_store), SCENARIO(gated_proxy),
    };
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        ID3D12Resource *predicate = two_zeroes();
        LIST(SetPredication, predicate, 0, IF_ZERO);
        all[i].run();
        unpredicate(rig.list);
        stage12_bind(&stage, &rig, rig.list);
        for (int round = 0; round < 3; round++) {
            skip_draw(rig.list, predicate, round == 2 ? 8 : 0);
            print_stage(all[i].name);
        }
    }
}

static void stale_in_lists(void)
{
    for (int has_neighbour = 0; has_neighbour < 2; has_neighbour++) {
        ID3D12Resource *predicate = two_zeroes();
        CommandList *lists[] = {bound_list(), bound_list()};
        skip_draw(lists[1], predicate, 0);
        if (has_neighbour)
            skip_draw(lists[1], predicate, 8);
        skip_copy(lists[0], predicate);
        next_frame();
        submit_together(rig.queue, 2, (CommandList *[]){closed(lists[0]), closed(lists[1])});
        print_stage("recorded-before");
    }

    /* The draw comes before the copy, but for the last list, which has none of its own. */
    ID3D12Resource *predicate = two_zeroes();
    for (long frame = 0; frame <= scenario_number(0, 3); frame++) {
        CommandList *list = bound_list();
        skip_draw(list, predicate, 0);
        if (frame < scenario_number(0, 3))
            skip_copy(list, predicate);
        next_frame();
        run_list(closed(list));
        print_stage("leading");
    }
}

/* Depth buffers */

/* Records a skipped draw on these targets. With no depth test, it is a lens flare. */
static CommandList *list_that_skips(const struct stage12 *targets, ID3D12Resource *predicate,
                                    bool tests_depth)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = green_pipeline_desc(DXGI_FORMAT_D32_FLOAT);
    desc.DepthStencilState = (D3D12_DEPTH_STENCIL_DESC){TRUE, D3D12_DEPTH_WRITE_MASK_ZERO,
                                                        tests_depth ? D3D12_COMPARISON_FUNC_LESS
                                                                    : D3D12_COMPARISON_FUNC_ALWAYS};
    CommandList *list = bound_list();
    if (scenario_has("pass"))
        begin_pass(list, targets, 0, NULL);
    else
        stage12_bind(targets, &rig, list);
    ON(list, SetPipelineState, rig12_pipeline(&rig, &desc));
    ON(list, SetPredication, predicate, AT_ONE, IF_NOT_ZERO);
    draw(list);
    if (scenario_has("pass"))
        ON10(list, EndRenderPass);
    return closed(list);
}

static void show_list(const char *name, CommandList *list)
{
    next_frame();
    run_list(list);
    print_stage(name);
}

/* The mirror has the stage's colour and a depth buffer of its own. The "early" lists are recorded
 * before any query. The word "pass" puts the draws in render passes. */
static void depth_buffers(void)
{
    struct stage12 mirror;
    EXPECT(stage12_init(&mirror, &rig, stage.width, stage.height));
    mirror.colour_view = stage.colour_view;
    stage12_clear(&mirror, rig.list, COLOUR_BLACK);
    ID3D12Resource *copied = plain_buffer(16);
    LIST(CopyBufferRegion, copied, 0, flags, 0, 16);
    next_frame();
    CommandList *flare = list_that_skips(&stage, copied, false);
    CommandList *reflection = list_that_skips(&mirror, copied, true);
    show_list("flare-with-no-query", flare);

    query_proxy(rig.list, plain_buffer(8));
    show_list("early-flare", flare);
    show_list("early-reflection", reflection);
    show_list("flare", list_that_skips(&stage, copied, false));
    show_list("reflection", reflection = list_that_skips(&mirror, copied, true));
    show_list("object", list_that_skips(&stage, copied, true));
    show_list("flare-by-cpu", list_that_skips(&stage, flags, false));

    stage12_bind(&mirror, &rig, rig.list);
    query_proxy(rig.list, plain_buffer(8));
    show_list("queried-reflection", reflection);
}

/* Which frames */

static void *record_skipped_draw(void *object)
{
    CommandList *list = object;
    stage12_clear(&stage, list, COLOUR_BLACK);
    stage12_bind(&stage, &rig, list);
    if (scenario_has("fleeting"))
        ON(list, DiscardResource, stage.depth, NULL);
    ON(list, SetPredication, flags, AT_ZERO, IF_ZERO);
    draw(list);
    return closed(list);
}

static CommandList *list_that_reads_a_pixel(void)
{
    CommandList *list = new_list(D3D12_COMMAND_LIST_TYPE_DIRECT);
    const D3D12_TEXTURE_COPY_LOCATION to = {
        results, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
        .PlacedFootprint = {0, {DXGI_FORMAT_R8G8B8A8_UNORM, 1, 1, 1, 256}}};
    d3d12_transition(list, stage.colour, STATE(RENDER_TARGET), STATE(COPY_SOURCE));
    ON(list, CopyTextureRegion, &to, 0, 0, 0, &(D3D12_TEXTURE_COPY_LOCATION){stage.colour},
       &(D3D12_BOX){0, 0, 0, 1, 1, 1});
    d3d12_transition(list, stage.colour, STATE(COPY_SOURCE), STATE(RENDER_TARGET));
    return closed(list);
}

static void record_on_two_threads(CommandList **lists)
{
    pthread_t other;
    for (int i = 0; i < 2; i++)
        lists[i] = new_list(D3D12_COMMAND_LIST_TYPE_DIRECT);
    EXPECT(pthread_create(&other, NULL, record_skipped_draw, lists[0]) == 0);
    record_skipped_draw(lists[1]);
    pthread_join(other, NULL);
}

/* frames COUNT. Prints those in which a wrongly culled object shows. A frame is two such lists,
 * recorded just before it, or a frame "ahead", or "once". A "fleeting" one has no transcript. */
static void frames(void)
{
    CommandList *lists[3] = {[2] = list_that_reads_a_pixel()}, *next[2];
    record_on_two_threads(next);
    for (long frame = 1; frame <= scenario_number(0, 1); frame++) {
        memcpy(lists, next, sizeof(next));
        if (scenario_has("ahead"))
            record_on_two_threads(next);
        submit_together(rig.queue, COUNT_OF(lists), lists);
        rig12_wait(&rig);
        if ((uint32_t)seen[0] == PIXEL_GREEN)
            printf("%ld\n", frame);
        if (!scenario_has("ahead") && !scenario_has("once"))
            record_on_two_threads(next);
    }
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(forms),        SCENARIO(queries),        SCENARIO(ages),
        SCENARIO(own_query),    SCENARIO(stencil),        SCENARIO(references),
        SCENARIO(side_effects), SCENARIO(other_commands), SCENARIO(stream_predicate),
        SCENARIO(stale),        SCENARIO(stale_in_lists), SCENARIO(depth_buffers),
        SCENARIO(frames),       SCENARIO(planted),        {"pop-in", pop_in},
    };
    return steps_main(scenarios, COUNT_OF(scenarios), argc, argv);
}
