/* Random legal lists on two queues, beside a model of the specification. The program checks what it
 * reads back against the model, and prints the rows that the log should have. */
#include <stdio.h>
#include <string.h>

#include "tests/programs/start12.h"

enum {
    SLOTS = 4,
    PIXELS = 8,
    CELLS = 8,
    LISTS = 3,
    OPS = 40,
    SUBMISSIONS = 24
};

enum kind {
    SET,
    UNSET,
    WRITE,
    STORE,
    AIM,
    PAINT,
    DRAW,
    BUNDLE,
    CLEAR,
    COPY,
    KINDS
};

struct op {
    enum kind kind;
    unsigned a, b;
};

static const uint64_t VALUES[] = {0, 1, (uint64_t)1 << 32, UINT64_MAX};

static struct model {
    uint64_t slots[SLOTS], cells[CELLS];
    uint32_t pixels[PIXELS];
    uint64_t vertices[LISTS], invocations[LISTS];
} model;

static struct op programs[LISTS][OPS];
static CommandList *lists[LISTS], *bundle;
static ID3D12Resource *values, *slots, *cells, *statistics;
static ID3D12QueryHeap *heap;
static struct stage12 strip;

static struct solid_constants constants_of(unsigned shade)
{
    struct solid_constants constants = plain_green;
    constants.colour[0] = (float)shade / 255;
    return constants;
}

static void record_op(CommandList *list, struct op op, unsigned *shade)
{
    const D3D12_RECT pixel = {(LONG)op.a % PIXELS, 0, (LONG)op.a % PIXELS + 1, 1};
    struct solid_constants constants = constants_of(op.b);
    D3D12_RESOURCE_STATES writing = op.kind == WRITE ? STATE(COPY_DEST) : STATE(UNORDERED_ACCESS);
    UINT slot = op.a % SLOTS * 8;
    if (op.kind == WRITE || op.kind == STORE)
        d3d12_transition(list, slots, STATE(PREDICATION), writing);
    switch (op.kind) {
    case SET:
    case UNSET:
        ON(list, SetPredication, op.kind == SET ? slots : NULL, slot, op.b % 2);
        break;
    case WRITE:
        ON(list, CopyBufferRegion, slots, slot, values, (UINT64)op.b % 4 * 8, 8);
        break;
    case STORE:
        rig12_bind_store(&rig, list, slots, slot + op.b % 2 * 4, op.b / 2 % 2);
        ON(list, Dispatch, 1, 1, 1);
        /* vkd3d 1.2 keeps one set of root constants for both pipelines. */
        constants = constants_of(*shade);
        ON(list, SetPipelineState, strip.solid);
        stage12_set_constants(list, &constants);
        break;
    case AIM:
        ON(list, RSSetScissorRects, 1, &pixel);
        break;
    case PAINT:
        *shade = op.b;
        stage12_set_constants(list, &constants);
        break;
    case DRAW:
        ON(list, DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
        break;
    case BUNDLE:
        ON(list, ExecuteBundle, bundle);
        break;
    case CLEAR:
        ON(list, ClearRenderTargetView, strip.colour_view, constants.colour, 1, &pixel);
        break;
    default:
        ON(list, CopyBufferRegion, cells, (UINT64)op.a % CELLS * 8, values, (UINT64)op.b % 4 * 8,
           8);
    }
    if (op.kind == WRITE || op.kind == STORE)
        d3d12_transition(list, slots, writing, STATE(PREDICATION));
}

static void record(UINT index)
{
    CommandList *list = lists[index];
    unsigned shade = 0;
    ON(list, Reset, rig12_keep(&rig, d3d12_allocator(rig.device, rig.type)), NULL);
    ON(list, BeginQuery, heap, QUERY(PIPELINE_STATISTICS), index);
    stage12_bind(&strip, &rig, list);
    ON(list, RSSetScissorRects, 1, (&(D3D12_RECT){0, 0, 1, 1}));
    for (int i = 0; i < OPS; i++) {
        programs[index][i] = (struct op){random_below(5) ? random_below(KINDS) : SET,
                                         random_below(256), random_below(256)};
        record_op(list, programs[index][i], &shade);
    }
    ON(list, EndQuery, heap, QUERY(PIPELINE_STATISTICS), index);
    ON(list, ResolveQueryData, heap, QUERY(PIPELINE_STATISTICS), index, 1, statistics,
       index * sizeof(D3D12_QUERY_DATA_PIPELINE_STATISTICS));
    EXPECT(ON(list, Close) == S_OK);
}

static void apply(UINT index, struct op op, unsigned aim, unsigned shade)
{
    if (op.kind == WRITE) {
        model.slots[op.a % SLOTS] = VALUES[op.b % 4];
    } else if (op.kind == STORE) {
        memcpy((char *)&model.slots[op.a % SLOTS] + (size_t)op.b % 2 * 4, &(uint32_t){op.b / 2 % 2},
               4);
        model.invocations[index]++;
    } else if (op.kind == CLEAR) {
        model.pixels[op.a % PIXELS] = PIXEL_GREEN | op.b;
    } else if (op.kind == COPY) {
        model.cells[op.a % CELLS] = VALUES[op.b % 4];
    } else {
        model.pixels[aim] = PIXEL_GREEN | shade;
        model.vertices[index] += op.kind == DRAW ? 3 : 6;
    }
}

static void simulate(UINT index, int submission)
{
    static const char *const names[KINDS] = {
        [WRITE] = "CopyBufferRegion",      [STORE] = "Dispatch",
        [DRAW] = "DrawInstanced",          [BUNDLE] = "DrawInstanced",
        [CLEAR] = "ClearRenderTargetView", [COPY] = "CopyBufferRegion"};
    bool predicated = false, skips = false;
    uint64_t latched = 0;
    unsigned aim = 0, shade = 0;
    model.vertices[index] = model.invocations[index] = 0;
    for (const struct op *op = programs[index]; op < programs[index] + OPS; op++) {
        if (op->kind <= UNSET) {
            predicated = op->kind == SET;
            latched = model.slots[op->a % SLOTS];
            skips = predicated && (latched != 0) == op->b % 2;
        }
        aim = op->kind == AIM ? op->a % PIXELS : aim;
        shade = op->kind == PAINT ? op->b : shade;
        if (names[op->kind] && predicated)
            printf("%d %s %s %lld\n", submission, names[op->kind], skips ? "skipped" : "executed",
                   (long long)latched);
        if (names[op->kind] && !skips)
            apply(index, *op, aim, shade);
    }
}

static void set_up(void)
{
    stage12_init(&strip, &rig, PIXELS, 1);
    stage12_clear(&strip, rig.list, COLOUR_BLACK);
    for (int i = 0; i < PIXELS; i++)
        model.pixels[i] = PIXEL_BLACK;
    values = rig12_keep(&rig, d3d12_upload(rig.device, VALUES, sizeof(VALUES)));
    slots = rig12_filled_buffer(&rig, model.slots, sizeof(model.slots),
                                D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS, STATE(PREDICATION));
    cells = rig12_filled_buffer(&rig, model.cells, sizeof(model.cells), 0, STATE(COPY_DEST));
    statistics = rig12_filled_buffer(&rig, (D3D12_QUERY_DATA_PIPELINE_STATISTICS[LISTS]){{0}},
                                     LISTS * sizeof(D3D12_QUERY_DATA_PIPELINE_STATISTICS), 0,
                                     STATE(COPY_DEST));
    heap = query_heap(D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS, LISTS);
    bundle = new_list(D3D12_COMMAND_LIST_TYPE_BUNDLE);
    ON(bundle, SetPipelineState, strip.solid);
    ON(bundle, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ON(bundle, DrawInstanced, 3, 2, VISIBLE_TRIANGLE, 0);
    ON(bundle, Close);
    rig12_run(&rig);
    for (UINT i = 0; i < LISTS; i++) {
        lists[i] = new_list(rig.type);
        ON(lists[i], Close);
        record(i);
    }
}

static void compare(void)
{
    struct model seen;
    D3D12_QUERY_DATA_PIPELINE_STATISTICS counted[LISTS];
    rig12_read(&rig, slots, STATE(COMMON), seen.slots, sizeof(seen.slots));
    rig12_read(&rig, cells, STATE(COMMON), seen.cells, sizeof(seen.cells));
    rig12_read(&rig, strip.colour, STATE(RENDER_TARGET), seen.pixels, sizeof(seen.pixels));
    rig12_read(&rig, statistics, STATE(COMMON), counted, sizeof(counted));
    EXPECT(memcmp(seen.slots, model.slots, sizeof(seen.slots)) == 0);
    EXPECT(memcmp(seen.cells, model.cells, sizeof(seen.cells)) == 0);
    EXPECT(memcmp(seen.pixels, model.pixels, sizeof(seen.pixels)) == 0);
    for (int i = 0; i < LISTS; i++)
        EXPECT(counted[i].IAVertices == model.vertices[i] &&
               counted[i].CSInvocations == model.invocations[i]);
}

static void random_lists(void)
{
    struct rig12 second;
    random_seed((uint64_t)scenario_number(0, 1));
    set_up();
    rig12_init(&second, rig.device, rig.type);
    ID3D12Fence *order = rig12_keep(&rig, d3d12_fence(rig.device));
    uint64_t busy_until[LISTS] = {0};
    for (int submission = 1; submission <= SUBMISSIONS; submission++) {
        ID3D12CommandQueue *queue = random_below(2) ? rig.queue : second.queue;
        UINT index = random_below(LISTS);
        /* A list may be recorded anew at any time, but be submitted again only once it has run. */
        if (random_below(2)) {
            record(index);
        } else {
            ID3D12Fence_SetEventOnCompletion(order, busy_until[index], rig.event);
            rig.await_event(rig.event);
        }
        ID3D12CommandQueue_Wait(queue, order, submission - 1);
        submit(queue, lists[index]);
        ID3D12CommandQueue_Signal(queue, order, busy_until[index] = submission);
        simulate(index, submission);
    }
    ID3D12CommandQueue_Wait(rig.queue, order, SUBMISSIONS);
    compare();
    rig12_free(&second);
}

int main(int argc, char **argv)
{
    return main12(&(struct scenario)SCENARIO(random_lists), 1, argc, argv);
}
