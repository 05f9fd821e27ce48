#include "tests/programs/audit_scenes12.h"

#include <stdio.h>

#include "tests/programs/square_mesh.h"
#include "tests/programs/steps12.h"

#define OWN_FRAME __attribute__((noinline))

enum {
    SIDE = 128,
    CELLS = 42,
    HEAVY_VERTICES = CELLS * CELLS * QUAD_VERTICES,
    OBJECTS = 12,
    ROWS = OBJECTS + 4, /* each thing has a row to itself, and the wall hides its left half */
    POP_IN_FRAMES = 5
};

struct extent {
    float left, right;
};

static const struct kind {
    const char *fault;
    struct extent object, proxy;
} kinds[] = {
    {NULL, {-0.8F, -0.2F}, {-0.9F, -0.1F}},
    {NULL, {0.2F, 0.8F}, {0.1F, 0.9F}},
    {"culled-visible", {-0.5F, 0.3F}, {-0.4F, -0.2F}},
    {"drawn-invisible", {-0.8F, -0.2F}, {-0.9F, 0.3F}},
};
static const struct kind *const hidden = &kinds[0], *const in_sight = &kinds[1];

static struct stage12 scene;
static ID3D12QueryHeap *occlusion;
static ID3D12Resource *visibility;

/* The mesh is a unit square, and then the same square in many cells. */
static void set_up(void)
{
    static struct vertex mesh[QUAD_VERTICES + HEAVY_VERTICES];
    add_square(add_square(mesh, 1), CELLS);
    EXPECT(stage12_init(&scene, &rig, SIDE, SIDE));
    stage12_set_mesh(&scene, &rig, mesh, COUNT_OF(mesh));
    occlusion = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, OBJECTS);
    visibility = named(plain_buffer(OBJECTS * sizeof(uint64_t)), "visibility");
}

static void place(struct extent extent, int row, int rows, float depth)
{
    const struct solid_constants constants = {
        {{extent.right - extent.left, 0, 0, extent.left},
         {0, 2.0F * (float)rows / ROWS, 0, 2.0F * (float)row / ROWS - 1},
         {0, 0, 0, depth},
         {0, 0, 0, 1}},
        {depth, (float)row / ROWS, 1, 1}};
    stage12_set_constants(rig.list, &constants);
}

static OWN_FRAME void draw_wall(void)
{
    stage12_clear(&scene, rig.list, COLOUR_BLACK);
    stage12_bind(&scene, &rig, rig.list);
    place((struct extent){-1, 0}, 0, ROWS, 0.2F);
    LIST(DrawInstanced, QUAD_VERTICES, 1, 0, 0);
}

static OWN_FRAME void draw_objects(const struct kind *const *objects, int count)
{
    for (int i = 0; i < count; i++) {
        LIST(SetPredication, visibility, i * sizeof(uint64_t), IF_ZERO);
        place(objects[i]->object, i, 1, 0.5F);
        LIST(DrawInstanced, HEAVY_VERTICES, 1, QUAD_VERTICES, 0);
    }
    unpredicate(rig.list);
}

static OWN_FRAME void draw_hidden_scenery(void)
{
    for (int row = OBJECTS; row < OBJECTS + 2; row++) {
        place(hidden->object, row, 1, 0.5F);
        LIST(DrawInstanced, HEAVY_VERTICES, 1, QUAD_VERTICES, 0);
    }
}

static OWN_FRAME void draw_visible_scenery(void)
{
    for (int row = OBJECTS + 2; row < ROWS; row++) {
        place(in_sight->object, row, 1, 0.5F);
        LIST(DrawInstanced, HEAVY_VERTICES, 1, QUAD_VERTICES, 0);
    }
}

static OWN_FRAME void test_proxies_and_submit(const struct kind *const *objects, int count)
{
    LIST(SetPipelineState, scene.invisible);
    for (int i = 0; i < count; i++) {
        place(objects[i]->proxy, i, 1, 0.4F);
        LIST(BeginQuery, occlusion, QUERY(BINARY_OCCLUSION), i);
        LIST(DrawInstanced, QUAD_VERTICES, 1, 0, 0);
        LIST(EndQuery, occlusion, QUERY(BINARY_OCCLUSION), i);
    }
    d3d12_transition(rig.list, visibility, STATE(PREDICATION), STATE(COPY_DEST));
    LIST(ResolveQueryData, occlusion, QUERY(BINARY_OCCLUSION), 0, count, visibility, 0);
    d3d12_transition(rig.list, visibility, STATE(COPY_DEST), STATE(PREDICATION));
    EXPECT(rig12_run(&rig) == S_OK);
}

static void print_picture(void)
{
    static uint32_t pixels[SIDE * SIDE];
    uint32_t sum = 0;
    rig12_read(&rig, scene.colour, STATE(RENDER_TARGET), pixels, sizeof(pixels));
    for (size_t i = 0; i < COUNT_OF(pixels); i++)
        sum = sum * 31 + pixels[i];
    printf("picture %08x\n", (unsigned)sum);
}

/* With the word "sound" there are no faults in the proxies, and the last picture is printed. */
void planted(void)
{
    const struct kind *objects[OBJECTS];
    unsigned choices = scenario_has("sound") ? 2 : COUNT_OF(kinds);
    random_seed(scenario_number(0, 1));
    for (unsigned i = 0; i < OBJECTS; i++) {
        unsigned other = random_below(i + 1);
        objects[i] = &kinds[i < choices ? i : random_below(choices)];
        const struct kind *swapped = objects[other];
        objects[other] = objects[i];
        objects[i] = swapped;
    }
    for (int i = 0; i < OBJECTS; i++)
        if (objects[i]->fault)
            printf("%s %d draw_objects\n", objects[i]->fault, i * (int)sizeof(uint64_t));
    puts("could-predicate - draw_hidden_scenery");

    set_up();
    for (long frame = 0; frame < scenario_number(1, 32); frame++) {
        draw_wall();
        if (frame > 0)
            draw_objects(objects, OBJECTS);
        draw_hidden_scenery();
        draw_visible_scenery();
        test_proxies_and_submit(objects, OBJECTS);
    }
    if (scenario_has("sound"))
        print_picture();
}

void pop_in(void)
{
    set_up();
    for (long frame = 0; frame < scenario_number(0, 32); frame++) {
        const struct kind *object = frame / POP_IN_FRAMES % 2 ? in_sight : hidden;
        draw_wall();
        if (frame > 0)
            draw_objects(&object, 1);
        test_proxies_and_submit(&object, 1);
    }
}
