#include "tests/programs/steps12.h"

#include <time.h>
#include <unistd.h>

enum {
    PATIENCE_S = 30 /* after which a fence is taken to have stopped */
};

ID3D12Resource *flags, *results;
volatile uint64_t *seen;

static struct {
    const struct scenario *scenarios;
    size_t count;
    int argc;
    char **argv;
} given;

static ARRAY(ID3D12CommandQueue *) queues;

/* Wine's vkd3d leaks a fence, and so the device, if a queue is released before its thread has seen
 * to the fence's Signal. Elsewhere the queues go with whatever is still in flight. */
static void settle_queues(void)
{
#ifdef _WIN32
    *ARRAY_ADD(&queues) = rig.queue;
    ARRAY_EACH(queue, &queues) {
        ID3D12Fence *last = rig12_keep(&rig, d3d12_fence(rig.device));
        ON(*queue, Signal, last, 1);
        await_value(last, 1);
    }
#endif
    free(queues.items);
}

static void set_up_and_run(void)
{
    static const uint64_t values[] = {0, 1, (uint64_t)1 << 32, TOKEN};
    const size_t size = RESULT_COUNT * sizeof(*seen);
    named(rig.queue, "main");
    named(rig.list, "frame");
    flags = named(rig12_keep(&rig, d3d12_upload(rig.device, values, sizeof(values))), "flags");
    results = named(rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_READBACK, size, 0)),
                    "results");
    seen = memset(d3d12_map(results), 0, size);
    next_frame();
    scenario_run(given.scenarios, given.count, given.argc, given.argv);
    settle_queues();
}

int steps_main(const struct scenario *scenarios, size_t count, int argc, char **argv)
{
    given = (__typeof__(given)){scenarios, count, argc, argv};
    return main12(&(struct scenario){argv[argc > 1], set_up_and_run}, 1, argc, argv);
}

bool scenario_has(const char *word)
{
    for (int i = 0; *scenario_word(i); i++)
        if (strcmp(scenario_word(i), word) == 0)
            return true;
    return false;
}

void *named(void *object, const char *name)
{
    ID3D12Object_SetPrivateData((ID3D12Object *)object, &debug_name_id, strlen(name), name);
    return object;
}

ID3D12CommandQueue *new_queue(D3D12_COMMAND_LIST_TYPE type, const char *name)
{
    void *queue = NULL;
    ON(rig.device, CreateCommandQueue, &(D3D12_COMMAND_QUEUE_DESC){type}, &IID_ID3D12CommandQueue,
       &queue);
    *ARRAY_ADD(&queues) = queue;
    return named(rig12_keep(&rig, queue), name);
}

ID3D12Fence *new_fence(const char *name)
{
    return named(rig12_keep(&rig, d3d12_fence(rig.device)), name);
}

ID3D12Resource *uav_buffer(uint64_t size)
{
    return rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_DEFAULT, size,
                                         D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS));
}

ID3D12CommandSignature *new_signature(unsigned command, UINT stride)
{
    const D3D12_COMMAND_SIGNATURE_DESC desc = {stride, 1, &(D3D12_INDIRECT_ARGUMENT_DESC){command}};
    void *signature = NULL;
    EXPECT(ON(rig.device, CreateCommandSignature, &desc, NULL, &IID_ID3D12CommandSignature,
              &signature) == S_OK);
    return rig12_keep(&rig, signature);
}

ID3D12Resource *cleared_target(UINT samples, const float *colour, D3D12_RESOURCE_STATES state)
{
    ID3D12Resource *texture = rig12_keep(&rig, d3d12_texture(rig.device, DXGI_FORMAT_R8G8B8A8_UNORM,
                                                             4, 4, samples, STATE(RENDER_TARGET)));
    D3D12_CPU_DESCRIPTOR_HANDLE view = d3d12_cpu_handle(
        rig12_keep(&rig, d3d12_descriptors(rig.device, D3D12_DESCRIPTOR_HEAP_TYPE_RTV, 1, false)));
    ON(rig.device, CreateRenderTargetView, texture, NULL, view);
    LIST(ClearRenderTargetView, view, colour, 0, NULL);
    d3d12_transition(rig.list, texture, STATE(RENDER_TARGET), state);
    return texture;
}

CommandList *bound_list(void)
{
    CommandList *list = new_list(D3D12_COMMAND_LIST_TYPE_DIRECT);
    stage12_bind(&stage, &rig, list);
    return list;
}

CommandList *closed(CommandList *list)
{
    EXPECT(ON(list, Close) == S_OK);
    return list;
}

void submit_together(ID3D12CommandQueue *queue, UINT count, CommandList *const *lists)
{
    ON(queue, ExecuteCommandLists, count, (ID3D12CommandList *const *)lists);
}

void await_value(ID3D12Fence *fence, uint64_t value)
{
    for (time_t start = time(NULL); ON(fence, GetCompletedValue) != value; usleep(50))
        EXPECT(time(NULL) - start < PATIENCE_S);
}

void run_list(CommandList *list)
{
    submit(rig.queue, list);
    rig12_wait(&rig);
}

void draw(CommandList *list)
{
    ON(list, DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
}

void unpredicate(CommandList *list)
{
    ON(list, SetPredication, NULL, 0, IF_ZERO);
}

void predicate_on_gpu(CommandList *list, uint64_t offset)
{
    ID3D12Resource *buffer = named(plain_buffer(8), "written");
    unpredicate(list);
    ON(list, CopyBufferRegion, buffer, 0, flags, offset, 8);
    d3d12_transition(list, buffer, STATE(COPY_DEST), STATE(PREDICATION));
    ON(list, SetPredication, buffer, 0, IF_ZERO);
}

void force_cut(CommandList *list)
{
    predicate_on_gpu(list, AT_ZERO);
    ON(list, CopyBufferRegion, plain_buffer(8), 0, flags, AT_TOKEN, 8);
    unpredicate(list);
}

void begin_pass(CommandList *list, const struct stage12 *targets, UINT pass_flags,
                const float *colour)
{
    struct pass_colour target = {
        targets->colour_view,
        {colour ? PASS_CLEAR : PASS_PRESERVE, {DXGI_FORMAT_R8G8B8A8_UNORM}},
        {PASS_PRESERVE}};
    const struct pass_depth depth = {
        targets->depth_view, {PASS_PRESERVE}, {PASS_NO_ACCESS}, {PASS_PRESERVE}, {PASS_NO_ACCESS}};
    if (colour)
        memcpy(target.beginning.clear.Color, colour, sizeof(float[4]));
    EXPECT(is_list10(list));
    ON10(list, BeginRenderPass, 1, &target, &depth, pass_flags);
}

void bind_in_pass(CommandList *list, const struct stage12 *targets)
{
    ON(list, RSSetViewports, 1, &(D3D12_VIEWPORT){0, 0, targets->width, targets->height, 0, 1});
    ON(list, RSSetScissorRects, 1, &(D3D12_RECT){0, 0, targets->width, targets->height});
    ON(list, SetGraphicsRootSignature, rig.graphics_root);
    ON(list, SetPipelineState, targets->solid);
    ON(list, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ON(list, IASetVertexBuffers, 0, 1, &targets->vertices);
    stage12_set_constants(list, &plain_green);
    ON(list, DrawInstanced, 0, 0, 0, 0);
}

static uint32_t sync_of(D3D12_RESOURCE_STATES state)
{
    return state == STATE(UNORDERED_ACCESS) ? BARRIER_SYNC_COMPUTE
           : state == STATE(PREDICATION)    ? BARRIER_SYNC_PREDICATION
                                            : BARRIER_SYNC_COPY;
}

static uint32_t access_of(D3D12_RESOURCE_STATES state)
{
    return state == STATE(UNORDERED_ACCESS) ? BARRIER_ACCESS_UNORDERED
           : state == STATE(PREDICATION)    ? BARRIER_ACCESS_PREDICATION
                                            : BARRIER_ACCESS_COPY_DEST;
}

void enhanced_barrier(CommandList *list, ID3D12Resource *buffer, D3D12_RESOURCE_STATES before,
                      D3D12_RESOURCE_STATES after)
{
    const struct buffer_barrier barrier = {
        {sync_of(before), sync_of(after), access_of(before), access_of(after)},
        buffer,
        0,
        UINT64_MAX};
    ON10(list, Barrier, 1,
         buffer ? &(struct barrier_group){BARRIERS_BUFFER, 1, .buffers = &barrier}
                : &(struct barrier_group){BARRIERS_GLOBAL, 1, .globals = &barrier.scope});
}

void write_immediately(CommandList *list, ID3D12Resource *buffer, uint64_t offset, uint32_t value)
{
    const D3D12_WRITEBUFFERIMMEDIATE_PARAMETER write = {ON(buffer, GetGPUVirtualAddress) + offset,
                                                        value};
    ON10(list, WriteBufferImmediate, 1, &write, NULL);
}

void set_graph(CommandList *list, ID3D12Resource *memory, uint32_t graph_flags)
{
    ON10(list, SetProgram,
         &(struct set_program){PROGRAM_WORK_GRAPH,
                               {(uintptr_t)rig.store},
                               graph_flags,
                               {ON(memory, GetGPUVirtualAddress), d3d12_desc(memory).Width}});
}
