/* Direct3D 12 scenes whose reports are known by construction. */
#include <string.h>

#include "tests/programs/names.h"
#include "tests/programs/start12.h"

enum {
    FRAMES = 12
};

static void draw_under(ID3D12Resource *buffer, uint64_t offset, D3D12_PREDICATION_OP operation,
                       UINT instances)
{
    LIST(SetPredication, buffer, offset, operation);
    LIST(DrawInstanced, 3, instances, VISIBLE_TRIANGLE, 0);
    LIST(SetPredication, NULL, 0, 0);
}

/* In each frame: 30 vertices, 24 groups and 16 bytes are saved, and 6 vertices and 64 bytes are
 * needed. The argument moves that many frames' draws from saved to needed. */
static void counts(void)
{
    ID3D12Resource *flags = flags_buffer(), *copy = plain_buffer(16);
    ID3D12Resource *stored =
        rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_DEFAULT, 16,
                                      D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS));
    ID3D12CommandQueue_BeginEvent(rig.queue, 1, "game", 5);
    for (int frame = 0; frame < FRAMES; frame++) {
        LIST(BeginEvent, 0, L"opaque", sizeof(L"opaque"));
        LIST(SetPredication, flags, frame < scenario_number(0, 0) ? 8 : 0, IF_ZERO);
        LIST(DrawInstanced, 3, 10, VISIBLE_TRIANGLE, 0);
        LIST(SetPredication, flags, 0, IF_NOT_ZERO);
        LIST(DrawInstanced, 3, 2, VISIBLE_TRIANGLE, 0);
        LIST(ClearRenderTargetView, stage.colour_view, COLOUR_BLACK, 0, NULL);
        LIST(EndEvent);
        LIST(SetPredication, flags, 8, IF_NOT_ZERO);
        LIST(CopyResource, copy, flags);
        rig12_bind_store(&rig, rig.list, stored, 0, 1);
        LIST(Dispatch, 2, 3, 4);
        next_frame();
    }
}

/* Draws a proxy of so many instances under a query, and gives a copy of the result. */
static ID3D12Resource *tested(bool visible, UINT instances)
{
    static ID3D12QueryHeap *heap;
    static ID3D12Resource *resolved, *copy;
    if (!heap) {
        heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 1);
        resolved = plain_buffer(8);
        copy = plain_buffer(16);
        ID3D12Resource_SetName(copy, L"tested");
    }
    LIST(BeginQuery, heap, QUERY(BINARY_OCCLUSION), 0);
    LIST(DrawInstanced, 3, instances, visible ? VISIBLE_TRIANGLE : HIDDEN_TRIANGLE, 0);
    /* the query ends */
    LIST(EndQuery, heap, QUERY(BINARY_OCCLUSION), 0);
    LIST(ResolveQueryData, heap, QUERY(BINARY_OCCLUSION), 0, 1, resolved, 0);
    d3d12_transition(rig.list, resolved, STATE(COPY_DEST), STATE(COPY_SOURCE));
    LIST(CopyBufferRegion, copy, 8, resolved, 0, 8);
    d3d12_transition(rig.list, copy, STATE(COPY_DEST), STATE(PREDICATION));
    return copy;
}

/* One object, visible in the frames marked 1 in the first argument. Then come the instances in its
 * proxy, in itself, and the operations to draw it under: 1 for IF_ZERO, 2 for the other, 3 both. */
static void object(void)
{
    for (const char *frame = scenario_word(0); *frame; frame++) {
        ID3D12Resource *result = tested(*frame == '1', (UINT)scenario_number(1, 1));
        for (int operation = 0; operation < 2; operation++)
            if (scenario_number(3, 1) >> operation & 1)
                draw_under(result, 8, operation, (UINT)scenario_number(2, 1));
        next_frame();
    }
}

/* Setting it again is redundant, unless the value may have changed in between. */
static void set_twice(void)
{
    ID3D12Resource *buffer = rig12_filled_buffer(&rig, &(uint64_t){1}, 8, 0, STATE(PREDICATION));
    LIST(SetPredication, buffer, 0, IF_ZERO);
    if (!scenario_is_wrong()) {
        d3d12_transition(rig.list, buffer, STATE(PREDICATION), STATE(COPY_DEST));
        LIST(CopyBufferRegion, buffer, 0, flags_buffer(), 0, 8);
        d3d12_transition(rig.list, buffer, STATE(COPY_DEST), STATE(PREDICATION));
    }
    draw_under(buffer, 0, IF_ZERO, 1);
    next_frame();
}

static void hostile_names(void)
{
    ID3D12Resource *flags = flags_buffer();
    ID3D12Resource_SetName(flags, HOSTILE_NAME);
    LIST(BeginEvent, 0, HOSTILE_NAME, sizeof(HOSTILE_NAME));
    for (int frame = 0; frame < FRAMES; frame++) {
        draw_under(flags, 8, IF_ZERO, 1);
        next_frame();
    }
    LIST(SetPredication, flags, 4, IF_ZERO);
}

static void long_name(void)
{
    static WCHAR name[100000];
    ID3D12Resource *flags = flags_buffer();
    for (size_t i = 0; i + 1 < sizeof(name) / sizeof(*name); i++)
        name[i] = 0x20ac;
    ID3D12Resource_SetName(flags, name);
    draw_under(flags, 0, IF_ZERO, 1);
    next_frame();
    LIST(SetPredication, flags, 4, IF_ZERO);
}

static void nothing(void)
{
    LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
    EXPECT(stage_is_green());
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(counts),        SCENARIO(object),    SCENARIO(set_twice),
        SCENARIO(hostile_names), SCENARIO(long_name), SCENARIO(nothing),
    };
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
