/* The commands that are newer than ID3D12GraphicsCommandList, each run and then skipped. With the
 * word "gpu", only the GPU knows the predicate. The double gives meshes, rays and graphs effect. */
#include "tests/programs/marks12.h"

static void predicate(enum due due)
{
    if (scenario_has("gpu"))
        predicate_on_gpu(rig.list, due == TO_SKIP ? AT_ZERO : AT_ONE);
    else
        LIST(SetPredication, flags, due == TO_SKIP ? AT_ZERO : AT_ONE, IF_ZERO);
}

static void mesh(void)
{
    for (enum due due = TO_RUN; due <= TO_SKIP; due++) {
        predicate(due);
        mark_pixel(rig.list, "DispatchMesh", due);
        ON10(rig.list, DispatchMesh, 2, 3, 4);
    }
    print_marks();
}

static void mesh_in_a_bundle(void)
{
    CommandList *bundle = new_list(D3D12_COMMAND_LIST_TYPE_BUNDLE);
    ON(bundle, SetPipelineState, stage.solid);
    ON10(bundle, DispatchMesh, 2, 3, 4);
    closed(bundle);
    for (enum due due = TO_RUN; due <= TO_SKIP; due++) {
        predicate(due);
        mark_pixel(rig.list, "DispatchMesh", due);
        LIST(ExecuteBundle, bundle);
    }
    print_marks();
}

static void mesh_in_a_pass(void)
{
    for (enum due due = TO_RUN; due <= TO_SKIP; due++) {
        predicate(due);
        begin_pass(rig.list, &stage, 0, NULL);
        mark_pixel(rig.list, "DispatchMesh", due);
        ON10(rig.list, DispatchMesh, 2, 3, 4);
        ON10(rig.list, EndRenderPass);
    }
    print_marks();
}

static void bind_rays(void)
{
    bind_words(rig.list);
    ON10(rig.list, SetPipelineState1, rig.store);
}

static void rays(void)
{
    bind_rays();
    for (enum due due = TO_RUN; due <= TO_SKIP; due++) {
        predicate(due);
        mark_word(rig.list, "DispatchRays", due);
        ON10(rig.list, DispatchRays, &(struct dispatch_rays){.width = 5, 3, 2});
    }
    print_marks();
}

/* The program is set once, and the first graph is skipped, so that INITIALIZE has to survive both
 * that and every cut. */
static void graph(void)
{
    struct padded {
        struct node_input input;
        uint64_t padding;
    } inputs[] = {{{0, 3}}, {{1, 4}}};
    struct dispatch_graph graphs[] = {
        {GRAPH_NODE_FROM_CPU, .node = {0, 5}},
        {GRAPH_NODES_FROM_CPU, .nodes = {COUNT_OF(inputs), inputs, sizeof(*inputs)}},
        {GRAPH_NODE_FROM_GPU},
        {GRAPH_NODES_FROM_GPU},
    };
    D3D12_GPU_VIRTUAL_ADDRESS address = ON(flags, GetGPUVirtualAddress);
    bind_words(rig.list);
    set_graph(rig.list, uav_buffer(8), WORK_GRAPH_INITIALIZE);
    for (size_t i = 0; i < 2 * COUNT_OF(graphs); i++) {
        struct dispatch_graph *next = &graphs[i / 2];
        enum due due = i % 2 ? TO_RUN : TO_SKIP;
        if (next->mode == GRAPH_NODE_FROM_GPU || next->mode == GRAPH_NODES_FROM_GPU)
            memcpy(&next->node, &address, sizeof(address));
        predicate(due);
        mark_word(rig.list, "DispatchGraph", due);
        ON10(rig.list, DispatchGraph, next);
    }
    print_marks();
}

static void indirect(ID3D12CommandSignature *signature, const void *two_commands, size_t size,
                     void (*mark)(CommandList *, const char *, enum due))
{
    ID3D12Resource *arguments = rig12_keep(&rig, d3d12_upload(rig.device, two_commands, size));
    for (enum due due = TO_RUN; due <= TO_SKIP; due++) {
        predicate(due);
        mark(rig.list, "ExecuteIndirect", due);
        LIST(ExecuteIndirect, signature, 2, arguments, 0, NULL, 0);
    }
    print_marks();
}

static void indirect_mesh(void)
{
    static const UINT groups[2][3] = {{2, 3, 4}, {1, 1, 5}};
    indirect(new_signature(INDIRECT_DISPATCH_MESH, sizeof(*groups)), groups, sizeof(groups),
             mark_pixel);
}

static void indirect_rays(void)
{
    static const struct dispatch_rays sizes[] = {{.width = 5, 3, 2}, {.width = 1, 1, 7}};
    bind_rays();
    indirect(new_signature(INDIRECT_DISPATCH_RAYS, sizeof(*sizes)), sizes, sizeof(sizes),
             mark_word);
}

/* The whole of 4 by 4 texels, and then 3 by 2 of them. */
static void resolve_region(void)
{
    ID3D12Resource *source = cleared_target(4, COLOUR_GREEN, STATE(RESOLVE_SOURCE));
    for (int i = 0; i < 4; i++) {
        ID3D12Resource *target = cleared_target(1, COLOUR_BLACK, STATE(RESOLVE_DEST));
        enum due due = i % 2 ? TO_SKIP : TO_RUN;
        predicate(due);
        ON10(rig.list, ResolveSubresourceRegion, target, 0, 0, 0, source, 0,
             i < 2 ? NULL : &(D3D12_RECT){0, 0, 3, 2}, DXGI_FORMAT_R8G8B8A8_UNORM,
             D3D12_RESOLVE_MODE_AVERAGE);
        unpredicate(rig.list);
        print_outcome("ResolveSubresourceRegion", due,
                      rig12_read_word(&rig, target, STATE(RESOLVE_DEST)) == PIXEL_GREEN);
    }
}

/* Writes and barriers come before, between and after commands that are skipped. */
static void never_skipped(void)
{
    ID3D12Resource *buffer = rig12_filled_buffer(&rig, (uint32_t[3]){0}, 12, 0, STATE(COPY_DEST));
    uint32_t written[3];
    next_frame();
    predicate(TO_SKIP);
    for (uint32_t i = 0; i < COUNT_OF(written); i++) {
        if (i)
            marked_copy(rig.list, TO_SKIP);
        write_immediately(rig.list, buffer, i * sizeof(*written), i + 1);
        enhanced_barrier(rig.list, buffer, STATE(COPY_DEST), STATE(COPY_DEST));
    }
    print_marks();
    rig12_read(&rig, buffer, STATE(COMMON), written, sizeof(written));
    EXPECT(written[0] == 1 && written[1] == 2 && written[2] == 3);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(mesh),           SCENARIO(mesh_in_a_bundle),
        SCENARIO(mesh_in_a_pass), SCENARIO(rays),
        SCENARIO(graph),          SCENARIO(indirect_mesh),
        SCENARIO(indirect_rays),  SCENARIO(resolve_region),
        SCENARIO(never_skipped),
    };
    return steps_main(scenarios, COUNT_OF(scenarios), argc, argv);
}
