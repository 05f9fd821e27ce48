/* Families of scenes in which predication pays, or does not. The argument is a seed. */
#include "tests/programs/start12.h"

enum {
    MAX_OBJECTS = 24,
    SIZE = 64
};

static struct object {
    UINT proxy, instances;
    unsigned first_hidden, hidden_frames;
} objects[MAX_OBJECTS];

static unsigned count, frames;

static unsigned between(unsigned least, unsigned most)
{
    return least + random_below(most - least + 1);
}

static void plan(unsigned least, unsigned most)
{
    random_seed((uint64_t)scenario_number(0, 1));
    count = between(least, most);
    frames = between(30, 60);
}

/* Hidden for a stretch in the middle of the run. */
static struct object passing(UINT proxy, UINT instances)
{
    return (struct object){proxy, instances, between(3, frames / 3),
                           between(frames / 4, frames / 2)};
}

static void render(void)
{
    ID3D12QueryHeap *heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, count);
    ID3D12Resource *results = plain_buffer(count * sizeof(uint64_t));
    EXPECT(stage12_init(&stage, &rig, SIZE, SIZE));
    for (unsigned frame = 0; frame < frames; frame++) {
        stage12_clear(&stage, rig.list, COLOUR_BLACK);
        stage12_bind(&stage, &rig, rig.list);
        LIST(SetPipelineState, stage.invisible);
        for (unsigned i = 0; i < count; i++) {
            bool hidden = frame - objects[i].first_hidden < objects[i].hidden_frames;
            LIST(BeginQuery, heap, QUERY(BINARY_OCCLUSION), i);
            LIST(DrawInstanced, 3, objects[i].proxy, hidden ? HIDDEN_TRIANGLE : VISIBLE_TRIANGLE,
                 0);
            LIST(EndQuery, heap, QUERY(BINARY_OCCLUSION), i);
        }
        LIST(ResolveQueryData, heap, QUERY(BINARY_OCCLUSION), 0, count, results, 0);
        d3d12_transition(rig.list, results, STATE(COPY_DEST), STATE(PREDICATION));
        LIST(SetPipelineState, stage.solid);
        for (unsigned i = 0; i < count; i++) {
            LIST(SetPredication, results, i * sizeof(uint64_t), IF_ZERO);
            LIST(DrawInstanced, 3, objects[i].instances, VISIBLE_TRIANGLE, 0);
        }
        next_frame();
    }
}

/* A heavy object that is never seen, among light ones that sometimes are. */
static void always_hidden(void)
{
    plan(2, 8);
    objects[0] = (struct object){1, between(300, 2000), 0, frames};
    for (unsigned i = 1; i < count; i++)
        objects[i] = passing(1, between(1, 3));
    render();
}

/* Seen in the first frame alone, when its shaders are compiled. */
static void drawn_once(void)
{
    plan(1, 3);
    for (unsigned i = 0; i < count; i++)
        objects[i] = (struct object){1, between(1, 60), 1, frames};
    render();
}

/* A short run, in which compiling takes longer than all that is saved. */
static void cold_start(void)
{
    plan(1, 3);
    for (unsigned i = 0; i < count; i++)
        objects[i] = (struct object){1, between(40, 200), between(5, 10), frames};
    render();
}

static void cheap_objects(void)
{
    plan(8, MAX_OBJECTS);
    for (unsigned i = 0; i < count; i++)
        objects[i] = passing(between(1, 4), between(1, 2));
    render();
}

static void costly_proxies(void)
{
    plan(2, 6);
    for (unsigned i = 0; i < count; i++)
        objects[i] = passing(between(100, 400), between(5, 60));
    render();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(always_hidden), SCENARIO(drawn_once),     SCENARIO(cold_start),
        SCENARIO(cheap_objects), SCENARIO(costly_proxies),
    };
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
