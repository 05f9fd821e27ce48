/* The city on Direct3D 11, in a window that is never shown. The west half of it has guaranteed
 * predicates, and the east half hints. Most towers are predicated on last frame's query, but the
 * eastmost blocks ask for this frame's, and the first of them are drawn too soon after it. */
#include <stdio.h>
#include <stdlib.h>

#include "d3dkit/program11.h"
#include "d3dkit/window.h"
#include "examples/city.h"

static struct city city;
static struct rig11 rig;
static struct stage11 stage;
static IDXGISwapChain *chain;
static ID3D11Predicate *predicates[2][TOWERS]; /* for even and odd frames */
static ID3D11Query *statistics;

static unsigned column_of(unsigned tower)
{
    return tower / TOWERS_PER_BLOCK % 4;
}

/* Towers are drawn from east to west, and tested the other way. */
static unsigned tower_from_east(unsigned place)
{
    enum {
        TOWERS_PER_COLUMN = TOWERS / 4
    };
    unsigned column = 3 - place / TOWERS_PER_COLUMN, within = place % TOWERS_PER_COLUMN;
    return (within / TOWERS_PER_BLOCK * 4 + column) * TOWERS_PER_BLOCK + within % TOWERS_PER_BLOCK;
}

static void draw_occluders(Context *context)
{
    for (unsigned i = 0; i < OCCLUDERS; i++) {
        struct solid_constants constants = city_occluder(&city, i);
        stage11_set_constants(&stage, context, &constants);
        ID3D11DeviceContext_Draw(context, BOX_VERTICES, FIRST_BOX_VERTEX);
    }
}

static void test_towers(Context *context, unsigned frame)
{
    stage11_set_writes(&stage, context, false);
    for (unsigned place = TOWERS; place--;) {
        unsigned i = tower_from_east(place);
        struct solid_constants constants = city_proxy(&city, i);
        stage11_set_constants(&stage, context, &constants);
        ID3D11DeviceContext_Begin(context, (ID3D11Asynchronous *)predicates[frame % 2][i]);
        ID3D11DeviceContext_Draw(context, BOX_VERTICES, FIRST_BOX_VERTEX);
        ID3D11DeviceContext_End(context, (ID3D11Asynchronous *)predicates[frame % 2][i]);
    }
    stage11_set_writes(&stage, context, true);
}

static void draw_tower(Context *context, unsigned index)
{
    struct solid_constants constants = city_tower(&city, index);
    stage11_set_constants(&stage, context, &constants);
    ID3D11DeviceContext_Draw(context, PART_VERTICES, FIRST_SHAFT_VERTEX);
    ID3D11DeviceContext_Draw(context, PART_VERTICES, FIRST_ROOF_VERTEX);
}

static void draw_visible_towers(Context *context, unsigned frame)
{
    ID3D11DeviceContext_Begin(context, (ID3D11Asynchronous *)statistics);
    for (unsigned place = 0; place < TOWERS; place++) {
        unsigned i = tower_from_east(place);
        unsigned tested_in = column_of(i) == 3 ? frame : frame - 1;
        ID3D11DeviceContext_SetPredication(context, predicates[tested_in % 2][i], FALSE);
        draw_tower(context, i);
    }
    ID3D11DeviceContext_SetPredication(context, NULL, FALSE);
    ID3D11DeviceContext_End(context, (ID3D11Asynchronous *)statistics);
}

static void render_frame(unsigned frame)
{
    city_move_camera(&city, frame);
    stage11_clear(&stage, rig.context, SKY);
    stage11_bind(&stage, rig.context);
    draw_occluders(rig.context);
    test_towers(rig.context, frame);
    if (frame > 0) {
        draw_visible_towers(rig.context, frame);
    } else {
        for (unsigned i = 0; i < TOWERS; i++)
            draw_tower(rig.context, i);
    }
    window_present(chain, rig.context, stage.colour);
}

static uint64_t vertices_drawn_in(unsigned frame)
{
    D3D11_QUERY_DATA_PIPELINE_STATISTICS counted = {0};
    if (frame > 0)
        rig11_result(&rig, statistics, &counted, sizeof(counted));
    return counted.IAVertices;
}

static bool set_up(void)
{
    statistics = rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_PIPELINE_STATISTICS));
    for (unsigned set = 0; set < 2; set++) {
        for (unsigned i = 0; i < TOWERS && !rig.failed; i++) {
            char name[32];
            UINT flags = column_of(i) >= 2 ? D3D11_QUERY_MISC_PREDICATEHINT : 0;
            predicates[set][i] = rig11_keep(
                &rig, d3d11_predicate(rig.device, D3D11_QUERY_OCCLUSION_PREDICATE, flags));
            snprintf(name, sizeof(name), "tower %u", i);
            if (predicates[set][i])
                program11_name(predicates[set][i], name);
        }
    }
    chain = rig11_keep(&rig, window_swap_chain(rig.device, WIDTH, HEIGHT));
    if (!stage11_init(&stage, &rig, WIDTH, HEIGHT))
        return false;
    stage11_set_mesh(&stage, &rig, city.mesh, MESH_VERTICES);
    return !rig.failed;
}

int main(int argc, char **argv)
{
    static uint32_t pixels[WIDTH * HEIGHT];
    city_init(&city, argc, argv);
    program11_start(&rig, 0);
    if (!set_up())
        return EXIT_FAILURE;

    uint64_t vertices = 0;
    for (unsigned frame = 0; frame < city.frames; frame++) {
        render_frame(frame);
        vertices += vertices_drawn_in(frame);
    }
    city_print_statistics((uint64_t)(city.frames - 1) * TOWERS * 2, vertices);
    if (city.image)
        rig11_read(&rig, stage.colour, 0, pixels, sizeof(pixels));
    program11_end(&rig);
    return !city.image || city_save_image(&city, pixels) ? EXIT_SUCCESS : EXIT_FAILURE;
}
