/* The conformance suite for Direct3D 11, and with the argument d3d10 for Direct3D 10. */
#include <string.h>

#include "conformance/suite.h"
#include "conformance/trials11.h"
#include "d3dkit/program11.h"

static struct rig11 rig;
static ID3D10Device *device10;

static void issue(void *query, bool begins)
{
    ID3D10Query *query10 = device10 ? d3d11_as(query, &IID_ID3D10Query) : NULL;
    if (query10)
        (begins ? query10->lpVtbl->Begin : query10->lpVtbl->End)(query10);
    else
        (begins ? rig.context->lpVtbl->Begin : rig.context->lpVtbl->End)(rig.context, query);
}

static ID3D11Predicate *new_predicate(D3D11_QUERY type)
{
    ID3D10Predicate *predicate10 = NULL;
    /* CreatePredicate refuses the kinds that watch one stream. */
    if (type > D3D11_QUERY_SO_OVERFLOW_PREDICATE)
        return d3d11_as(rig11_keep(&rig, d3d11_query(rig.device, type)), &IID_ID3D11Predicate);
    if (!device10)
        return rig11_keep(&rig, d3d11_predicate(rig.device, type, 0));
    ID3D10Device_CreatePredicate(device10, &(D3D10_QUERY_DESC){(D3D10_QUERY)type}, &predicate10);
    return d3d11_as(rig11_keep(&rig, predicate10), &IID_ID3D11Predicate);
}

static void set_stage(struct stage11 *stage)
{
    rig.failed = false;
    stage11_init(stage, &rig, 4, 4);
    stage11_clear(stage, rig.context, COLOUR_BLACK);
    stage11_bind(stage, rig.context);
}

static enum trace try_command(enum command command, int setting)
{
    ID3D11Predicate *predicate = setting < 0 ? NULL : trial11_issue(&rig, setting & 1, 0);
    return trial11(&rig, command, (struct predicate11){predicate, setting >= 2, device10});
}

/* Judges the predicate's result by which of two draws it lets through. */
static bool gates_as(ID3D11Predicate *predicate, BOOL result)
{
    return predicate &&
           trial11(&rig, COMMAND_Draw, (struct predicate11){predicate, !result, device10}) ==
               TRACE_PRESENT &&
           trial11(&rig, COMMAND_Draw, (struct predicate11){predicate, result, device10}) ==
               TRACE_ABSENT;
}

static bool reads_as(ID3D11Predicate *predicate, BOOL expected)
{
    ID3D10Query *query10 = device10 ? d3d11_as(predicate, &IID_ID3D10Query) : NULL;
    BOOL result = -1;
    while (query10 && ID3D10Query_GetData(query10, &result, sizeof(result), 0) == S_FALSE)
        continue;
    if (predicate && !query10)
        rig11_result(&rig, predicate, &result, sizeof(result));
    return result == expected;
}

static enum result get_data(void)
{
    ID3D11Predicate *visible = trial11_issue(&rig, true, 0),
                    *hidden = trial11_issue(&rig, false, 0);
    return right_if(reads_as(visible, TRUE) && reads_as(hidden, FALSE) &&
                    ID3D11Predicate_GetDataSize(visible) == sizeof(BOOL));
}

static enum result binding(void)
{
    ID3D11Predicate *predicate = trial11_issue(&rig, true, 0), *set = NULL, *cleared = NULL;
    BOOL value = FALSE, kept = FALSE;
    ID3D11DeviceContext_SetPredication(rig.context, predicate, TRUE);
    ID3D11DeviceContext_GetPredication(rig.context, &set, &value);
    ID3D11DeviceContext_SetPredication(rig.context, NULL, TRUE);
    ID3D11DeviceContext_GetPredication(rig.context, &cleared, &kept);
    d3d11_release(set);
    return right_if(set == predicate && value && !cleared && kept);
}

static enum result clear_state(void)
{
    struct stage11 stage;
    ID3D11DeviceContext_SetPredication(rig.context, trial11_issue(&rig, true, 0), TRUE);
    if (device10)
        ID3D10Device_ClearState(device10);
    else
        ID3D11DeviceContext_ClearState(rig.context);
    set_stage(&stage);
    ID3D11DeviceContext_Draw(rig.context, 3, VISIBLE_TRIANGLE);
    return right_if(rig11_read_word(&rig, stage.colour) == PIXEL_GREEN);
}

static enum result overlapping(void)
{
    struct stage11 stage;
    ID3D11Predicate *first = new_predicate(D3D11_QUERY_OCCLUSION_PREDICATE),
                    *second = new_predicate(D3D11_QUERY_OCCLUSION_PREDICATE);
    set_stage(&stage);
    issue(first, true);
    issue(second, true);
    ID3D11DeviceContext_Draw(rig.context, 3, HIDDEN_TRIANGLE);
    issue(first, false);
    ID3D11DeviceContext_Draw(rig.context, 3, VISIBLE_TRIANGLE);
    issue(second, false);
    return right_if(gates_as(first, FALSE) && gates_as(second, TRUE));
}

/* Streams points to stream 0, with room for two, and then draws to the screen. */
static ID3D11Predicate *stream(D3D11_QUERY type, UINT points)
{
    struct stage11 stage;
    ID3D11Predicate *predicate = new_predicate(type);
    if (!predicate)
        return NULL;
    set_stage(&stage);
    issue(predicate, true);
    rig11_start_stream(&rig, 2);
    ID3D11DeviceContext_Draw(rig.context, points, 0);
    stage11_stop_stream(&stage, &rig);
    ID3D11DeviceContext_Draw(rig.context, 3, VISIBLE_TRIANGLE);
    issue(predicate, false);
    return predicate;
}

static bool overflows_as(D3D11_QUERY type, UINT points, BOOL result)
{
    D3D11_QUERY_DESC desc = {0};
    ID3D11Predicate *predicate = stream(type, points);
    if (predicate)
        ID3D11Predicate_GetDesc(predicate, &desc);
    return desc.Query == type && gates_as(predicate, result) && reads_as(predicate, result);
}

static enum result overflow(void)
{
    return right_if(overflows_as(D3D11_QUERY_SO_OVERFLOW_PREDICATE, 2, FALSE) &&
                    overflows_as(D3D11_QUERY_SO_OVERFLOW_PREDICATE, 3, TRUE));
}

static enum result overflow_by_stream(void)
{
    return right_if(overflows_as(D3D11_QUERY_SO_OVERFLOW_PREDICATE_STREAM0, 3, TRUE) &&
                    overflows_as(D3D11_QUERY_SO_OVERFLOW_PREDICATE_STREAM0, 1, FALSE) &&
                    overflows_as(D3D11_QUERY_SO_OVERFLOW_PREDICATE_STREAM1, 3, FALSE) &&
                    overflows_as(D3D11_QUERY_SO_OVERFLOW_PREDICATE_STREAM3, 3, FALSE));
}

/* A hint may always let work run, but it must never skip what is needed. */
static enum result hints(void)
{
    D3D11_QUERY_DESC desc = {0};
    ID3D11Predicate *hint = trial11_issue(&rig, true, D3D11_QUERY_MISC_PREDICATEHINT);
    if (hint)
        ID3D11Predicate_GetDesc(hint, &desc);
    return right_if(desc.MiscFlags == D3D11_QUERY_MISC_PREDICATEHINT &&
                    trial11(&rig, COMMAND_Draw, (struct predicate11){hint, FALSE, device10}) ==
                        TRACE_PRESENT);
}

static enum result issued_in_list(void)
{
    rig11_defer(&rig);
    bool right = true;
    for (int visible = 0; visible < 2; visible++)
        right &= trial11(&rig, COMMAND_Draw,
                         (struct predicate11){trial11_issue(&rig, visible, 0), FALSE}) ==
                 (visible ? TRACE_PRESENT : TRACE_ABSENT);
    rig.context = rig.immediate;
    return right_if(right);
}

static enum result list_executed_twice(void)
{
    struct stage11 stage;
    ID3D11Predicate *predicate = trial11_issue(&rig, true, 0);
    ID3D11CommandList *list = NULL;
    rig11_defer(&rig);
    set_stage(&stage);
    ID3D11DeviceContext_SetPredication(rig.context, predicate, FALSE);
    ID3D11DeviceContext_Draw(rig.context, 3, VISIBLE_TRIANGLE);
    ID3D11DeviceContext_FinishCommandList(rig.context, FALSE, &list);
    rig.context = rig.immediate;
    if (!rig11_keep(&rig, list))
        return LACKING;
    ID3D11DeviceContext_ExecuteCommandList(rig.context, list, FALSE);
    bool drew_first = rig11_read_word(&rig, stage.colour) == PIXEL_GREEN;
    issue(predicate, true);
    issue(predicate, false);
    ID3D11DeviceContext_ExecuteCommandList(rig.context, list, FALSE);
    return right_if(drew_first && rig11_read_word(&rig, stage.colour) == PIXEL_BLACK);
}

int main(int argc, char **argv)
{
    enum {
        SHARED_WITH_D3D10 = 6
    };
    static const struct suite_case cases[] = {
        {"GetData", get_data},
        {"GetPredication", binding},
        {"ClearState", clear_state},
        {"overlapping ranges", overlapping},
        {"stream overflow", overflow},
        {"hints", hints},
        {"overflow by stream", overflow_by_stream},
        {"predicate issued in a list", issued_in_list},
        {"list executed twice", list_executed_twice},
    };
    if (argc > 1 && strcmp(argv[1], "d3d10") == 0)
        device10 = program10_start(&rig, 0);
    else
        program11_start(&rig, 0);
    describe_d3d11(rig.device);
    suite_run(device10 ? API_D3D10 : API_D3D11, NULL, try_command, cases,
              device10 ? SHARED_WITH_D3D10 : sizeof(cases) / sizeof(*cases));
    return program11_end(&rig) != 0;
}
