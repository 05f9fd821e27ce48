/* Each scenario breaks one rule when it is "wrong", at the line after its comment, and is otherwise
 * a legal near miss. Those named deferred_* or only11_* are for Direct3D 11 alone. */
#include "d3dkit/window.h"
#include "tests/programs/start11.h"

#define WRONG scenario_is_wrong()

static ID3D11Predicate *issued(UINT flags)
{
    ID3D11Predicate *predicate = new_predicate("box", flags);
    issue(predicate, true);
    return predicate;
}

static ID3D11Query *new_query(D3D11_QUERY type)
{
    return rig11_keep(&rig, d3d11_query(rig.device, type));
}

static void begin_twice(void)
{
    ID3D11Predicate *predicate = new_predicate("box", 0);
    /* begin_twice recalls Begin */
    BEGIN(predicate);
    DRAW(VISIBLE_TRIANGLE);
    if (!WRONG)
        END(predicate);
    /* begin_twice fires query-begin-twice */
    BEGIN(predicate);
    END(predicate);
    BOOL result = TRUE;
    EXPECT(rig11_result(&rig, predicate, &result, sizeof(result)) == S_OK && result == FALSE);
}

static void end_alone(void)
{
    ID3D11Query *query = new_query(WRONG ? D3D11_QUERY_OCCLUSION : D3D11_QUERY_EVENT);
    /* end_alone fires query-end-without-begin */
    END(query);
    EXPECT(rig11_result(&rig, query, NULL, 0) == S_OK);
}

static void begin_timestamp(void)
{
    ID3D11Query *query = new_query(WRONG ? D3D11_QUERY_TIMESTAMP : D3D11_QUERY_TIMESTAMP_DISJOINT);
    /* begin_timestamp fires query-begin-unsupported */
    BEGIN(query);
    END(query);
}

static void set_while_building(void)
{
    ID3D11Predicate *predicate = issued(0), *other = issued(0);
    /* set_while_building recalls Begin */
    BEGIN(WRONG ? predicate : other);
    /* set_while_building fires predicate-building */
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
}

static void begin_while_set(void)
{
    ID3D11Predicate *predicate = issued(0), *other = issued(0);
    /* begin_while_set recalls SetPredication */
    SET(WRONG ? predicate : other, FALSE);
    /* begin_while_set fires begin-while-predicating */
    BEGIN(predicate);
    SET(NULL, FALSE);
    END(predicate);
}

static void end_while_set(void)
{
    ID3D11Predicate *predicate = issued(0), *other = issued(0);
    /* end_while_set recalls SetPredication */
    SET(predicate, FALSE);
    if (!WRONG)
        BEGIN(other);
    /* end_while_set fires end-while-predicating */
    END(WRONG ? predicate : other);
}

static HRESULT create_predicate(D3D11_QUERY type, UINT flags)
{
    const D3D11_QUERY_DESC desc = {type, flags};
    void *made = NULL;
    /* create_other_kind fires not-a-predicate; hint_on_overflow fires hint-not-allowed
     * only11_create_for_stream fires not-a-predicate */
    HRESULT result = device10 ? ON(device10, CreatePredicate, (void *)&desc, (void *)&made)
                              : ON(rig.device, CreatePredicate, &desc, (void *)&made);
    d3d11_release(made);
    return result;
}

static void create_other_kind(void)
{
    EXPECT(create_predicate(WRONG ? D3D11_QUERY_OCCLUSION : D3D11_QUERY_SO_OVERFLOW_PREDICATE, 0) ==
           (WRONG ? E_INVALIDARG : S_OK));
}

static void only11_create_for_stream(void)
{
    const D3D11_QUERY type = D3D11_QUERY_SO_OVERFLOW_PREDICATE_STREAM2;
    EXPECT(WRONG ? create_predicate(type, 0) == E_INVALIDARG
                 : d3d11_as(new_query(type), &IID_ID3D11Predicate) != NULL);
}

static void hint_on_overflow(void)
{
    EXPECT(create_predicate(WRONG ? D3D11_QUERY_SO_OVERFLOW_PREDICATE
                                  : D3D11_QUERY_OCCLUSION_PREDICATE,
                            HINT) == (WRONG ? E_INVALIDARG : S_OK));
}

static void set_other_kind(void)
{
    ID3D11Query *query = new_query(WRONG ? D3D11_QUERY_OCCLUSION : D3D11_QUERY_OCCLUSION_PREDICATE);
    BEGIN(query);
    END(query);
    /* set_other_kind fires not-a-predicate */
    SET(query, FALSE);
}

static void data_of_hint(void)
{
    ID3D11Predicate *hint = issued(HINT);
    BOOL result = 7;
    /* data_of_hint fires getdata-on-hint */
    HRESULT status = GET_DATA(hint, WRONG ? &result : NULL, WRONG ? sizeof(result) : 0);
    EXPECT(FAILED(status) == WRONG && result == 7);
}

static void data_of_wrong_size(void)
{
    ID3D11Predicate *predicate = issued(0);
    UINT64 result;
    /* data_of_wrong_size fires getdata-invalid */
    HRESULT status = GET_DATA(predicate, &result, WRONG ? 8 : 4);
    EXPECT((status == E_INVALIDARG) == WRONG);
}

static void data_while_building(void)
{
    ID3D11Predicate *predicate = issued(0), *other = issued(0);
    /* data_while_building recalls Begin */
    BEGIN(WRONG ? predicate : other);
    /* data_while_building fires getdata-invalid */
    HRESULT status = GET_DATA(predicate, NULL, 0);
    EXPECT(FAILED(status) == WRONG);
}

static void data_never_issued(void)
{
    ID3D11Query *query = new_query(D3D11_QUERY_EVENT);
    if (!WRONG)
        END(query);
    /* data_never_issued fires getdata-never-issued */
    HRESULT status = GET_DATA(query, NULL, 0);
    EXPECT(FAILED(status) == WRONG);
}

/* A list issues its queries when it is executed. */
static void deferred_data_too_early(void)
{
    ID3D11Query *query = new_query(D3D11_QUERY_TIMESTAMP);
    rig11_defer(&rig);
    END(query);
    if (!WRONG)
        rig11_run(&rig);
    /* deferred_data_too_early fires getdata-never-issued */
    EXPECT(FAILED(ON(rig.immediate, GetData, (void *)query, NULL, 0, 0)) == WRONG);
}

static void never_issued(void)
{
    ID3D11Predicate *predicate = WRONG ? new_predicate("box", 0) : issued(0);
    /* never_issued fires predicate-never-issued */
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    EXPECT(stage_is_green());
}

static void left_set(void)
{
    IDXGISwapChain *chain = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    ID3D11Predicate *predicate = issued(0);
    /* left_set fires predicate-left-set */
    SET(predicate, FALSE);
    if (WRONG)
        DRAW(VISIBLE_TRIANGLE);
    IDXGISwapChain_Present(chain, 0, 0);
}

static void only11_left_set_swapped(void)
{
    IDXGISwapChain *chain = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    ID3D11Predicate *predicate = issued(0);
    /* only11_left_set_swapped fires predicate-left-set */
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    ID3DDeviceContextState *own = swap_to_new_state();
    if (WRONG)
        swap_to(own);
    IDXGISwapChain_Present(chain, 0, 0);
}

/* The list uses the same predicate, and the state is restored after it, or cleared. */
static void deferred_left_set(void)
{
    IDXGISwapChain *chain = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    ID3D11Predicate *predicate = issued(0);
    ID3D11CommandList *list = NULL;
    /* deferred_left_set fires predicate-left-set */
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    rig11_defer(&rig);
    SET(predicate, TRUE);
    CONTEXT(FinishCommandList, FALSE, &list);
    ON(rig.immediate, ExecuteCommandList, rig11_keep(&rig, list), WRONG);
    IDXGISwapChain_Present(chain, 0, 0);
}

static void update_under(UINT flags, UINT bind)
{
    static const char data[16];
    void *buffer = rig11_keep(&rig, d3d11_buffer(rig.device, sizeof(data), bind, 0, NULL));
    void *buffer10 = d3d11_as(buffer, &IID_ID3D10Resource);
    ID3D11Predicate *predicate = issued(flags);
    SET(predicate, FALSE);
    /* hint_gates_update fires hint-gates-side-effect
     * hint_gates_constants fires hint-gates-side-effect */
    device10 ? ON(device10, UpdateSubresource, buffer10, 0, NULL, data, 0, 0)
             : CONTEXT(UpdateSubresource, buffer, 0, NULL, data, 0, 0);
}

static void hint_gates_update(void)
{
    update_under(WRONG ? HINT : 0, D3D11_BIND_VERTEX_BUFFER);
}

static void hint_gates_constants(void)
{
    update_under(HINT, WRONG ? D3D11_BIND_VERTEX_BUFFER : D3D11_BIND_CONSTANT_BUFFER);
}

enum {
    FRAMES = 12
};

/* Issues a predicate from one proxy, which `gate` predicates unless it is NULL. */
static void issue_under(ID3D11Predicate *gate, ID3D11Predicate *predicate, bool has_plain_proxy)
{
    SET(NULL, FALSE);
    BEGIN(predicate);
    if (has_plain_proxy)
        DRAW(HIDDEN_TRIANGLE);
    SET(gate, FALSE);
    /* takes_turns fires predicate-gates-own-query
     * ring_of_three fires predicate-gates-own-query
     * hierarchy fires predicate-gates-own-query
     * stale_parent fires predicate-gates-own-query
     * second_proxy fires predicate-gates-own-query
     * deferred_takes_turns fires predicate-gates-own-query
     * deferred_second_proxy fires predicate-gates-own-query */
    DRAW(HIDDEN_TRIANGLE);
    SET(NULL, FALSE);
    END(predicate);
}

static void end_frame(void)
{
    rig11_run(&rig);
    ON(rig.immediate, Flush);
}

static void issue_in_turn(int count, bool gated, bool has_plain_proxy)
{
    ID3D11Predicate *ring[] = {new_predicate("a", 0), new_predicate("b", 0), new_predicate("c", 0)};
    issue(ring[0], false);
    for (int frame = 0; frame < FRAMES; frame++) {
        issue_under(gated ? ring[frame % count] : NULL, ring[(frame + 1) % count], has_plain_proxy);
        end_frame();
    }
}

static void takes_turns(void)
{
    issue_in_turn(2, WRONG, false);
}

static void ring_of_three(void)
{
    issue_in_turn(3, WRONG, false);
}

static void second_proxy(void)
{
    issue_in_turn(2, true, !WRONG);
}

/* A hidden root gates its child, which gates its own, with two predicates used over and over. It is
 * a loop only if the root is not measured again. */
static void hierarchy(void)
{
    ID3D11Predicate *even = new_predicate("even", 0), *odd = new_predicate("odd", 0);
    for (int frame = 0; frame < FRAMES; frame++) {
        if (!frame || !WRONG)
            issue(even, false);
        for (int level = 0; level < 4; level++) {
            issue_under(even, odd, false);
            issue_under(odd, even, false);
        }
        end_frame();
    }
}

/* The parent is measured once, and its result serves for many frames. */
static void stale_parent(void)
{
    ID3D11Predicate *parent = new_predicate("parent", 0), *child = new_predicate("child", 0);
    issue(parent, false);
    for (int frame = 0; frame < FRAMES; frame++) {
        issue_under(parent, child, false);
        if (WRONG)
            issue_under(child, parent, false);
        end_frame();
    }
}

static void deferred_takes_turns(void)
{
    rig11_defer(&rig);
    takes_turns();
}

static void deferred_second_proxy(void)
{
    rig11_defer(&rig);
    second_proxy();
}

/* For --predication=native. */
static void draw_not_skipped(void)
{
    ID3D11Predicate *predicate = issued(0);
    SET(predicate, WRONG);
    /* draw_not_skipped fires runtime-deviates */
    DRAW(VISIBLE_TRIANGLE);
}

static void deferred_get_data(void)
{
    ID3D11Predicate *predicate = issued(0);
    rig11_defer(&rig);
    /* deferred_get_data fires getdata-invalid */
    ON(WRONG ? rig.context : rig.immediate, GetData, (void *)predicate, NULL, 0, 0);
}

static void deferred_end(void)
{
    ID3D11Predicate *predicate = new_predicate("box", 0);
    rig11_defer(&rig);
    /* deferred_end recalls Begin */
    ON(WRONG ? rig.immediate : rig.context, Begin, (void *)predicate);
    /* deferred_end fires query-crosses-contexts */
    END(predicate);
}

/* FinishCommandList ends the range that the list leaves open. A list that crosses is dropped. */
static void execute_inside_range(bool nests)
{
    ID3D11Predicate *predicate = issued(0), *other = issued(0);
    ID3D11CommandList *list = NULL;
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    BEGIN(predicate);
    DRAW(VISIBLE_TRIANGLE);
    CONTEXT(FinishCommandList, FALSE, &list);
    if (!nests)
        rig.context = rig.immediate;
    BEGIN(WRONG ? predicate : other);
    /* deferred_list_inside_range fires query-crosses-contexts
     * deferred_list_inside_list fires query-crosses-contexts */
    CONTEXT(ExecuteCommandList, rig11_keep(&rig, list), FALSE);
    END(WRONG ? predicate : other);
    ID3D11InputLayout *layout = NULL;
    CONTEXT(IAGetInputLayout, &layout);
    EXPECT(!layout);
    EXPECT(stage_is_green() == !WRONG && rig11_result(&rig, predicate, NULL, 0) == S_OK);
}

static void deferred_list_inside_range(void)
{
    execute_inside_range(false);
}

static void deferred_list_inside_list(void)
{
    execute_inside_range(true);
}

/* What counts is whether it has been issued by the time the list runs. */
static void deferred_never_issued(void)
{
    ID3D11Predicate *predicate = new_predicate("box", 0);
    rig11_defer(&rig);
    /* deferred_never_issued fires predicate-never-issued */
    SET(predicate, FALSE);
    if (!WRONG) {
        ON(rig.immediate, Begin, (void *)predicate);
        ON(rig.immediate, End, (void *)predicate);
    }
    rig11_run(&rig);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(begin_twice),           SCENARIO(end_alone),
        SCENARIO(begin_timestamp),       SCENARIO(set_while_building),
        SCENARIO(begin_while_set),       SCENARIO(end_while_set),
        SCENARIO(create_other_kind),     SCENARIO(hint_on_overflow),
        SCENARIO(set_other_kind),        SCENARIO(data_of_hint),
        SCENARIO(data_of_wrong_size),    SCENARIO(data_while_building),
        SCENARIO(never_issued),          SCENARIO(left_set),
        SCENARIO(hint_gates_update),     SCENARIO(takes_turns),
        SCENARIO(ring_of_three),         SCENARIO(hierarchy),
        SCENARIO(stale_parent),          SCENARIO(second_proxy),
        SCENARIO(deferred_takes_turns),  SCENARIO(deferred_second_proxy),
        SCENARIO(draw_not_skipped),      SCENARIO(deferred_get_data),
        SCENARIO(deferred_end),          SCENARIO(deferred_list_inside_range),
        SCENARIO(deferred_never_issued), SCENARIO(only11_create_for_stream),
        SCENARIO(data_never_issued),     SCENARIO(deferred_data_too_early),
        SCENARIO(deferred_left_set),     SCENARIO(only11_left_set_swapped),
        SCENARIO(hint_gates_constants),  SCENARIO(deferred_list_inside_list),
    };
    return main11(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv, 0);
}
