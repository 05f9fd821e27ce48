#include "tests/programs/random/recorder.h"

#include <stdio.h>

typedef D3D12_QUERY_DATA_PIPELINE_STATISTICS Answer;

static struct stage12 strip;
static CommandList *bundle;
static ID3D12Resource *values, *slots, *cells, *answers, *graph_memory, *region, *multisampled[2];
static ID3D12QueryHeap *occlusion, *statistics;

struct recorder {
    const struct script *script;
    struct lists *lists;
    CommandList *list;
    unsigned shade;
    bool in_pass;
};

static struct query {
    ID3D12QueryHeap *heap;
    D3D12_QUERY_TYPE type;
    UINT index;
} query_of(unsigned number)
{
    UINT index = number % QUERIES;
    return index >= FIRST_STATISTICS
               ? (struct query){statistics, QUERY(PIPELINE_STATISTICS), index - FIRST_STATISTICS}
               : (struct query){occlusion,
                                index >= FIRST_BINARY ? QUERY(BINARY_OCCLUSION) : QUERY(OCCLUSION),
                                index};
}

static struct solid_constants constants_of(unsigned shade)
{
    struct solid_constants constants = plain_green;
    constants.colour[0] = (float)shade / 255;
    return constants;
}

static void paint(struct recorder *recorder, unsigned shade)
{
    const struct solid_constants constants = constants_of(recorder->shade = shade);
    stage12_set_constants(recorder->list, &constants);
}

static D3D12_RESOURCE_STATES resting_state(const struct script *script)
{
    return STATE(PREDICATION) |
           (script->barriers == COMBINED_STATES ? STATE(COPY_SOURCE) : STATE(COMMON));
}

static void move_slots(const struct recorder *recorder, D3D12_RESOURCE_STATES before,
                       D3D12_RESOURCE_STATES after)
{
    enum barriers barriers = recorder->script->barriers;
    if (barriers >= ENHANCED_BUFFER)
        enhanced_barrier(recorder->list, barriers == ENHANCED_BUFFER ? slots : NULL, before, after);
    else
        d3d12_transition(recorder->list, slots, before, after);
}

static void store(struct recorder *recorder, struct step step)
{
    CommandList *list = recorder->list;
    rig12_bind_store(&rig, list, slots, half_offset(step), half_value(step));
    if (step.kind == RAYS) {
        ON10(list, SetPipelineState1, rig.store);
        ON10(list, DispatchRays, &(struct dispatch_rays){.width = 1, 1, 1});
    } else if (step.kind == GRAPH) {
        set_graph(list, graph_memory, 0);
        ON10(list, DispatchGraph, &(struct dispatch_graph){GRAPH_NODE_FROM_CPU, .node = {0, 1}});
    } else {
        ON(list, Dispatch, 1, 1, 1);
    }
    if (recorder->script->type == D3D12_COMMAND_LIST_TYPE_DIRECT) {
        ON(list, SetPipelineState, strip.solid);
        paint(recorder, recorder->shade); /* vkd3d 1.2 has one set of root constants for both */
    }
}

static void write_slot(struct recorder *recorder, struct step step)
{
    CommandList *list = recorder->list;
    struct query query = query_of(step.a);
    bool by_shader = step.kind == STORE || step.kind == RAYS || step.kind == GRAPH;
    D3D12_RESOURCE_STATES writing = by_shader ? STATE(UNORDERED_ACCESS) : STATE(COPY_DEST);
    move_slots(recorder, resting_state(recorder->script), writing);
    if (by_shader)
        store(recorder, step);
    else if (step.kind == IMMEDIATE)
        write_immediately(list, slots, half_offset(step), half_value(step));
    else if (step.kind == RESOLVE_TO_SLOT)
        ON(list, ResolveQueryData, query.heap, query.type, query.index, 1, slots,
           step.b % SLOTS * 8);
    else
        ON(list, CopyBufferRegion, slots, step.a % SLOTS * 8, values, step.b % COUNT_OF(VALUES) * 8,
           8);
    move_slots(recorder, writing, resting_state(recorder->script));
}

/* The flag for the part of a pass that goes on from this step. */
static UINT suspension_after(const struct step *step)
{
    while (step[1].kind != END_PASS && step[1].kind != NEXT_LIST)
        step++;
    return step[1].kind == NEXT_LIST ? PASS_SUSPENDING : 0;
}

/* `step` is the NEXT_LIST that leads here, if any. */
static void begin_list(struct recorder *recorder, const struct step *step)
{
    D3D12_COMMAND_LIST_TYPE type = recorder->script->type;
    CommandList **list = &recorder->lists->items[recorder->lists->count++];
    char marker[16];
    if (*list)
        EXPECT(ON(*list, Reset, rig12_keep(&rig, d3d12_allocator(rig.device, type)), NULL) == S_OK);
    else
        *list = new_list(type);
    recorder->list = *list;
    recorder->shade = 0;
    ON(*list, BeginEvent, 1, marker, sprintf(marker, "%u", recorder->script->number) + 1);
    if (type != D3D12_COMMAND_LIST_TYPE_DIRECT)
        return;
    if (recorder->in_pass) {
        begin_pass(*list, &strip, PASS_RESUMING | suspension_after(step), NULL);
        bind_in_pass(*list, &strip);
    } else {
        stage12_bind(&strip, &rig, *list);
    }
    ON(*list, RSSetScissorRects, 1, &(D3D12_RECT){0, 0, 1, 1});
}

static void end_list(const struct recorder *recorder)
{
    if (recorder->in_pass)
        ON10(recorder->list, EndRenderPass);
    ON(recorder->list, EndEvent);
    closed(recorder->list);
}

static void record_scope(struct recorder *recorder, const struct step *step)
{
    CommandList *list = recorder->list;
    const struct solid_constants constants = constants_of(step->b);
    struct query query = query_of(step->a);
    switch (step->kind) {
    case BEGIN_QUERY:
        ON(list, DrawInstanced, 0, 0, 0, 0); /* see stage12_bind */
        ON(list, BeginQuery, query.heap, query.type, query.index);
        break;
    case END_QUERY:
        ON(list, EndQuery, query.heap, query.type, query.index);
        break;
    case RESOLVE:
        ON(list, ResolveQueryData, query.heap, query.type, query.index, 1, answers,
           step->a % QUERIES * sizeof(Answer));
        break;
    case BEGIN_PASS:
        begin_pass(list, &strip, suspension_after(step), step->a % 2 ? constants.colour : NULL);
        recorder->in_pass = true;
        break;
    case END_PASS:
        ON10(list, EndRenderPass);
        ON(list, OMSetRenderTargets, 1, &strip.colour_view, FALSE, &strip.depth_view);
        recorder->in_pass = false;
        break;
    default:
        end_list(recorder);
        begin_list(recorder, step);
    }
}

static void record_step(struct recorder *recorder, const struct step *step)
{
    CommandList *list = recorder->list;
    const D3D12_RECT pixel = {step->a % PIXELS, 0, step->a % PIXELS + 1, 1};
    const struct solid_constants constants = constants_of(step->b);
    switch (step->kind) {
    case SET:
    case SET_CONSTANT:
        ON(list, SetPredication, step->kind == SET ? slots : values, step->a % SLOTS * 8,
           step->b % 2);
        break;
    case UNSET:
        unpredicate(list);
        break;
    case WRITE:
    case STORE:
    case RAYS:
    case GRAPH:
    case IMMEDIATE:
    case RESOLVE_TO_SLOT:
        write_slot(recorder, *step);
        break;
    case COPY:
        ON(list, CopyBufferRegion, cells, step->a % CELLS * 8, values,
           step->b % COUNT_OF(VALUES) * 8, 8);
        break;
    case AIM:
        ON(list, RSSetScissorRects, 1, &pixel);
        break;
    case PAINT:
        paint(recorder, step->b);
        break;
    case DRAW:
        draw(list);
        break;
    case MESH:
        ON10(list, DispatchMesh, 1, 2, 1);
        break;
    case BUNDLE:
        ON(list, ExecuteBundle, bundle);
        break;
    case CLEAR:
        ON(list, ClearRenderTargetView, strip.colour_view, constants.colour, 1, &pixel);
        break;
    case REGION:
        ON10(list, ResolveSubresourceRegion, region, 0, 0, 0, multisampled[step->b % 2], 0, NULL,
             DXGI_FORMAT_R8G8B8A8_UNORM, D3D12_RESOLVE_MODE_AVERAGE);
        break;
    default:
        record_scope(recorder, step);
    }
}

void recorder_record(const struct script *script, struct lists *lists)
{
    struct recorder recorder = {script, lists};
    lists->count = 0;
    begin_list(&recorder, NULL);
    if (script->barriers == COMBINED_STATES)
        move_slots(&recorder, STATE(COMMON), resting_state(script));
    ARRAY_EACH(step, &script->steps)
        record_step(&recorder, step);
    end_list(&recorder);
}

void recorder_set_up(struct abilities abilities, struct model *model)
{
    const Answer none[QUERIES] = {0};
    *model = (struct model){.region = PIXEL_BLACK};
    for (int i = 0; i < PIXELS; i++)
        model->pixels[i] = PIXEL_BLACK;
    stage12_init(&strip, &rig, PIXELS, 1);
    occlusion = query_heap(D3D12_QUERY_HEAP_TYPE_OCCLUSION, FIRST_STATISTICS);
    statistics = query_heap(D3D12_QUERY_HEAP_TYPE_PIPELINE_STATISTICS, QUERIES - FIRST_STATISTICS);
    for (unsigned i = 0; i < QUERIES; i++) {
        struct query query = query_of(i);
        LIST(BeginQuery, query.heap, query.type, query.index);
        LIST(EndQuery, query.heap, query.type, query.index);
    }
    stage12_clear(&strip, rig.list, COLOUR_BLACK);
    values = rig12_keep(&rig, d3d12_upload(rig.device, VALUES, sizeof(VALUES)));
    slots = rig12_filled_buffer(&rig, model->slots, sizeof(model->slots),
                                D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS, STATE(PREDICATION));
    cells = rig12_filled_buffer(&rig, model->cells, sizeof(model->cells), 0, STATE(COPY_DEST));
    answers = rig12_filled_buffer(&rig, none, sizeof(none), 0, STATE(COPY_DEST));
    region = cleared_target(1, COLOUR_BLACK, STATE(RESOLVE_DEST));
    multisampled[0] = cleared_target(4, COLOUR_BLACK, STATE(RESOLVE_SOURCE));
    multisampled[1] = cleared_target(4, COLOUR_GREEN, STATE(RESOLVE_SOURCE));
    if (abilities.commands) {
        rig12_bind_store(&rig, rig.list, graph_memory = uav_buffer(8), 0, 0);
        set_graph(rig.list, graph_memory, WORK_GRAPH_INITIALIZE);
    }
    bundle = new_list(D3D12_COMMAND_LIST_TYPE_BUNDLE);
    ON(bundle, SetPipelineState, strip.solid);
    ON(bundle, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ON(bundle, DrawInstanced, 3, 2, VISIBLE_TRIANGLE, 0);
    closed(bundle);
    EXPECT(rig12_run(&rig) == S_OK);
}

void recorder_read_back(struct model *found)
{
    Answer resolved[QUERIES];
    rig12_read(&rig, slots, STATE(COMMON), found->slots, sizeof(found->slots));
    rig12_read(&rig, cells, STATE(COMMON), found->cells, sizeof(found->cells));
    rig12_read(&rig, strip.colour, STATE(RENDER_TARGET), found->pixels, sizeof(found->pixels));
    found->region = rig12_read_word(&rig, region, STATE(RESOLVE_DEST));
    rig12_read(&rig, answers, STATE(COMMON), resolved, sizeof(resolved));
    for (int i = 0; i < QUERIES; i++) {
        uint64_t first = resolved[i].IAVertices; /* where an occlusion query has its samples */
        found->answers[i] = i < FIRST_STATISTICS
                                ? (struct count){.samples = first}
                                : (struct count){0, first, resolved[i].CSInvocations};
    }
}
