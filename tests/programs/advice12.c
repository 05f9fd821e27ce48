/* Direct3D 12 scenes that earn advice. The first argument is "wrong", "mended" for the scene that
 * has followed the advice, or the name of a look-alike. Each prints the vertices that the GPU drew,
 * and the calls of the kind in question. */
#include <stdio.h>
#include <string.h>

#include "tests/programs/start12.h"

enum {
    FRAMES = 12,
    SLOTS = 64
};

static ID3D12QueryHeap *occlusion, *statistics;
static ID3D12Resource *results, *counted;
static uint64_t vertices, calls;

static bool is(const char *form)
{
    return strcmp(scenario_word(0), form) == 0;
}

static void begin_frame(void)
{
    if (!occlusion) {
        occlusion = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, SLOTS);
        statistics = query_heap(D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS, 1);
        results = plain_buffer(SLOTS * sizeof(uint64_t));
        counted = rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_READBACK, 256, 0));
    }
    LIST(BeginQuery, statistics, QUERY(PIPELINE_STATISTICS), 0);
}

static void end_frame(void)
{
    LIST(SetPredication, NULL, 0, 0);
    LIST(EndQuery, statistics, QUERY(PIPELINE_STATISTICS), 0);
    LIST(ResolveQueryData, statistics, QUERY(PIPELINE_STATISTICS), 0, 1, counted, 0);
    next_frame();
    vertices += ((const D3D12_QUERY_DATA_PIPELINE_STATISTICS *)d3d12_map(counted))->IAVertices;
}

static void test(UINT slot, bool visible, UINT instances)
{
    LIST(BeginQuery, occlusion, QUERY(BINARY_OCCLUSION), slot);
    LIST(DrawInstanced, 3, instances, visible ? VISIBLE_TRIANGLE : HIDDEN_TRIANGLE, 0);
    LIST(EndQuery, occlusion, QUERY(BINARY_OCCLUSION), slot);
}

static void resolve(UINT first, UINT count)
{
    d3d12_transition(rig.list, results, STATE(PREDICATION), STATE(COPY_DEST));
    LIST(ResolveQueryData, occlusion, QUERY(BINARY_OCCLUSION), first, count, results,
         first * sizeof(uint64_t));
    d3d12_transition(rig.list, results, STATE(COPY_DEST), STATE(PREDICATION));
    calls++;
}

static void draw_under(ID3D12Resource *buffer, UINT slot, D3D12_PREDICATION_OP operation,
                       UINT instances)
{
    LIST(SetPredication, buffer, slot * sizeof(uint64_t), operation);
    LIST(DrawInstanced, 3, instances, VISIBLE_TRIANGLE, 0);
    LIST(SetPredication, NULL, 0, 0);
}

static void one_object(bool has_query, bool visible, UINT proxy, UINT object,
                       D3D12_PREDICATION_OP operation)
{
    begin_frame();
    if (has_query) {
        test(0, visible, proxy);
        resolve(0, 1);
    }
    draw_under(has_query ? results : NULL, 0, operation, object);
    end_frame();
}

static void inverted(void)
{
    for (int frame = 0; frame < FRAMES; frame++) {
        one_object(true, frame < 2, 1, 10, is("mended") ? IF_ZERO : IF_NOT_ZERO);
        if (is("fallback"))
            one_object(true, frame < 2, 1, 10, IF_ZERO);
    }
}

static void never_skips(void)
{
    for (int frame = 0; frame < FRAMES; frame++)
        one_object(!is("mended"), !is("once") || frame, 1, 10, IF_ZERO);
}

static void costs_more(void)
{
    for (int frame = 0; frame < 2 * FRAMES; frame++)
        one_object(!is("mended"), frame < FRAMES && !is("always_hidden"), 30000, 1, IF_ZERO);
}

/* Mended, an object that was seen is drawn for three frames with no query. */
static void flickers(void)
{
    for (int frame = 0; frame < 4 * FRAMES; frame++)
        one_object(!is("mended") || frame % 4 == 0, is("once") ? frame < FRAMES : frame % 2 == 0,
                   10, 10, IF_ZERO);
}

/* Objects take slots from a ring, in batches. Every third is hidden, and none ever changes, but
 * with "wrong", where each keeps its slot and all of them blink. "split" submits each batch. */
static void pool(void)
{
    const UINT batch = is("wrong") ? SLOTS / 4 : SLOTS / 2, batches = is("wrong") ? 4 : 3;
    for (UINT frame = 0, first = 0; frame < 2 * FRAMES; frame++) {
        begin_frame();
        for (UINT done = 0; done < batches * batch;
             done += batch, first = (first + batch) % SLOTS) {
            for (UINT i = 0; i < batch; i++)
                test(first + i, is("wrong") ? (i + frame) % 2 : (done + i) % 3, 1);
            resolve(first, batch);
            for (UINT i = 0; i < batch; i++)
                draw_under(results, first + i, IF_ZERO, 1);
            if (is("split")) {
                end_frame();
                begin_frame();
            }
        }
        end_frame();
    }
}

/* With "chained", each proxy is tested only if the one before was seen, so none can wait. With
 * "one_query", the same result is resolved each time. */
static void single_resolves(void)
{
    for (int frame = 0; frame < FRAMES; frame++) {
        begin_frame();
        for (UINT i = 0; i < 8; i++) {
            if (is("chained") && i)
                LIST(SetPredication, results, (i - 1) * sizeof(uint64_t), IF_ZERO);
            if (!i || !is("one_query"))
                test(i, i < 4, 1);
            LIST(SetPredication, NULL, 0, 0);
            if (!is("mended"))
                resolve(is("one_query") ? 0 : i, 1);
        }
        if (is("mended"))
            resolve(0, 8);
        for (UINT i = 0; i < 8; i++)
            draw_under(results, i, IF_ZERO, 10);
        end_frame();
    }
}

static void redundant_set(void)
{
    ID3D12Resource *flags = flags_buffer();
    begin_frame();
    for (uint64_t i = 0; i < 4; i++) {
        if (!i || !is("mended")) {
            LIST(SetPredication, flags, is("alternating") ? i % 2 * 8 : 8, IF_ZERO);
            calls++;
        }
        LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
    }
    end_frame();
}

/* The value is 0 in every frame, as 4 bytes or as 8. The other 4 hold an old 1, were never written
 * ("fresh"), were cleared once ("cleared"), or are written by a copy of their own ("two_copies").
 */
static void half_written(void)
{
    ID3D12Resource *flags = flags_buffer();
    ID3D12Resource *buffer =
        is("fresh") ? plain_buffer(8)
                    : rig12_filled_buffer(&rig, &(uint64_t){is("cleared") ? 0 : 1ULL << 32}, 8, 0,
                                          STATE(PREDICATION));
    next_frame();
    for (int frame = 0; frame < FRAMES; frame++) {
        begin_frame();
        LIST(CopyBufferRegion, buffer, 0, flags, 0, is("mended") ? 8 : 4);
        if (is("two_copies"))
            LIST(CopyBufferRegion, buffer, 4, flags, 0, 4);
        d3d12_transition(rig.list, buffer, STATE(COPY_DEST), STATE(PREDICATION));
        draw_under(buffer, 0, IF_ZERO, 10);
        end_frame();
    }
}

static void store(ID3D12Resource *buffer, D3D12_RESOURCE_STATES before, uint32_t offset,
                  uint32_t value)
{
    d3d12_transition(rig.list, buffer, before, STATE(UNORDERED_ACCESS));
    rig12_bind_store(&rig, rig.list, buffer, offset, value);
    LIST(Dispatch, 1, 1, 1);
    d3d12_transition(rig.list, buffer, STATE(UNORDERED_ACCESS), STATE(PREDICATION));
    stage12_bind(&stage, &rig, rig.list);
}

/* The values of the second argument, one to a frame, are written by the "cpu", by a "copy" of
 * that, or by a "shader", also into a slot that a query had first ("reused"), or beside a high word
 * of 1 ("narrow"). */
static void source(void)
{
    ID3D12Resource *flags = flags_buffer();
    ID3D12Resource *buffer =
        rig12_filled_buffer(&rig, &(uint64_t){is("narrow") ? 1ULL << 32 : 0}, 8,
                            D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS, STATE(PREDICATION));
    next_frame();
    for (const char *value = scenario_word(1); *value; value++) {
        begin_frame();
        if (is("reused") && value == scenario_word(1)) {
            test(0, false, 1);
            LIST(ResolveQueryData, occlusion, QUERY(BINARY_OCCLUSION), 0, 1, buffer, 0);
            d3d12_transition(rig.list, buffer, STATE(COPY_DEST), STATE(PREDICATION));
        } else if (is("copy")) {
            LIST(CopyBufferRegion, buffer, 0, flags, *value == '1' ? 8 : 0, 8);
            d3d12_transition(rig.list, buffer, STATE(COPY_DEST), STATE(PREDICATION));
        } else if (is("cpu")) {
            *(uint64_t *)d3d12_map(flags) = *value == '1';
        } else {
            store(buffer, STATE(COMMON), 0, *value == '1');
        }
        draw_under(is("cpu") ? flags : buffer, 0, IF_ZERO, 1);
        end_frame();
    }
}

/* In each frame a shader writes 7 over a query's result, or over a 0 from the CPU ("counter"). */
static void overwritten(void)
{
    ID3D12Resource *flags = flags_buffer();
    ID3D12Resource *buffer =
        rig12_keep(&rig, d3d12_buffer(rig.device, D3D12_HEAP_TYPE_DEFAULT, 8,
                                      D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS));
    for (int frame = 0; frame < FRAMES; frame++) {
        begin_frame();
        test(0, false, 1);
        if (is("counter"))
            LIST(CopyBufferRegion, buffer, 0, flags, 0, 4);
        else
            LIST(ResolveQueryData, occlusion, QUERY(BINARY_OCCLUSION), 0, 1, buffer, 0);
        store(buffer, STATE(COPY_DEST), 0, 7);
        draw_under(buffer, 0, IF_ZERO, 1);
        end_frame();
    }
}

/* Each frame issues three queries and uses one. With "read_back" the CPU gets them all. */
static void spare_queries(void)
{
    for (int frame = 0; frame < FRAMES; frame++) {
        begin_frame();
        for (UINT i = 0; i < 3; i++)
            test(i, false, 1);
        resolve(0, 3);
        draw_under(results, 0, IF_ZERO, 1);
        if (is("read_back")) {
            d3d12_transition(rig.list, results, STATE(PREDICATION), STATE(COPY_SOURCE));
            LIST(CopyBufferRegion, counted, 128, results, 0, 24);
        }
        end_frame();
    }
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(inverted),      SCENARIO(never_skips),  SCENARIO(costs_more),
        SCENARIO(flickers),      SCENARIO(pool),         SCENARIO(single_resolves),
        SCENARIO(redundant_set), SCENARIO(half_written), SCENARIO(source),
        SCENARIO(spare_queries), SCENARIO(overwritten),
    };
    int status = main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
    printf("%llu %llu\n", (unsigned long long)vertices, (unsigned long long)calls);
    return status;
}
