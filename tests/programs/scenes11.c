/* Direct3D 10 and 11 scenarios that check what they read back, or whose reports are known by
 * construction. The device has the debug flag. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/programs/names.h"
#include "tests/programs/start11.h"

enum {
    FRAMES = 12
};

/* Prints what became of each command, for both results and both values. */
static void commands(void)
{
    if (strcmp(scenario_word(0), "deferred") == 0)
        rig11_defer(&rig);
    ID3D11Predicate *results[] = {trial11_issue(&rig, false, 0), trial11_issue(&rig, true, 0)};
    for (enum command command = 0; command < COMMAND_COUNT; command++) {
        if (!(command_table[command].apis & (device10 ? IN_10 : IN_11)) ||
            trial11(&rig, command, (struct predicate11){.through = device10}) != TRACE_PRESENT)
            continue;
        for (int i = 0; i < 4; i++) {
            enum trace trace =
                trial11(&rig, command, (struct predicate11){results[i / 2], i % 2, device10});
            printf("%s %s\n", command_table[command].name,
                   trace == TRACE_PRESENT ? "executed" : "skipped");
        }
    }
}

static void annotate(const WCHAR *name)
{
    INT(STDMETHODCALLTYPE * **annotation)
    (void *, const WCHAR *) = d3d11_as(rig.context, &IID_ID3DUserDefinedAnnotation);
    EXPECT(annotation);
    (*annotation)[name ? 3 : 4](annotation, name);
}

static void draw_under(ID3D11Predicate *predicate, UINT instances)
{
    SET(predicate, FALSE);
    CONTEXT(DrawInstanced, 3, instances, VISIBLE_TRIANGLE, 0);
    SET(NULL, FALSE);
}

/* In each frame, guaranteed predicates hide 3 vertices and need 6, and hints hide 12 and need 24.
 */
static void counts(void)
{
    ID3D11Predicate *predicates[] = {new_predicate("wall", 0), new_predicate("door", 0),
                                     new_predicate("tree", HINT), new_predicate("lamp", HINT)};
    for (int frame = 0; frame < FRAMES; frame++) {
        for (int i = 0; i < 4; i++)
            issue(predicates[i], i % 2);
        annotate(L"props");
        for (int i = 0; i < 4; i++)
            draw_under(predicates[i], 1U << i);
        annotate(NULL);
        CONTEXT(Flush);
    }
}

/* A hint is used at once when "wrong", and else after its result is in. */
static void late_hint(void)
{
    ID3D11Predicate *hint = new_predicate("tree", HINT);
    int drawn = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        keep_gpu_busy();
        issue(hint, false);
        if (!scenario_is_wrong())
            rig11_result(&rig, hint, NULL, 0);
        draw_under(hint, 1);
        drawn += stage_is_green();
    }
    printf("%d\n", drawn);
}

/* Spins on an occlusion query when "wrong", and else on an event, which predication cannot replace.
 */
static void spin(void)
{
    ID3D11Query *query = rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_OCCLUSION)),
                *event = rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_EVENT));
    UINT64 samples = 0;
    keep_gpu_busy();
    issue((ID3D11Predicate *)query, true);
    END(event);
    while (!scenario_is_wrong() && GET_DATA(event, NULL, 0) == S_FALSE)
        continue;
    while (GET_DATA(query, &samples, sizeof(samples)) == S_FALSE)
        Sleep(scenario_is_wrong() ? 0 : 100);
    EXPECT(samples == 16);
}

/* Three commands need one result. */
static void one_wait(void)
{
    ID3D11Predicate *needed = new_predicate("needed", 0), *unused = new_predicate("unused", 0);
    keep_gpu_busy();
    issue(needed, false);
    for (int i = 0; i < 3; i++)
        draw_under(needed, 1);
    keep_gpu_busy();
    issue(unused, false);
    SET(unused, FALSE);
    EXPECT(GET_DATA(unused, NULL, 0) == S_FALSE);
}

/* The binding holds the predicate, which the program has let go of. */
static void released_while_set(void)
{
    ID3D11Predicate *predicate = d3d11_predicate(rig.device, D3D11_QUERY_OCCLUSION_PREDICATE, 0);
    issue(predicate, false);
    SET(predicate, FALSE);
    d3d11_release(predicate);
    CONTEXT(Flush);
    DRAW(VISIBLE_TRIANGLE);
    SET(NULL, FALSE);
    EXPECT(!stage_is_green());
}

static void write_vertices(ID3D11Buffer *buffer, D3D11_MAP type, size_t first, bool unmaps)
{
    static D3D11_MAPPED_SUBRESOURCE mapped;
    if (type)
        EXPECT(CONTEXT(Map, (ID3D11Resource *)buffer, 0, type, 0, &mapped) == S_OK);
    ((struct vertex *)mapped.pData)[first] = test_triangles[first];
    if (unmaps)
        CONTEXT(Unmap, (ID3D11Resource *)buffer, 0);
}

/* A triangle is written a vertex at a time, with predicated draws in between, once while it is
 * mapped. */
static void mapped_around_draws(void)
{
    const D3D11_BUFFER_DESC desc = {sizeof(test_triangles), D3D11_USAGE_DYNAMIC,
                                    D3D11_BIND_VERTEX_BUFFER, D3D11_CPU_ACCESS_WRITE};
    ID3D11Predicate *hidden = new_predicate("hidden", 0);
    ID3D11Buffer *buffer = NULL;
    ID3D11Device_CreateBuffer(rig.device, &desc, NULL, &buffer);
    issue(hidden, false);
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    write_vertices(rig11_keep(&rig, buffer), D3D11_MAP_WRITE_DISCARD, 0, true);
    draw_under(hidden, 1);
    write_vertices(buffer, D3D11_MAP_WRITE_NO_OVERWRITE, 1, false);
    draw_under(hidden, 1);
    write_vertices(buffer, 0, 2, true);
    EXPECT(rig11_read_word(&rig, stage.colour) == PIXEL_BLACK);
    write_vertices(buffer, D3D11_MAP_WRITE_DISCARD, 0, false);
    draw_under(hidden, 1);
    write_vertices(buffer, 0, 1, true);
    draw_under(hidden, 1);
    write_vertices(buffer, D3D11_MAP_WRITE_NO_OVERWRITE, 2, true);
    CONTEXT(IASetVertexBuffers, 0, 1, &buffer, &(UINT){sizeof(struct vertex)}, &(UINT){0});
    DRAW(0);
    EXPECT(stage_is_green());
}

static void nested_lists(void)
{
    ID3D11Predicate *predicate = new_predicate("box", 0);
    ID3D11CommandList *inner = NULL;
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    draw_under(predicate, 1);
    CONTEXT(FinishCommandList, FALSE, &inner);
    rig11_keep(&rig, inner);
    for (int visible = 0; visible < 2; visible++) {
        stage11_bind(&stage, rig.context);
        issue(predicate, visible);
        CONTEXT(ExecuteCommandList, inner, FALSE);
        EXPECT(stage_is_green() == visible);
    }
}

static void overflow_in_list(void)
{
    ID3D11Predicate *overflow =
        rig11_keep(&rig, d3d11_predicate(rig.device, D3D11_QUERY_SO_OVERFLOW_PREDICATE, 0));
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    for (UINT points = 2; points < 4; points++) {
        BEGIN(overflow);
        DRAW(HIDDEN_TRIANGLE);
        rig11_start_stream(&rig, 2);
        CONTEXT(Draw, points, HIDDEN_TRIANGLE);
        stage11_stop_stream(&stage, &rig);
        END(overflow);
        draw_under(overflow, 1);
        EXPECT(stage_is_green() == (points > 2));
    }
}

static void info_queue(void)
{
    ID3D11InfoQueue *queue = d3d11_as(d3d11_as(device10 ? (void *)device10 : rig.device,
                                               device10 ? &IID_ID3D10Debug : &IID_ID3D11Debug),
                                      device10 ? &IID_ID3D10InfoQueue : &IID_ID3D11InfoQueue);
    ID3D11Predicate *predicate = new_predicate("box", 0);
    D3D11_MESSAGE_SEVERITY warning = D3D11_MESSAGE_SEVERITY_WARNING;
    SIZE_T size = 512;
    D3D11_MESSAGE *message = calloc(1, size);
    END(predicate);
    BEGIN(predicate);
    SET(predicate, FALSE);
    EXPECT(queue && ON(queue, GetNumStoredMessages) == 2);
    ON(queue, PushRetrievalFilter,
       &(D3D11_INFO_QUEUE_FILTER){.DenyList = {.NumSeverities = 1, .pSeverityList = &warning}});
    EXPECT(ON(queue, GetNumStoredMessagesAllowedByRetrievalFilter) == 1 &&
           ON(queue, GetMessage, 0, message, &size) == S_OK);
    EXPECT(message->ID == D3D11_MESSAGE_ID_SETPREDICATION_INVALID_PREDICATE_STATE &&
           message->Severity == D3D11_MESSAGE_SEVERITY_ERROR);
    EXPECT(message->pDescription && strstr(message->pDescription, "\"box\"") &&
           message->DescriptionByteLength == strlen(message->pDescription) + 1);
    ON(queue, ClearStoredMessages);
    ON(queue, AddApplicationMessage, warning, "mine");
    ON(queue, SetBreakOnSeverity, warning, TRUE);
    EXPECT(ON(queue, GetNumStoredMessages) == 1 && ON(queue, GetBreakOnSeverity, warning));
    free(message);
}

static void hostile_names(void)
{
    static const GUID WIDE_NAME = {
        0x4cca5fd8, 0x921f, 0x42c8, {0x85, 0x66, 0x70, 0xca, 0xf2, 0xa9, 0xb7, 0x41}};
    ID3D11Predicate *predicate = new_predicate("", 0);
    ON(predicate, SetPrivateData, &WIDE_NAME, sizeof(HOSTILE_NAME), HOSTILE_NAME);
    annotate(HOSTILE_NAME);
    END(predicate);
    draw_under(predicate, 1);
}

static void churn(void)
{
    for (long round = scenario_number(0, 1000); round--;) {
        ID3D11Predicate *predicate =
            d3d11_predicate(rig.device, D3D11_QUERY_OCCLUSION_PREDICATE, 0);
        issue(predicate, round % 2);
        draw_under(predicate, 1);
        d3d11_release(predicate);
    }
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(commands),
        SCENARIO(counts),
        SCENARIO(late_hint),
        SCENARIO(spin),
        SCENARIO(one_wait),
        SCENARIO(released_while_set),
        SCENARIO(mapped_around_draws),
        SCENARIO(nested_lists),
        SCENARIO(overflow_in_list),
        SCENARIO(info_queue),
        SCENARIO(hostile_names),
        SCENARIO(churn),
    };
    return main11(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv,
                  D3D11_CREATE_DEVICE_DEBUG);
}
