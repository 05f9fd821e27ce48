/* Engines, which send every call through a wrapper. Shadows are skipped for three lights of four,
 * water never, and flares always. WRAPPER says whether the wrappers are inlined. */
#include <pthread.h>

#include "tests/programs/start12.h"

#define APART static __attribute__((noinline))
#ifdef INLINE_WRAPPERS
#define WRAPPER static inline __attribute__((always_inline))
#else
#define WRAPPER APART
#endif

enum {
    LIGHTS = 4,
    WATER = 4,
    FLARES = 5,
    FRAMES = 10,
    MANY = 40
};

static ID3D12Resource *values;

WRAPPER void rhi_predicate(ID3D12Resource *buffer, uint64_t offset)
{
    /* the wrapper sets */
    LIST(SetPredication, buffer, offset, IF_ZERO);
}

WRAPPER void rhi_draw(UINT instances)
{
    /* the wrapper draws */
    LIST(DrawInstanced, 3, instances, VISIBLE_TRIANGLE, 0);
}

APART void draw_shadows(void)
{
    for (uint64_t light = 0; light < LIGHTS; light++) {
        rhi_predicate(values, light * 8);
        /* shadows are drawn */
        rhi_draw(5);
    }
    rhi_predicate(NULL, 0);
}

APART void draw_water(void)
{
    /* water is predicated */
    rhi_predicate(values, (uint64_t)WATER * 8);
    /* water is drawn */
    rhi_draw(2);
    rhi_predicate(NULL, 0);
}

APART void draw_flares(void)
{
    rhi_predicate(values, (uint64_t)FLARES * 8);
    /* flares are drawn */
    rhi_draw(1);
    rhi_predicate(NULL, 0);
}

APART void draw_frame(void)
{
    draw_shadows();
    if (scenario_number(0, 1)) {
        draw_water();
        draw_flares();
    }
    EXPECT(stage_is_green());
}

static void start(void)
{
    static const uint64_t results[] = {0, 0, 9, 0, 1, 0};
    values = rig12_keep(&rig, d3d12_upload(rig.device, results, sizeof(results)));
    ID3D12Resource_SetName(values, L"values");
}

/* The argument 0 leaves the shadows alone in the frame. */
static void engine(void)
{
    start();
    for (int frame = 0; frame < FRAMES; frame++)
        draw_frame();
}

/* The frame has two callers, and that makes it no wrapper. */
static void warmed_up(void)
{
    start();
    draw_frame();
    for (int frame = 1; frame < FRAMES; frame++)
        draw_frame();
}

WRAPPER void draw_under(uint64_t slot)
{
    LIST(SetPredication, values, slot * 8, IF_ZERO);
    LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
    LIST(SetPredication, NULL, 0, IF_ZERO);
}

APART void pass_of_water(void)
{
    draw_under(WATER);
}

APART void pass_of_flares(void)
{
    draw_under(FLARES);
}

/* One wrapper sets the predicate and draws. */
static void all_in_one(void)
{
    start();
    pass_of_water();
    pass_of_flares();
    next_frame();
}

APART void draw_object(uint64_t slot, D3D12_PREDICATION_OP operation)
{
    if (operation == IF_ZERO)
        rhi_predicate(values, slot * 8);
    else
        LIST(SetPredication, values, slot * 8, operation);
    rhi_draw(1);
    rhi_draw(2);
}

APART void draw_trees(void)
{
    draw_object(0, IF_ZERO);
}

APART void draw_rocks(void)
{
    for (int i = 0; i < 4; i++)
        draw_object(i < 2 ? 0 : 1, i ? IF_ZERO : IF_NOT_ZERO);
}

APART void draw_grass(void)
{
    draw_object(WATER, IF_ZERO);
}

/* The wrapper sets the predicate in two places and draws twice, and two passes share a slot. */
static void tangled(void)
{
    start();
    draw_trees();
    draw_rocks();
    draw_grass();
    next_frame();
}

APART void pass_of_stars(ID3D12Resource *slot)
{
    rhi_predicate(slot, 0);
    rhi_draw(1);
}

/* The argument is the value that the sun finds in the slot that it shares with the stars. */
static void shared_slot(void)
{
    ID3D12Resource *slot = flags_buffer();
    uint64_t *value;
    EXPECT(ID3D12Resource_Map(slot, 0, NULL, (void **)&value) == S_OK);
    for (int frame = 0; frame < FRAMES; frame++) {
        *value = (uint64_t)scenario_number(0, 0);
        rhi_predicate(slot, 0);
        rhi_draw(1);
        next_frame();
        *value = 1;
        pass_of_stars(slot);
        next_frame();
    }
}

APART void job(void)
{
    LIST(SetPredication, values, 0, IF_ZERO);
    LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
    next_frame();
    LIST(SetPredication, values, 4, IF_ZERO);
    EXPECT(rig12_run(&rig) != S_OK);
}

APART void run_job(void)
{
    job();
}

static void *work(void *unused)
{
    run_job();
    return NULL;
}

/* A job runs on whichever thread is free, and is no wrapper for that. */
static void stolen_job(void)
{
    pthread_t worker;
    start();
    run_job();
    EXPECT(pthread_create(&worker, NULL, work, NULL) == 0 && pthread_join(worker, NULL) == 0);
}

APART void draw_node(int levels)
{
    rhi_draw(1);
    if (levels)
        draw_node(levels - 1);
    LIST(SetMarker, 1, "node", 5);
}

/* As Microsoft's Direct3D 10 sample does: the one predicated draw is deep in a mesh helper. */
static void mesh_helper(void)
{
    start();
    LIST(SetPredication, values, 0, IF_ZERO);
    /* the mesh is drawn */
    draw_node(3);
    next_frame();
}

APART void draw_sky(void)
{
    LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
}

APART void draw_ground(void)
{
    LIST(DrawInstanced, 3, 2, VISIBLE_TRIANGLE, 0);
}

static void no_wrapper(void)
{
    start();
    LIST(SetPredication, values, 0, IF_ZERO);
    draw_sky();
    draw_ground();
    next_frame();
}

/* With the marker, the compiler cannot fold it into the next function. */
APART void third_party(void)
{
    LIST(SetMarker, 1, "theirs", 7);
    rhi_predicate(values, 4);
}

APART void ours(void)
{
    /* our mistake */
    rhi_predicate(values, 4);
}

static void fail_frame(void)
{
    EXPECT(rig12_run(&rig) != S_OK);
}

static void two_callers(void)
{
    start();
    third_party();
    fail_frame();
    for (int frame = 0; frame < 3; frame++)
        next_frame();
    ours();
    fail_frame();
}

static void many_predicates(void)
{
    for (int i = 0; i < MANY; i++) {
        ID3D12Resource *flags = flags_buffer();
        WCHAR name[] = {'a' + i % 8, 'a' + i / 8, 0};
        ID3D12Resource_SetName(flags, name);
        rhi_predicate(flags, 4);
    }
    fail_frame();
}

APART void pass_on(int levels)
{
    if (levels)
        pass_on(levels - 1);
    else
        rhi_predicate(values, 4);
    LIST(SetMarker, 1, "level", 6);
}

/* The same mistake at each depth of a recursion, the first time under seven frames. */
static void deep_mistake(void)
{
    start();
    for (int levels = 5; levels >= 0; levels--)
        pass_on(levels);
    fail_frame();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(engine),          SCENARIO(warmed_up),    SCENARIO(all_in_one),
        SCENARIO(mesh_helper),     SCENARIO(no_wrapper),   SCENARIO(two_callers),
        SCENARIO(many_predicates), SCENARIO(deep_mistake), SCENARIO(tangled),
        SCENARIO(shared_slot),     SCENARIO(stolen_job),
    };
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
