/* What --audit may and may not change. Each case prints one line: its name, which is also that of
 * its predicate, and what it read back. */
#include <stdio.h>
#include <string.h>

#include "tests/programs/audit_scenes11.h"
#include "tests/programs/start11.h"

/* The commands that follow are skipped, whether or not they could be seen. */
static ID3D11Predicate *cull(const char *name, UINT flags)
{
    ID3D11Predicate *predicate = new_predicate(name, flags);
    issue(predicate, false);
    SET(predicate, FALSE);
    printf("%s", name);
    return predicate;
}

static void print_number(uint64_t number)
{
    printf(" %lu", (unsigned long)number);
}

static void end_case(void)
{
    SET(NULL, FALSE);
    printf(" %s\n", stage_is_green() ? "green" : "black");
}

static void *new_query(D3D11_QUERY type)
{
    return rig11_keep(&rig, d3d11_query(rig.device, type));
}

/* DXVK takes only Direct3D 11's size for Direct3D 10's pipeline statistics, so the size is asked.
 */
static void print_result(ID3D11Query *query)
{
    uint64_t counts[sizeof(D3D11_QUERY_DATA_PIPELINE_STATISTICS) / sizeof(uint64_t)] = {0};
    UINT size = device10 ? ON(AS10(query), GetDataSize) : ON(query, GetDataSize);
    HRESULT result = S_OK;
    rig11_run(&rig);
    while (device10 && (result = GET_DATA(query, counts, size)) == S_FALSE)
        Sleep(1);
    EXPECT((device10 ? result : rig11_result(&rig, query, counts, size)) == S_OK);
    for (size_t i = 0; i * sizeof(*counts) < size; i++)
        print_number(counts[i]);
}

/* Prints how many samples pass behind the visible triangle. */
static void print_samples_behind(void)
{
    void *query = new_query(D3D11_QUERY_OCCLUSION);
    SET(NULL, FALSE);
    struct solid_constants behind = plain_green;
    behind.transform[2][3] = 0.25F;
    stage11_set_constants(&stage, rig.context, &behind);
    BEGIN(query);
    DRAW(VISIBLE_TRIANGLE);
    END(query);
    print_result(query);
}

static void plain_draws(void)
{
    cull("wrongly", 0);
    DRAW(VISIBLE_TRIANGLE);
    end_case();

    cull("rightly", 0);
    DRAW(HIDDEN_TRIANGLE);
    end_case();

    SET(cull("runs", 0), TRUE);
    DRAW(VISIBLE_TRIANGLE);
    DRAW(HIDDEN_TRIANGLE);
    end_case();

    cull("hint", HINT);
    DRAW(VISIBLE_TRIANGLE);
    end_case();

    cull("writes-nothing", 0);
    stage11_set_writes(&stage, rig.context, false);
    DRAW(VISIBLE_TRIANGLE);
    end_case();

    SET(cull("runs-and-writes-nothing", 0), TRUE);
    stage11_set_writes(&stage, rig.context, false);
    DRAW(VISIBLE_TRIANGLE);
    end_case();
}

/* With no swap chain, a Flush ends a frame. */
static void result_of_last_frame(void)
{
    ID3D11Predicate *predicate = cull("last-frame", 0);
    rig11_run(&rig);
    ON(rig.immediate, Flush);
    DRAW(VISIBLE_TRIANGLE);
    SET(predicate, TRUE);
    DRAW(HIDDEN_TRIANGLE);
    end_case();
}

static void *buffer_of(const void *data, UINT size, UINT bind, UINT misc)
{
    return rig11_keep(&rig, d3d11_buffer(rig.device, size, bind, misc, data));
}

static void other_draw_methods(void)
{
    static const UINT indices[] = {0, 1, 2}, arguments[] = {3, 1, 0, 0, 0};
    void *indirect =
        buffer_of(arguments, sizeof(arguments), 0, D3D11_RESOURCE_MISC_DRAWINDIRECT_ARGS);
    cull("methods", 0);
    CONTEXT(IASetIndexBuffer, buffer_of(indices, sizeof(indices), D3D11_BIND_INDEX_BUFFER, 0),
            DXGI_FORMAT_R32_UINT, 0);
    CONTEXT(DrawIndexed, 3, 0, 0);
    CONTEXT(DrawInstanced, 3, 2, 0, 0);
    CONTEXT(DrawIndexedInstanced, 3, 3, 0, 0, 0);
    CONTEXT(DrawInstancedIndirect, indirect, 0);
    CONTEXT(DrawIndexedInstancedIndirect, indirect, 0);
    end_case();
}

/* Each range has a skipped draw that would pass, between two that run and are `around`. */
static void open_query(const char *name, D3D11_QUERY type, UINT around)
{
    void *query = new_query(type);
    ID3D11Predicate *predicate = cull(name, 0);
    SET(NULL, FALSE);
    BEGIN(query);
    DRAW(around);
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    SET(predicate, TRUE);
    DRAW(around);
    SET(NULL, FALSE);
    END(query);
    print_result(query);
    end_case();
}

static void open_queries(void)
{
    open_query("occlusion", D3D11_QUERY_OCCLUSION, VISIBLE_TRIANGLE);
    open_query("predicate", D3D11_QUERY_OCCLUSION_PREDICATE, HIDDEN_TRIANGLE);
    open_query("streams", D3D11_QUERY_SO_STATISTICS, VISIBLE_TRIANGLE);
    open_query("pipeline", D3D11_QUERY_PIPELINE_STATISTICS, VISIBLE_TRIANGLE);
}

static ID3D11DepthStencilState *stencil_state(D3D11_DEPTH_STENCILOP_DESC face)
{
    const D3D11_DEPTH_STENCIL_DESC desc = {
        TRUE, D3D11_DEPTH_WRITE_MASK_ZERO, D3D11_COMPARISON_LESS, TRUE, 0xff, 0xff, face, face};
    ID3D11DepthStencilState *state = NULL;
    ON(rig.device, CreateDepthStencilState, &desc, &state);
    return rig11_keep(&rig, state);
}

static ID3D11DepthStencilView *bind_new_depth(float depth)
{
    void *texture = rig11_keep(&rig, d3d11_texture(rig.device, DXGI_FORMAT_D24_UNORM_S8_UINT, 4, 4,
                                                   1, D3D11_BIND_DEPTH_STENCIL));
    ID3D11DepthStencilView *view = NULL;
    ON(rig.device, CreateDepthStencilView, texture, NULL, &view);
    CONTEXT(ClearDepthStencilView, rig11_keep(&rig, view), D3D11_CLEAR_DEPTH | D3D11_CLEAR_STENCIL,
            depth, 0);
    CONTEXT(OMSetRenderTargets, 1, &stage.colour_view, view);
    return view;
}

/* The samples that it prints are those whose stencil is still 0. */
static void stencil_case(const char *name, D3D11_DEPTH_STENCILOP_DESC face, float depth)
{
    ID3D11DepthStencilView *view = bind_new_depth(depth);
    cull(name, 0);
    CONTEXT(OMSetDepthStencilState, stencil_state(face), 1);
    DRAW(VISIBLE_TRIANGLE);
    SET(NULL, FALSE);
    CONTEXT(ClearDepthStencilView, view, D3D11_CLEAR_DEPTH, 1, 0);
    const D3D11_STENCIL_OP keep = D3D11_STENCIL_OP_KEEP;
    CONTEXT(OMSetDepthStencilState,
            stencil_state((D3D11_DEPTH_STENCILOP_DESC){keep, keep, keep, D3D11_COMPARISON_EQUAL}),
            0);
    print_samples_behind();
    end_case();
}

static void later_queries(void)
{
    const D3D11_STENCIL_OP keep = D3D11_STENCIL_OP_KEEP, write = D3D11_STENCIL_OP_REPLACE;
    cull("depth", 0);
    DRAW(VISIBLE_TRIANGLE);
    print_samples_behind();
    end_case();

    cull("default-depth", 0);
    CONTEXT(OMSetDepthStencilState, NULL, 0);
    DRAW(VISIBLE_TRIANGLE);
    print_samples_behind();
    end_case();

    stencil_case("stencil-pass",
                 (D3D11_DEPTH_STENCILOP_DESC){keep, keep, write, D3D11_COMPARISON_ALWAYS}, 1);
    stencil_case("stencil-fail",
                 (D3D11_DEPTH_STENCILOP_DESC){write, keep, keep, D3D11_COMPARISON_NEVER}, 1);
    stencil_case("depth-fail",
                 (D3D11_DEPTH_STENCILOP_DESC){keep, write, keep, D3D11_COMPARISON_ALWAYS}, 0);
}

static void set_depth_test(BOOL is_enabled, D3D11_COMPARISON_FUNC function)
{
    const D3D11_DEPTH_STENCIL_DESC desc = {is_enabled, D3D11_DEPTH_WRITE_MASK_ZERO, function};
    ID3D11DepthStencilState *state = NULL;
    ON(rig.device, CreateDepthStencilState, &desc, &state);
    CONTEXT(OMSetDepthStencilState, rig11_keep(&rig, state), 0);
}

static void other_depths(void)
{
    cull("flare", 0);
    set_depth_test(FALSE, D3D11_COMPARISON_LESS);
    DRAW(VISIBLE_TRIANGLE);
    set_depth_test(TRUE, D3D11_COMPARISON_ALWAYS);
    DRAW(VISIBLE_TRIANGLE);
    end_case();

    /* The picture in the mirror, and then the mirror itself. */
    ID3D11DepthStencilView *picture = bind_new_depth(1);
    stage11_bind(&stage, rig.context);
    cull("mirror", 0);
    CONTEXT(OMSetRenderTargets, 1, &stage.colour_view, picture);
    DRAW(VISIBLE_TRIANGLE);
    stage11_bind(&stage, rig.context);
    DRAW(HIDDEN_TRIANGLE);
    end_case();

    CONTEXT(OMSetRenderTargets, 1, &stage.colour_view, NULL);
    cull("no-depth", 0);
    DRAW(VISIBLE_TRIANGLE);
    end_case();

    ID3D11Predicate *predicate = new_predicate("empty-range", 0);
    printf("empty-range");
    BEGIN(predicate);
    END(predicate);
    SET(predicate, FALSE);
    set_depth_test(FALSE, D3D11_COMPARISON_LESS);
    DRAW(VISIBLE_TRIANGLE);
    end_case();
}

static void other_commands(void)
{
    void *target = buffer_of(&(UINT){1}, sizeof(UINT), D3D11_BIND_VERTEX_BUFFER, 0);
    void *source = buffer_of(&(UINT){2}, sizeof(UINT), D3D11_BIND_VERTEX_BUFFER, 0);
    cull("clear", 0);
    CONTEXT(ClearRenderTargetView, stage.colour_view, COLOUR_GREEN);
    end_case();

    cull("copy", 0);
    CONTEXT(CopyResource, target, source);
    SET(NULL, FALSE);
    print_number(rig11_read_word(&rig, target));
    end_case();

    /* For all that the layer knows, the draw needs the update. */
    ID3D11Predicate *predicate = cull("update-then-draw", 0);
    CONTEXT(UpdateSubresource, target, 0, NULL, &(UINT){3}, 0, 0);
    SET(NULL, FALSE);
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    SET(NULL, FALSE);
    print_number(rig11_read_word(&rig, target));
    end_case();
}

static void update(void *buffer, const void *data)
{
    if (device10)
        ON(device10, UpdateSubresource, d3d11_as(buffer, &IID_ID3D10Resource), 0, NULL, data, 0, 0);
    else
        CONTEXT(UpdateSubresource, buffer, 0, NULL, data, 0, 0);
}

/* The buffer's own constants put the visible triangle out of sight. */
static ID3D11Buffer *bind_far_constants(void)
{
    struct solid_constants away = plain_green;
    away.transform[0][3] = 100;
    ID3D11Buffer *buffer = buffer_of(&away, sizeof(away), D3D11_BIND_CONSTANT_BUFFER, 0);
    CONTEXT(VSSetConstantBuffers, 0, 1, &buffer);
    return buffer;
}

static void end_constants_case(ID3D11Buffer *buffer)
{
    uint32_t words[sizeof(plain_green) / sizeof(uint32_t)];
    SET(NULL, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    rig11_read(&rig, buffer, 0, words, sizeof(words));
    for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++)
        print_number(words[i]);
    end_case();
}

static void skipped_constants(void)
{
    struct solid_constants aside = plain_green;
    aside.transform[1][3] = 100;
    cull("constants", 0);
    ID3D11Buffer *buffer = bind_far_constants();
    update(buffer, &plain_green);
    DRAW(VISIBLE_TRIANGLE);
    update(buffer, &aside);
    DRAW(VISIBLE_TRIANGLE);
    end_constants_case(buffer);

    ID3D11Predicate *predicate = cull("earlier-constants", 0);
    buffer = bind_far_constants();
    update(buffer, &plain_green);
    SET(NULL, FALSE);
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    update(buffer, &aside);
    DRAW(VISIBLE_TRIANGLE);
    end_constants_case(buffer);
}

/* The second update is of the first row alone. */
static void overlapping_constants(void)
{
    const D3D11_BOX row = {0, 0, 0, sizeof(plain_green.transform[0]), 1, 1};
    ID3D11DeviceContext1 *context = d3d11_as(rig.context, &IID_ID3D11DeviceContext1);
    struct solid_constants aside = plain_green;
    aside.transform[0][3] = -100;
    cull("part-of-constants", 0);
    ID3D11Buffer *buffer = bind_far_constants();
    update(buffer, &aside);
    ON(context, UpdateSubresource1, (void *)buffer, 0, &row, &plain_green, 0, 0, 0);
    DRAW(VISIBLE_TRIANGLE);
    end_constants_case(buffer);
}

static void unordered_access(void)
{
    void *texture = rig11_keep(&rig, d3d11_texture(rig.device, DXGI_FORMAT_R32_UINT, 4, 4, 1,
                                                   D3D11_BIND_UNORDERED_ACCESS));
    ID3D11UnorderedAccessView *view = NULL;
    ID3D11ComputeShader *shader = NULL;
    ON(rig.device, CreateUnorderedAccessView, texture, NULL, &view);
    ON(rig.device, CreateComputeShader, embedded_store_cs_dxbc, embedded_store_cs_dxbc_size, NULL,
       &shader);
    CONTEXT(ClearUnorderedAccessViewUint, rig11_keep(&rig, view), (const UINT[4]){0});
    cull("dispatch", 0);
    CONTEXT(CSSetShader, rig11_keep(&rig, shader), NULL, 0);
    CONTEXT(CSSetUnorderedAccessViews, 0, 1, &view, NULL);
    CONTEXT(Dispatch, 1, 1, 1);
    CONTEXT(CSSetUnorderedAccessViews, 0, 1, &(ID3D11UnorderedAccessView *){NULL}, NULL);
    SET(NULL, FALSE);
    print_number(rig11_read_word(&rig, texture));
    end_case();

    ID3D11Predicate *predicate = cull("unordered", 0);
    CONTEXT(OMSetRenderTargetsAndUnorderedAccessViews, 1, &stage.colour_view, stage.depth_view, 1,
            1, &view, NULL);
    DRAW(VISIBLE_TRIANGLE);
    SET(predicate, TRUE);
    DRAW(HIDDEN_TRIANGLE);
    CONTEXT(OMSetRenderTargetsAndUnorderedAccessViews, 1, &stage.colour_view, stage.depth_view, 1,
            1, &(ID3D11UnorderedAccessView *){NULL}, NULL);
    end_case();
}

static void stream_output(void)
{
    void *query = new_query(D3D11_QUERY_SO_STATISTICS);
    ID3D11Predicate *predicate = cull("streaming", 0);
    rig11_start_stream(&rig, 6);
    BEGIN(query);
    DRAW(VISIBLE_TRIANGLE);
    SET(predicate, TRUE);
    DRAW(VISIBLE_TRIANGLE);
    END(query);
    stage11_stop_stream(&stage, &rig);
    print_result(query);
    end_case();

    void *overflow =
        rig11_keep(&rig, d3d11_predicate(rig.device, D3D11_QUERY_SO_OVERFLOW_PREDICATE, 0));
    program11_name(overflow, "overflow");
    printf("overflow");
    BEGIN(overflow);
    END(overflow);
    SET(overflow, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    end_case();
}

static void print_references(void *object)
{
    IUnknown_AddRef((IUnknown *)object);
    print_number(IUnknown_Release((IUnknown *)object));
}

/* The state that a forced draw needs is equal to depth_states[0], so it is that very object. */
static void state_after(void)
{
    ID3D11DepthStencilState *state = NULL;
    ID3D11Predicate *predicate = cull("state", 0), *bound = NULL;
    UINT reference = 0;
    BOOL value = TRUE;
    CONTEXT(OMSetDepthStencilState, stage.depth_states[1], 7);
    DRAW(HIDDEN_TRIANGLE);
    CONTEXT(OMGetDepthStencilState, &state, &reference);
    CONTEXT(GetPredication, &bound, &value);
    EXPECT(state == stage.depth_states[1] && reference == 7 && bound == predicate && !value);
    d3d11_release(state);
    d3d11_release(bound);
    void *held[] = {stage.depth_states[0],
                    stage.depth_states[1],
                    stage.colour_view,
                    stage.depth_view,
                    stage.pixel_shader,
                    predicate,
                    rig.device};
    for (size_t i = 0; i < sizeof(held) / sizeof(*held); i++)
        print_references(held[i]);
    end_case();
}

/* The context alone keeps the predicate, the state and the constants alive. */
static void released_while_bound(void)
{
    const D3D11_DEPTH_STENCIL_DESC desc = {TRUE, D3D11_DEPTH_WRITE_MASK_ALL,
                                           D3D11_COMPARISON_NOT_EQUAL};
    ID3D11Predicate *predicate = d3d11_predicate(rig.device, D3D11_QUERY_OCCLUSION_PREDICATE, 0);
    ID3D11DepthStencilState *state = NULL;
    EXPECT(ON(rig.device, CreateDepthStencilState, &desc, &state) == S_OK);
    program11_name(predicate, "released");
    printf("released");
    issue(predicate, false);
    SET(predicate, FALSE);
    CONTEXT(OMSetDepthStencilState, state, 0);
    ID3D11Buffer *buffer =
        d3d11_buffer(rig.device, sizeof(plain_green), D3D11_BIND_CONSTANT_BUFFER, 0, &plain_green);
    CONTEXT(VSSetConstantBuffers, 0, 1, &buffer);
    update(buffer, &plain_green);
    DRAW(HIDDEN_TRIANGLE);
    print_references(buffer);
    d3d11_release(buffer);
    d3d11_release(state);
    d3d11_release(predicate);
    DRAW(VISIBLE_TRIANGLE);
    DRAW(VISIBLE_TRIANGLE);
    print_references(rig.device);
    end_case();
}

/* With the argument "deferred", in command lists. */
static void cases(void)
{
    if (strcmp(scenario_word(0), "deferred") == 0) {
        rig11_defer(&rig);
        stage11_bind(&stage, rig.context);
    }
    plain_draws();
    result_of_last_frame();
    open_queries();
    later_queries();
    skipped_constants();
    other_depths();
    if (!device10) {
        other_draw_methods();
        other_commands();
        overlapping_constants();
        unordered_access();
        stream_output();
    }
    if (rig.context == rig.immediate) {
        state_after();
        released_while_bound();
    }
}

static void draw_in_list(void)
{
    DRAW(VISIBLE_TRIANGLE);
    DRAW(HIDDEN_TRIANGLE);
}

/* Each frame has a wrongly culled draw, and a list with no predicate inside pipeline statistics. */
static void frames(void)
{
    void *statistics = new_query(D3D11_QUERY_PIPELINE_STATISTICS);
    ID3D11CommandList *list = NULL;
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    draw_in_list();
    CONTEXT(FinishCommandList, FALSE, &list);
    rig11_keep(&rig, list);
    rig.context = rig.immediate;
    for (long left = scenario_number(0, 1); left--;) {
        BEGIN(statistics);
        CONTEXT(ExecuteCommandList, list, TRUE);
        EXPECT(stage_is_green());
        cull("frame", 0);
        DRAW(VISIBLE_TRIANGLE);
        END(statistics);
        print_result(statistics);
        end_case();
        CONTEXT(Flush);
    }
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(cases), SCENARIO(frames), SCENARIO(planted), {"pop-in", pop_in}};
    return main11(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv, 0);
}
