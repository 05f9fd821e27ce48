/* The city on Direct3D 12, with no window. Each frame tests a box around each tower with an
 * occlusion query, and the next frame predicates the tower on the result. */
#include <stdlib.h>

#include "d3dkit/program12.h"
#include "examples/city.h"

static struct city city;
static struct rig12 rig;
static struct stage12 stage;
static ID3D12QueryHeap *occlusion, *statistics;
static ID3D12Resource *visibility, *statistics_result;

static void draw_occluders(CommandList *list)
{
    for (unsigned i = 0; i < OCCLUDERS; i++) {
        struct solid_constants constants = city_occluder(&city, i);
        stage12_set_constants(list, &constants);
        ID3D12GraphicsCommandList_DrawInstanced(list, BOX_VERTICES, 1, FIRST_BOX_VERTEX, 0);
    }
}

static void draw_tower(CommandList *list, unsigned index)
{
    struct solid_constants constants = city_tower(&city, index);
    stage12_set_constants(list, &constants);
    ID3D12GraphicsCommandList_DrawInstanced(list, PART_VERTICES, 1, FIRST_SHAFT_VERTEX, 0);
    ID3D12GraphicsCommandList_DrawInstanced(list, PART_VERTICES, 1, FIRST_ROOF_VERTEX, 0);
}

static void draw_visible_towers(CommandList *list)
{
    enum {
        NARROW_TEXT = 1
    };
    ID3D12GraphicsCommandList_BeginEvent(list, NARROW_TEXT, "towers", sizeof("towers"));
    ID3D12GraphicsCommandList_BeginQuery(list, statistics, D3D12_QUERY_TYPE_PIPELINE_STATISTICS, 0);
    for (unsigned i = 0; i < TOWERS; i++) {
        ID3D12GraphicsCommandList_SetPredication(list, visibility, i * sizeof(UINT64),
                                                 D3D12_PREDICATION_OP_EQUAL_ZERO);
        draw_tower(list, i);
    }
    ID3D12GraphicsCommandList_SetPredication(list, NULL, 0, D3D12_PREDICATION_OP_EQUAL_ZERO);
    ID3D12GraphicsCommandList_EndQuery(list, statistics, D3D12_QUERY_TYPE_PIPELINE_STATISTICS, 0);
    ID3D12GraphicsCommandList_ResolveQueryData(
        list, statistics, D3D12_QUERY_TYPE_PIPELINE_STATISTICS, 0, 1, statistics_result, 0);
    ID3D12GraphicsCommandList_EndEvent(list);
}

static void test_towers(CommandList *list)
{
    ID3D12GraphicsCommandList_SetPipelineState(list, stage.invisible);
    for (unsigned i = 0; i < TOWERS; i++) {
        struct solid_constants constants = city_proxy(&city, i);
        stage12_set_constants(list, &constants);
        ID3D12GraphicsCommandList_BeginQuery(list, occlusion, D3D12_QUERY_TYPE_BINARY_OCCLUSION, i);
        ID3D12GraphicsCommandList_DrawInstanced(list, BOX_VERTICES, 1, FIRST_BOX_VERTEX, 0);
        ID3D12GraphicsCommandList_EndQuery(list, occlusion, D3D12_QUERY_TYPE_BINARY_OCCLUSION, i);
    }
    d3d12_transition(list, visibility, D3D12_RESOURCE_STATE_PREDICATION,
                     D3D12_RESOURCE_STATE_COPY_DEST);
    ID3D12GraphicsCommandList_ResolveQueryData(list, occlusion, D3D12_QUERY_TYPE_BINARY_OCCLUSION,
                                               0, TOWERS, visibility, 0);
    d3d12_transition(list, visibility, D3D12_RESOURCE_STATE_COPY_DEST,
                     D3D12_RESOURCE_STATE_PREDICATION);
}

static void render_frame(unsigned frame)
{
    city_move_camera(&city, frame);
    stage12_clear(&stage, rig.list, SKY);
    stage12_bind(&stage, &rig, rig.list);
    draw_occluders(rig.list);
    if (frame > 0) {
        draw_visible_towers(rig.list);
    } else {
        for (unsigned i = 0; i < TOWERS; i++)
            draw_tower(rig.list, i);
    }
    test_towers(rig.list);
    rig12_run(&rig);
}

static bool set_up(void)
{
    occlusion =
        rig12_keep(&rig, d3d12_query_heap(rig.device, D3D12_QUERY_HEAP_TYPE_OCCLUSION, TOWERS));
    statistics = rig12_keep(
        &rig, d3d12_query_heap(rig.device, D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS, 1));
    visibility = rig12_keep(
        &rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_DEFAULT, TOWERS * sizeof(UINT64), 0));
    statistics_result =
        rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_READBACK,
                                      sizeof(D3D12_QUERY_DATA_PIPELINE_STATISTICS), 0));
    if (!stage12_init(&stage, &rig, WIDTH, HEIGHT))
        return false;
    stage12_set_mesh(&stage, &rig, city.mesh, MESH_VERTICES);
    ID3D12Resource_SetName(visibility, L"visibility");
    return !rig.failed;
}

int main(int argc, char **argv)
{
    static uint32_t pixels[WIDTH * HEIGHT];
    city_init(&city, argc, argv);
    program12_start(&rig);
    if (!set_up())
        return EXIT_FAILURE;

    const D3D12_QUERY_DATA_PIPELINE_STATISTICS *counted = d3d12_map(statistics_result);
    uint64_t vertices = 0;
    for (unsigned frame = 0; frame < city.frames; frame++) {
        render_frame(frame);
        vertices += frame > 0 ? counted->IAVertices : 0;
    }
    city_print_statistics((uint64_t)(city.frames - 1) * TOWERS * 2, vertices);
    if (city.image)
        rig12_read(&rig, stage.colour, D3D12_RESOURCE_STATE_RENDER_TARGET, pixels, sizeof(pixels));
    program12_end(&rig);
    return !city.image || city_save_image(&city, pixels) ? EXIT_SUCCESS : EXIT_FAILURE;
}
