#include "tests/programs/audit_scenes11.h"

#include <stdio.h>

#include "d3dkit/window.h"
#include "tests/programs/square_mesh.h"
#include "tests/programs/start11.h"

/* The scenes are a grid of cells, with one object in each, and a wall before the lower half. */
enum {
    SIDE = 128,
    COLUMNS = 8,
    CELLS = COLUMNS * COLUMNS / 2, /* on each side of the wall's edge */
    MESH_QUADS = 48,               /* along each side */
    MESH_VERTICES = MESH_QUADS * MESH_QUADS * QUAD_VERTICES,
    POP_IN_FRAMES = 5,
};

enum kind {
    SMALL_PROXY,
    LOOSE_PROXY,
    HIDDEN_UNPREDICATED,
    RIGHTLY_CULLED,
    RIGHTLY_VISIBLE,
    VISIBLE_UNPREDICATED,
    KINDS
};

static const struct kind_info {
    const char *finding, *function;
    bool is_visible, is_predicated, has_visible_proxy;
} kinds[KINDS] = {
    [SMALL_PROXY] = {"culled-visible", "draw_predicated", true, true, false},
    [LOOSE_PROXY] = {"drawn-invisible", "draw_predicated", false, true, true},
    [HIDDEN_UNPREDICATED] = {"could-predicate", "draw_cellar", false},
    [RIGHTLY_CULLED] = {NULL, NULL, false, true, false},
    [RIGHTLY_VISIBLE] = {NULL, NULL, true, true, true},
    [VISIBLE_UNPREDICATED] = {NULL, NULL, true},
};

static struct object {
    enum kind kind;
    ID3D11Predicate *predicates[2]; /* for even and odd frames */
} objects[CELLS];
static unsigned object_count;
static IDXGISwapChain *chain;

/* The mesh is the unit square as one quad, and then as many. */
static void start_scene(void)
{
    static struct vertex mesh[QUAD_VERTICES + MESH_VERTICES];
    add_square(add_square(mesh, 1), MESH_QUADS);
    EXPECT(stage11_init(&stage, &rig, SIDE, SIDE));
    stage11_set_mesh(&stage, &rig, mesh, QUAD_VERTICES + MESH_VERTICES);
    chain = rig11_keep(&rig, window_swap_chain(rig.device, SIDE, SIDE));
}

static void add_object(enum kind kind)
{
    char name[32];
    struct object *object = &objects[object_count];
    snprintf(name, sizeof(name), "object-%u", object_count++);
    object->kind = kind;
    for (size_t i = 0; i < 2 && kinds[kind].is_predicated; i++)
        object->predicates[i] = new_predicate(name, 0);
    if (kinds[kind].finding)
        printf("%s %s %s\n", kinds[kind].finding, kinds[kind].is_predicated ? name : "-",
               kinds[kind].function);
}

static void place(float x, float y, float z, float size)
{
    struct solid_constants constants = plain_green;
    constants.transform[0][0] = constants.transform[1][1] = size;
    constants.transform[0][3] = x;
    constants.transform[1][3] = y;
    constants.transform[2][3] = z;
    stage11_set_constants(&stage, rig.context, &constants);
}

static void place_in_cell(unsigned index, bool is_visible, float z)
{
    const float cell = 2.0F / COLUMNS;
    unsigned column = index % COLUMNS, row = index / COLUMNS;
    place((float)column * cell - 1, (float)row * cell - (is_visible ? 0.0F : 1.0F), z, cell);
}

static __attribute__((noinline)) void draw_wall(void)
{
    place(-1, -2, 0.1F, 2);
    CONTEXT(Draw, QUAD_VERTICES, 0);
}

/* A wrong proxy is on the other side of the wall's edge from its object. */
static __attribute__((noinline)) void draw_proxy(unsigned index, unsigned frame)
{
    ID3D11Predicate *predicate = objects[index].predicates[frame % 2];
    place_in_cell(index, kinds[objects[index].kind].has_visible_proxy, 0.4F);
    BEGIN(predicate);
    CONTEXT(Draw, QUAD_VERTICES, 0);
    END(predicate);
}

/* The first frame has no earlier result, and uses its own. */
static __attribute__((noinline)) void draw_predicated(unsigned index, unsigned frame)
{
    place_in_cell(index, kinds[objects[index].kind].is_visible, 0.5F);
    SET(objects[index].predicates[frame ? (frame - 1) % 2 : 0], FALSE);
    CONTEXT(Draw, MESH_VERTICES, QUAD_VERTICES);
    SET(NULL, FALSE);
}

static __attribute__((noinline)) void draw_cellar(void)
{
    for (unsigned i = 0; i < object_count; i++) {
        if (objects[i].kind == HIDDEN_UNPREDICATED) {
            place_in_cell(i, false, 0.5F);
            CONTEXT(Draw, MESH_VERTICES, QUAD_VERTICES);
        }
    }
}

static __attribute__((noinline)) void draw_garden(void)
{
    for (unsigned i = 0; i < object_count; i++) {
        if (objects[i].kind == VISIBLE_UNPREDICATED) {
            place_in_cell(i, true, 0.5F);
            CONTEXT(Draw, MESH_VERTICES, QUAD_VERTICES);
        }
    }
}

static void render_frame(unsigned frame)
{
    stage11_clear(&stage, rig.context, COLOUR_BLACK);
    stage11_bind(&stage, rig.context);
    draw_wall();
    stage11_set_writes(&stage, rig.context, false);
    for (unsigned i = 0; i < object_count; i++)
        if (kinds[objects[i].kind].is_predicated)
            draw_proxy(i, frame);
    stage11_set_writes(&stage, rig.context, true);
    for (unsigned i = 0; i < object_count; i++)
        if (kinds[objects[i].kind].is_predicated)
            draw_predicated(i, frame);
    draw_cellar();
    draw_garden();
    window_present(chain, rig.context, stage.colour);
}

void planted(void)
{
    enum kind order[CELLS];
    unsigned count = 0;
    random_seed((uint64_t)scenario_number(0, 0));
    for (enum kind kind = 0; kind < KINDS; kind++)
        for (unsigned left = 1 + random_below(3); left--;)
            order[count++] = kind;
    start_scene();
    while (count) {
        unsigned pick = random_below(count--);
        add_object(order[pick]);
        order[pick] = order[count];
    }
    for (unsigned frame = 0; frame < (unsigned)scenario_number(1, 1); frame++)
        render_frame(frame);
}

void pop_in(void)
{
    start_scene();
    add_object(RIGHTLY_CULLED);
    for (unsigned frame = 0; frame < (unsigned)scenario_number(0, 1); frame++) {
        objects[0].kind = frame / POP_IN_FRAMES % 2 ? RIGHTLY_VISIBLE : RIGHTLY_CULLED;
        render_frame(frame);
    }
}
