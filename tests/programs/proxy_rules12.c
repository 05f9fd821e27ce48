/* More scenarios like those of rules12.c: predicates that gate the proxy of a query. */
#include "tests/programs/rules12.h"

enum {
    FRAMES = 8,
    NO_GATE = -1
};

static ID3D12Resource *results;
static ID3D12QueryHeap *heap;

static void start(void)
{
    results = plain_buffer(16);
    heap = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, 2);
    ON(results, SetName, L"statue");
}

/* Issues a query from a proxy that is hidden, and that result `gate` predicates. */
static void probe(UINT query, int gate)
{
    LIST(BeginQuery, heap, QUERY(BINARY_OCCLUSION), query);
    LIST(SetPredication, gate == NO_GATE ? NULL : results, 8 * (UINT64)gate, IF_ZERO);
    /* self_gated fires predicate-gates-own-query
     * through_a_copy fires predicate-gates-own-query
     * hierarchy fires predicate-gates-own-query
     * resolved_a_frame_later fires predicate-gates-own-query */
    LIST(DrawInstanced, 3, 1, HIDDEN_TRIANGLE, 0);
    LIST(SetPredication, NULL, 0, IF_ZERO);
    LIST(EndQuery, heap, QUERY(BINARY_OCCLUSION), query);
}

static void draw_object(UINT64 result)
{
    LIST(SetPredication, results, 8 * result, IF_ZERO);
    LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
    LIST(SetPredication, NULL, 0, IF_ZERO);
}

/* Each buffer decays at the frame's end, so it needs no barrier. */
static void resolve(UINT count, ID3D12Resource *target)
{
    next_frame();
    LIST(ResolveQueryData, heap, QUERY(BINARY_OCCLUSION), 0, count, target, 0);
    next_frame();
}

static void self_gated(void)
{
    start();
    for (int frame = 0; frame < FRAMES; frame++) {
        draw_object(0);
        probe(0, WRONG ? 0 : NO_GATE);
        d3d12_transition(rig.list, results, STATE(PREDICATION), STATE(COPY_DEST));
        LIST(ResolveQueryData, heap, QUERY(BINARY_OCCLUSION), 0, 1, results, 0);
        next_frame();
    }
}

static void resolved_a_frame_later(void)
{
    start();
    for (int frame = 0; frame < FRAMES; frame++) {
        draw_object(0);
        probe(0, WRONG ? 0 : NO_GATE);
        resolve(1, results);
    }
}

static void through_a_copy(void)
{
    ID3D12Resource *staging = plain_buffer(8);
    start();
    for (int frame = 0; frame < FRAMES; frame++) {
        probe(0, 0);
        resolve(1, staging);
        LIST(CopyBufferRegion, results, WRONG ? 0 : 8, staging, 0, 8);
        next_frame();
    }
}

/* A parent may gate its child's proxy, in the same buffer. */
static void hierarchy(void)
{
    start();
    for (int frame = 0; frame < FRAMES; frame++) {
        probe(0, NO_GATE);
        probe(1, WRONG ? 1 : 0);
        draw_object(1);
        resolve(2, results);
    }
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(self_gated),
        SCENARIO(resolved_a_frame_later),
        SCENARIO(through_a_copy),
        SCENARIO(hierarchy),
    };
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
