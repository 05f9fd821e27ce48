/* Hints, and the program's own handling of results. Each scenario prints how many of its hidden
 * draws reached the screen. */
#include <stdio.h>
#include <string.h>

#include "d3dkit/window.h"
#include "tests/programs/start11.h"

enum {
    ROUNDS = 10
};

static ID3D11Query *event;
static ID3D11Texture2D *staging;

static void draws(void)
{
    for (long left = scenario_number(1, 0); left--;)
        DRAW(HIDDEN_TRIANGLE);
}

static void dispatches(void)
{
    for (long left = scenario_number(1, 0); left--;)
        CONTEXT(Dispatch, 0, 0, 0);
}

static void clears(void)
{
    for (long left = scenario_number(1, 0); left--;)
        stage11_clear(&stage, rig.context, COLOUR_BLACK);
}

static ID3D11CommandList *record_list(void (*body)(void))
{
    ID3D11CommandList *list = NULL;
    EXPECT(ON(rig.device, CreateDeferredContext, 0, (ID3D11DeviceContext **)&rig.context) == S_OK);
    stage11_bind(&stage, rig.context);
    body();
    CONTEXT(FinishCommandList, FALSE, &list);
    d3d11_release(rig.context);
    rig.context = rig.immediate;
    return rig11_keep(&rig, list);
}

static void list(void)
{
    CONTEXT(ExecuteCommandList, record_list(draws), TRUE);
}

static ID3D11CommandList *inner_list;

static void execute_inner_twice(void)
{
    CONTEXT(ExecuteCommandList, inner_list, TRUE);
    CONTEXT(ExecuteCommandList, inner_list, TRUE);
}

static void nested_lists(void)
{
    inner_list = record_list(draws);
    CONTEXT(ExecuteCommandList, record_list(execute_inner_twice), TRUE);
}

/* With the proxy, one more than the argument. */
static void skipped_draws(void)
{
    ID3D11Predicate *wall = new_predicate("wall", 0);
    issue(wall, false);
    SET(wall, FALSE);
    draws();
    SET(NULL, FALSE);
}

static void replayed_list(void)
{
    CONTEXT(ExecuteCommandList, record_list(skipped_draws), TRUE);
}

static void flush(void)
{
    CONTEXT(Flush);
}

static void present(void)
{
    static IDXGISwapChain *chain;
    if (!chain)
        chain = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    ON(chain, Present, 0, 0);
}

static void copy_out(void)
{
    if (device10)
        ON(device10, CopyResource, d3d11_as(staging, &IID_ID3D10Resource),
           d3d11_as(stage.colour, &IID_ID3D10Resource));
    else
        CONTEXT(CopyResource, (ID3D11Resource *)staging, (ID3D11Resource *)stage.colour);
}

/* The copy is the one from before the query. */
static void earlier_read(void)
{
    ID3D10Texture2D *staging10 = device10 ? d3d11_as(staging, &IID_ID3D10Texture2D) : NULL;
    if (staging10) {
        EXPECT(ON(staging10, Map, 0, D3D10_MAP_READ, 0, &(D3D10_MAPPED_TEXTURE2D){0}) == S_OK);
        ON(staging10, Unmap, 0);
        return;
    }
    ID3D11Resource *resource = (ID3D11Resource *)staging;
    EXPECT(CONTEXT(Map, resource, 0, D3D11_MAP_READ, 0, &(D3D11_MAPPED_SUBRESOURCE){0}) == S_OK);
    CONTEXT(Unmap, resource, 0);
}

static void later_read(void)
{
    copy_out();
    earlier_read();
}

static void read_after_list(void)
{
    CONTEXT(ExecuteCommandList, record_list(copy_out), TRUE);
    earlier_read();
}

static void copy_elsewhere(void)
{
    ID3D11Texture2D *other = NULL;
    D3D11_TEXTURE2D_DESC desc;
    ON(staging, GetDesc, &desc);
    EXPECT(ON(rig.device, CreateTexture2D, &desc, NULL, &other) == S_OK);
    CONTEXT(CopyResource, rig11_keep(&rig, other), (ID3D11Resource *)stage.colour);
}

static void read_beside_list(void)
{
    CONTEXT(ExecuteCommandList, record_list(copy_elsewhere), TRUE);
    earlier_read();
}

static void earlier_event(void)
{
    while (GET_DATA(event, NULL, 0) == S_FALSE)
        continue;
}

static void later_event(void)
{
    END(event);
    earlier_event();
}

/* It may well find the event done, but has not waited for it. */
static void one_look(void)
{
    END(event);
    Sleep(20);
    CONTEXT(GetData, (ID3D11Asynchronous *)event, NULL, 0, D3D11_ASYNC_GETDATA_DONOTFLUSH);
}

static void flush_and_spin(void)
{
    END(event);
    flush();
    while (CONTEXT(GetData, (void *)event, NULL, 0, D3D11_ASYNC_GETDATA_DONOTFLUSH) == S_FALSE)
        continue;
}

/* The first argument names what comes between a hint's End and its use, and the second how much. */
static void between(void)
{
    static const struct scenario fillers[] = {
        SCENARIO(draws),
        SCENARIO(dispatches),
        SCENARIO(clears),
        SCENARIO(list),
        SCENARIO(nested_lists),
        SCENARIO(skipped_draws),
        SCENARIO(replayed_list),
        SCENARIO(flush),
        SCENARIO(present),
        SCENARIO(later_read),
        SCENARIO(read_after_list),
        SCENARIO(earlier_read),
        SCENARIO(later_event),
        SCENARIO(earlier_event),
        SCENARIO(one_look),
        SCENARIO(flush_and_spin),
        SCENARIO(read_beside_list),
    };
    D3D11_TEXTURE2D_DESC desc;
    ON(stage.colour, GetDesc, &desc);
    desc.Usage = D3D11_USAGE_STAGING;
    desc.BindFlags = 0;
    desc.CPUAccessFlags = D3D11_CPU_ACCESS_READ;
    EXPECT(ON(rig.device, CreateTexture2D, &desc, NULL, &staging) == S_OK);
    rig11_keep(&rig, staging);
    event = rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_EVENT));
    ID3D11Predicate *hint = new_predicate("tree", HINT);
    int drawn = 0;
    for (int round = 0; round < ROUNDS; round++) {
        copy_out();
        END(event);
        issue(hint, false);
        for (size_t i = 0; i < sizeof(fillers) / sizeof(*fillers); i++)
            if (strcmp(fillers[i].name, scenario_word(0)) == 0)
                fillers[i].run();
        SET(hint, FALSE);
        /* The first of a region decides, though the last is far enough from the query. */
        for (int i = 0; i < 20; i++)
            DRAW(i < 19 ? HIDDEN_TRIANGLE : VISIBLE_TRIANGLE);
        SET(NULL, FALSE);
        drawn += stage_is_green();
    }
    printf("%d\n", drawn);
}

/* In each frame, hidden objects at distances of 0, 2, 8, 40, 100 and 300, one from last frame, and
 * one under a guaranteed predicate. */
static void spread(void)
{
    static const int distances[] = {0, 2, 8, 40, 100, 300, -1};
    ID3D11Predicate *hint = new_predicate("tree", HINT), *wall = new_predicate("wall", 0);
    for (int frame = 0; frame < ROUNDS; frame++) {
        for (size_t i = 0; i <= sizeof(distances) / sizeof(*distances); i++) {
            bool is_hint = i < sizeof(distances) / sizeof(*distances);
            issue(is_hint ? hint : wall, false);
            for (int left = is_hint ? distances[i] : 0; left > 0; left--)
                DRAW(HIDDEN_TRIANGLE);
            if (is_hint && distances[i] < 0)
                present();
            SET(is_hint ? hint : wall, FALSE);
            DRAW(VISIBLE_TRIANGLE);
            SET(NULL, FALSE);
        }
    }
}

/* It asks for a result at once, and draws if there is none. Then it forgets the query ("wrong"),
 * or reads it at the end of the frame ("later"). Or it lets the GPU decide ("mended"), after
 * asking too ("fallback"). */
static void ask_once(void)
{
    const char *form = scenario_word(0);
    bool predicates = strcmp(form, "mended") == 0 || strcmp(form, "fallback") == 0;
    ID3D11Predicate *box = new_predicate("box", 0);
    int drawn = 0;
    for (int frame = 0; frame < ROUNDS; frame++) {
        BOOL visible = TRUE;
        keep_gpu_busy();
        issue(box, false);
        if (strcmp(form, "mended") != 0)
            CONTEXT(GetData, (void *)box, &visible, sizeof(visible),
                    D3D11_ASYNC_GETDATA_DONOTFLUSH);
        SET(predicates ? box : NULL, FALSE);
        if (visible)
            DRAW(VISIBLE_TRIANGLE);
        SET(NULL, FALSE);
        drawn += stage_is_green();
        if (strcmp(form, "later") == 0)
            rig11_result(&rig, box, &visible, sizeof(visible));
    }
    printf("%d\n", drawn);
}

/* It gives up on its first few results, and waits for the hundred after them. */
static void slow_start(void)
{
    ID3D11Predicate *box = new_predicate("box", 0);
    for (int frame = 0; frame < 105; frame++) {
        BOOL visible;
        if (frame < 5)
            keep_gpu_busy();
        issue(box, false);
        do
            flush();
        while (GET_DATA(box, &visible, sizeof(visible)) == S_FALSE && frame >= 5);
    }
}

/* It spins for the result ("wrong"), or lets the GPU decide, and prints its polls. */
static void decide(void)
{
    ID3D11Predicate *box = new_predicate("box", 0);
    BOOL visible = TRUE;
    int polls = 0;
    keep_gpu_busy();
    issue(box, false);
    while (scenario_is_wrong() && GET_DATA(box, &visible, sizeof(visible)) == S_FALSE)
        polls++;
    SET(scenario_is_wrong() ? NULL : box, FALSE);
    if (visible)
        DRAW(VISIBLE_TRIANGLE);
    SET(NULL, FALSE);
    EXPECT(!stage_is_green());
    printf("%d\n", polls);
}

/* The stream overflows in the frames marked 1, and only then is the draw skipped. */
static void guard(void)
{
    ID3D11Predicate *overflow =
        rig11_keep(&rig, d3d11_predicate(rig.device, D3D11_QUERY_SO_OVERFLOW_PREDICATE, 0));
    for (const char *frame = scenario_word(0); *frame; frame++) {
        rig11_start_stream(&rig, 2);
        BEGIN(overflow);
        CONTEXT(Draw, *frame == '1' ? 3 : 2, HIDDEN_TRIANGLE);
        END(overflow);
        stage11_stop_stream(&stage, &rig);
        SET(overflow, TRUE);
        DRAW(VISIBLE_TRIANGLE);
        SET(NULL, FALSE);
        EXPECT(stage_is_green() == (*frame == '0'));
        flush();
    }
}

/* Each frame issues three predicates and uses one. */
static void spare_queries(void)
{
    ID3D11Predicate *predicates[] = {new_predicate("a", 0), new_predicate("b", 0),
                                     new_predicate("c", 0)};
    for (int frame = 0; frame < ROUNDS; frame++) {
        for (int i = 0; i < 3; i++)
            issue(predicates[i], false);
        SET(predicates[0], FALSE);
        DRAW(VISIBLE_TRIANGLE);
        SET(NULL, FALSE);
        EXPECT(!stage_is_green());
        flush();
    }
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(between), SCENARIO(spread),        SCENARIO(ask_once),   SCENARIO(decide),
        SCENARIO(guard),   SCENARIO(spare_queries), SCENARIO(slow_start),
    };
    return main11(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv, 0);
}
