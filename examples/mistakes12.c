/* Typical mistakes with predication in Direct3D 12. With --fixed, the same work done right. */
#include <stdlib.h>
#include <string.h>

#include "d3dkit/program12.h"

static struct rig12 rig;
static struct stage12 stage;
static ID3D12QueryHeap *queries;
static ID3D12Resource *visibility;
static bool fixed;

/* Two objects are tested, and the resolve must not reach past them. */
static void test_objects(CommandList *list)
{
    for (UINT i = 0; i < 2; i++) {
        ID3D12GraphicsCommandList_BeginQuery(list, queries, D3D12_QUERY_TYPE_BINARY_OCCLUSION, i);
        ID3D12GraphicsCommandList_DrawInstanced(list, 3, 1, i ? HIDDEN_TRIANGLE : VISIBLE_TRIANGLE,
                                                0);
        ID3D12GraphicsCommandList_EndQuery(list, queries, D3D12_QUERY_TYPE_BINARY_OCCLUSION, i);
    }
    ID3D12GraphicsCommandList_ResolveQueryData(list, queries, D3D12_QUERY_TYPE_BINARY_OCCLUSION, 0,
                                               fixed ? 2 : 3, visibility, 0);
}

/* The resolve has left the buffer in COPY_DEST. */
static void draw_objects(CommandList *list)
{
    if (fixed)
        d3d12_transition(list, visibility, D3D12_RESOURCE_STATE_COPY_DEST,
                         D3D12_RESOURCE_STATE_PREDICATION);
    ID3D12GraphicsCommandList_SetPredication(list, visibility, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    ID3D12GraphicsCommandList_DrawInstanced(list, 3, 1, VISIBLE_TRIANGLE, 0);
}

/* A predicate has 64 bits, not 32. */
static void draw_shadows(CommandList *list)
{
    ID3D12GraphicsCommandList_SetPredication(
        list, visibility, fixed ? sizeof(UINT64) : sizeof(UINT), D3D12_PREDICATION_OP_EQUAL_ZERO);
    ID3D12GraphicsCommandList_DrawInstanced(list, 3, 1, VISIBLE_TRIANGLE, 0);
}

int main(int argc, char **argv)
{
    fixed = argc > 1 && strcmp(argv[1], "--fixed") == 0;
    program12_start(&rig);
    queries = rig12_keep(&rig, d3d12_query_heap(rig.device, D3D12_QUERY_HEAP_TYPE_OCCLUSION, 4));
    visibility =
        rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_DEFAULT, 4 * sizeof(UINT64), 0));
    if (!stage12_init(&stage, &rig, 64, 64))
        return EXIT_FAILURE;
    ID3D12QueryHeap_SetName(queries, L"occlusion");
    ID3D12Resource_SetName(visibility, L"visibility");

    stage12_clear(&stage, rig.list, COLOUR_BLACK);
    stage12_bind(&stage, &rig, rig.list);
    test_objects(rig.list);
    draw_objects(rig.list);
    rig12_run(&rig);

    stage12_bind(&stage, &rig, rig.list);
    draw_shadows(rig.list);
    rig12_run(&rig);
    program12_end(&rig);
    return EXIT_SUCCESS;
}
