/* Command lists. Most scenarios print what they read back, which must be the same with no layer, so
 * their predicates skip nothing. Their argument says what comes between the commands. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/programs/start11.h"

#include <psapi.h>

static ID3D11Predicate *visible;

static void start(void)
{
    issue(visible = new_predicate("box", 0), true);
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
}

static void interrupt(void)
{
    const char *how = scenario_word(0);
    bool stamps = strcmp(how, "timestamp") == 0;
    if (strcmp(how, "predicate") == 0) {
        SET(visible, FALSE);
        return;
    }
    ID3D11Query *query = rig11_keep(&rig, d3d11_query(rig.device, stamps ? D3D11_QUERY_TIMESTAMP
                                                                  : strcmp(how, "occlusion") == 0
                                                                      ? D3D11_QUERY_OCCLUSION
                                                                      : D3D11_QUERY_SO_STATISTICS));
    if (!stamps)
        BEGIN(query);
    END(query);
}

static ID3D11CommandList *finish(BOOL keeps_state)
{
    ID3D11CommandList *list = NULL;
    EXPECT(CONTEXT(FinishCommandList, keeps_state, &list) == S_OK);
    return rig11_keep(&rig, list);
}

static void print_bytes(const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        printf("%02x", ((const uint8_t *)data)[i]);
    puts("");
}

/* It has room for 16 points, which start at the second. */
static ID3D11Buffer *start_stream(void)
{
    static const struct vertex zeroes[16];
    ID3D11Buffer *buffer = rig11_start_stream(&rig, 16);
    ON(rig.immediate, UpdateSubresource, (void *)buffer, 0, NULL, zeroes, 0, 0);
    CONTEXT(SOSetTargets, 1, &buffer, &(UINT){sizeof(struct vertex)});
    return buffer;
}

static void print_stream(ID3D11Buffer *buffer)
{
    struct vertex points[16];
    rig.context = rig.immediate;
    CONTEXT(ClearState);
    rig11_read(&rig, buffer, 0, points, sizeof(points));
    EXPECT(points[0].shade == 0 && points[1].shade == 1);
    print_bytes(points, sizeof(points));
}

static void stream_appends(void)
{
    start();
    ID3D11Buffer *buffer = start_stream();
    for (UINT i = 0; i < 4; i++) {
        CONTEXT(Draw, 2, i);
        interrupt();
    }
    ON(rig.immediate, ExecuteCommandList, finish(FALSE), FALSE);
    print_stream(buffer);
}

static void stream_kept_by_context(void)
{
    start();
    ID3D11Buffer *buffer = start_stream();
    CONTEXT(Draw, 4, 0);
    ON(rig.immediate, ExecuteCommandList, finish(TRUE), FALSE);
    CONTEXT(Draw, 1, 5);
    interrupt();
    CONTEXT(Draw, 1, 4);
    ON(rig.immediate, ExecuteCommandList, finish(FALSE), FALSE);
    print_stream(buffer);
}

/* Around a list on the immediate context, and then around one inside another. */
static void stream_restored(void)
{
    start();
    interrupt();
    DRAW(VISIBLE_TRIANGLE);
    ID3D11CommandList *list = finish(FALSE);
    Context *contexts[] = {rig.immediate, rig.context};
    for (int i = 0; i < 2; i++) {
        rig.context = contexts[i];
        stage11_bind(&stage, rig.context);
        ID3D11Buffer *buffer = start_stream();
        CONTEXT(Draw, 4, 0);
        CONTEXT(ExecuteCommandList, list, TRUE);
        CONTEXT(Draw, 2, 4);
        rig11_run(&rig);
        print_stream(buffer);
    }
}

static void stream_swapped(void)
{
    start();
    interrupt();
    DRAW(VISIBLE_TRIANGLE);
    ID3D11CommandList *list = finish(FALSE);
    rig.context = rig.immediate;
    ID3D11Buffer *buffer = start_stream();
    CONTEXT(Draw, 1, 0);
    ID3DDeviceContextState *own = swap_to_new_state();
    CONTEXT(SOSetTargets, 0, NULL, NULL);
    swap_to(own);
    CONTEXT(ExecuteCommandList, list, TRUE);
    CONTEXT(Draw, 2, 4);
    print_stream(buffer);
}

/* The second list starts with the predicate that the first, which it executes, is to issue. */
static void kept_predicate(void)
{
    ID3D11Predicate *predicate = new_predicate("late", 0);
    start();
    issue(predicate, true);
    SET(predicate, FALSE);
    ID3D11CommandList *first = finish(TRUE);
    CONTEXT(ExecuteCommandList, first, TRUE);
    DRAW(VISIBLE_TRIANGLE);
    printf("%d\n", stage_is_green());
}

/* Only draws that declare stream output count, whatever is bound. The range is around the list. */
static void stream_counted_around(void)
{
    ID3D11Query *query = rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_SO_STATISTICS));
    D3D11_QUERY_DATA_SO_STATISTICS counted = {0};
    start();
    DRAW(VISIBLE_TRIANGLE);
    ID3D11CommandList *plain = finish(TRUE);
    DRAW(VISIBLE_TRIANGLE);
    rig11_start_stream(&rig, 2);
    CONTEXT(Draw, 3, 0);
    CONTEXT(GSSetShader, NULL, NULL, 0);
    CONTEXT(Draw, 5, 0);
    ID3D11CommandList *mixed = finish(FALSE);
    rig.context = rig.immediate;
    BEGIN(query);
    CONTEXT(ExecuteCommandList, plain, FALSE);
    CONTEXT(ExecuteCommandList, mixed, FALSE);
    END(query);
    rig11_result(&rig, query, &counted, sizeof(counted));
    EXPECT(counted.NumPrimitivesWritten == 2 && counted.PrimitivesStorageNeeded == 3);
}

/* A slot that is declared and not bound is full. */
static void stream_unbound(void)
{
    ID3D11Predicate *overflow =
        rig11_keep(&rig, d3d11_predicate(rig.device, D3D11_QUERY_SO_OVERFLOW_PREDICATE, 0));
    ID3D11Query *query = rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_SO_STATISTICS));
    D3D11_QUERY_DATA_SO_STATISTICS counted = {0};
    if (strcmp(scenario_word(0), "deferred") == 0)
        start();
    rig11_start_stream(&rig, 8);
    CONTEXT(SOSetTargets, 0, NULL, NULL);
    BEGIN(overflow);
    BEGIN(query);
    DRAW(HIDDEN_TRIANGLE);
    END(query);
    END(overflow);
    stage11_stop_stream(&stage, &rig);
    SET(overflow, TRUE);
    DRAW(VISIBLE_TRIANGLE);
    SET(NULL, FALSE);
    EXPECT(!stage_is_green());
    rig11_result(&rig, query, &counted, sizeof(counted));
    EXPECT(counted.NumPrimitivesWritten == 0 && counted.PrimitivesStorageNeeded == 3);
}

static void *view_of(UINT bind)
{
    void *texture = d3d11_texture(rig.device, DXGI_FORMAT_R32_UINT, 4, 4, 1, bind), *view = NULL;
    if (bind == D3D11_BIND_UNORDERED_ACCESS)
        ON(rig.device, CreateUnorderedAccessView, texture, NULL, (void *)&view);
    else
        ON(rig.device, CreateShaderResourceView, texture, NULL, (void *)&view);
    d3d11_release(texture);
    return rig11_keep(&rig, view);
}

/* Something in every kind of slot, far from the first where that can be. */
static void set_much(ID3D11DeviceContext1 *context)
{
    static const D3D11_VIEWPORT viewports[] = {{0, 0, 4, 4, 0, 1}, {1, 2, 3, 4, 0.25F, 0.5F}};
    static const D3D11_RECT scissors[] = {{1, 1, 3, 3}, {0, 1, 2, 3}, {2, 2, 4, 4}};
    void *view = view_of(D3D11_BIND_SHADER_RESOURCE), *sampler = NULL;
    void *unordered[] = {view_of(D3D11_BIND_UNORDERED_ACCESS),
                         view_of(D3D11_BIND_UNORDERED_ACCESS)};
    ID3D11Buffer *constants =
        rig11_keep(&rig, d3d11_buffer(rig.device, 1024, D3D11_BIND_CONSTANT_BUFFER, 0, NULL));
    ON(rig.device, CreateSamplerState,
       (&(D3D11_SAMPLER_DESC){.AddressU = 1, .AddressV = 1, .AddressW = 1}), (void *)&sampler);
    rig11_keep(&rig, sampler);
    stage11_bind(&stage, (Context *)context);
    ON(context, IASetVertexBuffers, 9, 1, &stage.vertices, &(UINT){8}, &(UINT){32});
    ON(context, IASetIndexBuffer,
       rig11_keep(&rig, d3d11_buffer(rig.device, 64, D3D11_BIND_INDEX_BUFFER, 0, NULL)),
       DXGI_FORMAT_R16_UINT, 6);
    ON(context, HSSetConstantBuffers1, 13, 1, &constants, &(UINT){16}, &(UINT){32});
    ON(context, DSSetShaderResources, 127, 1, (void *)&view);
    ON(context, GSSetSamplers, 15, 1, (void *)&sampler);
    ON(context, CSSetUnorderedAccessViews, 7, 1, (void *)&unordered[0], NULL);
    ON(context, OMSetRenderTargetsAndUnorderedAccessViews,
       D3D11_KEEP_RENDER_TARGETS_AND_DEPTH_STENCIL, NULL, NULL, 5, 1, (void *)&unordered[1], NULL);
    ON(context, OMSetBlendState, NULL, (float[]){0.25F, 0.5F, 0.75F, 1}, 0xff);
    ON(context, OMSetDepthStencilState, stage.depth_states[1], 3);
    ON(context, RSSetViewports, 2, viewports);
    ON(context, RSSetScissorRects, 3, scissors);
    ON(context, SetPredication, NULL, TRUE);
}

static void print_state(ID3D11DeviceContext1 *context)
{
    void *objects[14] = {NULL};
    struct {
        UINT words[12];
        float factor[4];
        D3D11_VIEWPORT viewports[2];
        D3D11_RECT scissors[3];
    } got = {.words = {2, 3}};
    UINT *word = got.words;
    ON(context, RSGetViewports, &word[0], got.viewports);
    ON(context, RSGetScissorRects, &word[1], got.scissors);
    ON(context, IAGetVertexBuffers, 9, 1, (void *)&objects[0], &word[2], &word[3]);
    ON(context, IAGetIndexBuffer, (void *)&objects[1], (void *)&word[4], &word[5]);
    ON(context, HSGetConstantBuffers1, 13, 1, (void *)&objects[2], &word[6], &word[7]);
    ON(context, DSGetShaderResources, 127, 1, (void *)&objects[3]);
    ON(context, GSGetSamplers, 15, 1, (void *)&objects[4]);
    ON(context, CSGetUnorderedAccessViews, 7, 1, (void *)&objects[5]);
    ON(context, OMGetRenderTargetsAndUnorderedAccessViews, 1, (void *)&objects[6],
       (void *)&objects[7], 5, 1, (void *)&objects[8]);
    ON(context, OMGetBlendState, (void *)&objects[9], got.factor, &word[8]);
    ON(context, OMGetDepthStencilState, (void *)&objects[10], &word[9]);
    ON(context, GetPredication, (void *)&objects[11], (void *)&word[10]);
    ON(context, IAGetPrimitiveTopology, (void *)&word[11]);
    ON(context, RSGetState, (void *)&objects[12]);
    ON(context, VSGetShader, (void *)&objects[13], NULL, NULL);
    for (size_t i = 0; i < sizeof(objects) / sizeof(*objects); i++) {
        putchar(objects[i] ? '1' : '0');
        d3d11_release(objects[i]);
    }
    print_bytes(&got, sizeof(got));
}

/* A list sees none of the immediate context's state, and restores or clears it. */
static void state(void)
{
    ID3D11DeviceContext1 *immediate = d3d11_as(rig.immediate, &IID_ID3D11DeviceContext1);
    start();
    set_much(d3d11_as(rig.context, &IID_ID3D11DeviceContext1));
    finish(TRUE);
    interrupt();
    DRAW(VISIBLE_TRIANGLE);
    ID3D11CommandList *list = finish(FALSE);
    set_much(immediate);
    ON(immediate, OMSetBlendState, stage.no_colour, NULL, 0);
    for (BOOL restores = TRUE; restores >= FALSE; restores--) {
        ON(immediate, ExecuteCommandList, list, restores);
        print_state(immediate);
    }
    EXPECT(stage_is_green());
}

static void *volume(DXGI_FORMAT format, D3D11_USAGE usage)
{
    static const uint8_t zeroes[8 * 8 * 3 * 4];
    const D3D11_TEXTURE3D_DESC desc = {8,
                                       8,
                                       3,
                                       1,
                                       format,
                                       usage,
                                       usage == D3D11_USAGE_STAGING ? 0
                                                                    : D3D11_BIND_SHADER_RESOURCE,
                                       usage == D3D11_USAGE_STAGING   ? D3D11_CPU_ACCESS_READ
                                       : usage == D3D11_USAGE_DYNAMIC ? D3D11_CPU_ACCESS_WRITE
                                                                      : 0};
    ID3D11Texture3D *texture = NULL;
    ON(rig.device, CreateTexture3D, &desc, (&(D3D11_SUBRESOURCE_DATA){zeroes, 32, 256}), &texture);
    EXPECT(texture);
    return rig11_keep(&rig, texture);
}

static void print_volume(void *texture, DXGI_FORMAT format, UINT rows, UINT row_size)
{
    void *copy = volume(format, D3D11_USAGE_STAGING);
    D3D11_MAPPED_SUBRESOURCE mapped;
    ON(rig.immediate, CopyResource, copy, texture);
    EXPECT(ON(rig.immediate, Map, copy, 0, D3D11_MAP_READ, 0, &mapped) == S_OK);
    for (size_t i = 0; i < (size_t)3 * rows; i++)
        print_bytes((char *)mapped.pData + i / rows * mapped.DepthPitch +
                        i % rows * mapped.RowPitch,
                    row_size);
    ON(rig.immediate, Unmap, copy, 0);
}

/* The program's memory changes after each call, and has gaps between its rows. */
static void uploads(void)
{
    void *plain = volume(DXGI_FORMAT_R8G8B8A8_UNORM, D3D11_USAGE_DEFAULT),
         *blocks = volume(DXGI_FORMAT_BC3_UNORM, D3D11_USAGE_DEFAULT),
         *dynamic = volume(DXGI_FORMAT_R8_UNORM, D3D11_USAGE_DYNAMIC);
    D3D11_MAPPED_SUBRESOURCE mapped;
    uint8_t source[1024];
    start();
    for (UINT round = 0; round < 2; round++) {
        for (size_t i = 0; i < sizeof(source); i++)
            source[i] = (uint8_t)random_below(256);
        D3D11_BOX box = {round * 4, 4, round, round * 4 + 4, 8, round + 2};
        CONTEXT(UpdateSubresource, plain, 0, &box, source, 40, 300);
        CONTEXT(UpdateSubresource, blocks, 0, &box, source, 48, 128);
        box.right = box.left;
        CONTEXT(UpdateSubresource, plain, 0, &box, source + 1, 40, 300);
        EXPECT(CONTEXT(Map, dynamic, 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped) == S_OK);
        for (size_t row = 0; row < 24; row++)
            memcpy((char *)mapped.pData + row / 8 * mapped.DepthPitch + row % 8 * mapped.RowPitch,
                   source + row * 8, 8);
        CONTEXT(Unmap, dynamic, 0);
        memset(source, 0, sizeof(source));
        interrupt();
    }
    ON(rig.immediate, ExecuteCommandList, finish(FALSE), FALSE);
    print_volume(plain, DXGI_FORMAT_R8G8B8A8_UNORM, 8, 32);
    print_volume(blocks, DXGI_FORMAT_BC3_UNORM, 2, 32);
    print_volume(dynamic, DXGI_FORMAT_R8_UNORM, 8, 8);
}

static size_t bytes_in_use(void)
{
    PROCESS_MEMORY_COUNTERS counters = {sizeof(counters)};
    EXPECT(K32GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof(counters)));
    return counters.WorkingSetSize;
}

/* memory DRAWS MEGABYTES: each draw has a triangle of its own in a ring of that size, and only the
 * last is seen. Prints the bytes that recording takes. */
static void memory(void)
{
    const D3D11_BUFFER_DESC desc = {(UINT)scenario_number(1, 4) << 20, D3D11_USAGE_DYNAMIC,
                                    D3D11_BIND_VERTEX_BUFFER, D3D11_CPU_ACCESS_WRITE};
    UINT draws = (UINT)scenario_number(0, 2000);
    ID3D11Buffer *ring = NULL;
    D3D11_MAPPED_SUBRESOURCE mapped;
    ON(rig.device, CreateBuffer, &desc, NULL, &ring);
    start();
    stage_is_green();
    CONTEXT(IASetVertexBuffers, 0, 1, &ring, &(UINT){sizeof(struct vertex)}, &(UINT){0});
    CONTEXT(Map, rig11_keep(&rig, ring), 0, D3D11_MAP_WRITE_DISCARD, 0, &mapped);
    memset(mapped.pData, 0, desc.ByteWidth);
    CONTEXT(Unmap, (void *)ring, 0);
    size_t before = bytes_in_use();
    for (UINT i = 0; i < draws; i++) {
        EXPECT(CONTEXT(Map, (void *)ring, 0, D3D11_MAP_WRITE_NO_OVERWRITE, 0, &mapped) == S_OK);
        memcpy((struct vertex *)mapped.pData + (size_t)3 * i,
               test_triangles + (i + 1 < draws ? HIDDEN_TRIANGLE : VISIBLE_TRIANGLE),
               3 * sizeof(struct vertex));
        CONTEXT(Unmap, (void *)ring, 0);
        SET(visible, FALSE);
        DRAW(3 * i);
        SET(NULL, FALSE);
    }
    ID3D11CommandList *list = finish(FALSE);
    printf("%ld\n", (long)(bytes_in_use() - before));
    ON(rig.immediate, ExecuteCommandList, list, FALSE);
    EXPECT(stage_is_green());
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(stream_appends),  SCENARIO(stream_kept_by_context),
        SCENARIO(stream_restored), SCENARIO(stream_counted_around),
        SCENARIO(stream_unbound),  SCENARIO(state),
        SCENARIO(uploads),         SCENARIO(memory),
        SCENARIO(stream_swapped),  SCENARIO(kept_predicate),
    };
    return main11(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv, 0);
}
