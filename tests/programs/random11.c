/* Random legal Direct3D 11 sequences, beside a model of the specification. The program checks what
 * it reads back against the model, and prints the rows that the log should have. With "streams"
 * after the seed, each draw is a point that is written into a ring buffer, and streamed out,
 * and the predicates say whether that overflowed. */
#include <stdio.h>
#include <string.h>

#include "tests/programs/start11.h"

/* Lists use only the predicates from FIRST_LISTED on, so the others may stay open around them. */
enum {
    PREDICATES = 4,
    FIRST_LISTED = 2,
    PIXELS = 8,
    CELLS = 8,
    LISTS = 3,
    LIST_OPS = 24,
    OPS = 400,
    STREAMED = 3,
    NO_PREDICATE = PREDICATES
};

enum kind {
    TOGGLE,
    BIND,
    DRAW_SEEN,
    DRAW_HIDDEN,
    CLEAR,
    UPDATE,
    RESET_STATE,
    RELEASE_QUERY,
    EXECUTE,
    FLUSH,
    KINDS
};

struct op {
    enum kind kind;
    unsigned a, b;
};

/* What one context has: enough to choose legal calls. */
struct state {
    unsigned bound;
    BOOL value;
    bool building[PREDICATES];
};

static struct {
    bool results[PREDICATES], seen[PREDICATES], open[PREDICATES];
    uint32_t pixels[PIXELS], cells[CELLS];
    struct vertex stream[STREAMED];
    unsigned streamed; /* since the target was bound */
} model;

static ID3D11Predicate *predicates[PREDICATES + 1];
static ID3D11Buffer *cells, *source;
static struct stage11 strip;
static struct op programs[LISTS][LIST_OPS];
static ID3D11CommandList *lists[LISTS];

static ID3D11Buffer *ring, *stream;
static ID3D11GeometryShader *streamer;
static UINT ring_used; /* 0 if the next write must discard */

/* Runtimes differ on where a restored target goes on, so it is bound anew after each list. */
static void bind_stream(void)
{
    ring_used = 0;
    if (!stream)
        return;
    CONTEXT(IASetVertexBuffers, 0, 1, &ring, &(UINT){sizeof(struct vertex)}, &(UINT){0});
    CONTEXT(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_POINTLIST);
    stage11_set_writes(&strip, rig.context, false);
    CONTEXT(GSSetShader, streamer, NULL, 0);
    CONTEXT(SOSetTargets, 1, &stream, &(UINT){0});
}

static struct vertex point_of(struct op op)
{
    return (struct vertex){(float)op.a, (float)op.b, 0.5F, 1};
}

static void draw_point(struct op op)
{
    D3D11_MAPPED_SUBRESOURCE mapped;
    if (op.b % 8 == 0)
        ring_used = 0;
    EXPECT(CONTEXT(Map, (void *)ring, 0,
                   ring_used ? D3D11_MAP_WRITE_NO_OVERWRITE : D3D11_MAP_WRITE_DISCARD, 0,
                   &mapped) == S_OK);
    ((struct vertex *)mapped.pData)[ring_used] = point_of(op);
    CONTEXT(Unmap, (void *)ring, 0);
    CONTEXT(Draw, 1, ring_used++);
}

/* It is released at once, building or not. */
static void release_query(struct op op)
{
    static const D3D11_QUERY types[] = {D3D11_QUERY_OCCLUSION, D3D11_QUERY_OCCLUSION_PREDICATE,
                                        D3D11_QUERY_SO_OVERFLOW_PREDICATE};
    ID3D11Query *query = d3d11_query(rig.device, types[op.a % 3]);
    BEGIN(query);
    if (op.b % 2)
        END(query);
    EXPECT(ON(query, Release) == 0);
}

static bool is_legal(const struct state *state, struct op op, bool in_list)
{
    unsigned index = op.a % (PREDICATES + (op.kind == BIND));
    if (op.kind == TOGGLE || op.kind == BIND)
        return (!in_list || index >= FIRST_LISTED) &&
               (op.kind == TOGGLE ? index != state->bound
                                  : index == NO_PREDICATE || !state->building[index]);
    return op.kind != EXECUTE ||
           (!in_list && !state->building[FIRST_LISTED] && !state->building[FIRST_LISTED + 1]);
}

static struct op random_op(const struct state *state, bool in_list)
{
    struct op op;
    do
        op = (struct op){random_below(2) ? random_below(in_list ? EXECUTE : KINDS)
                                         : random_below(DRAW_HIDDEN),
                         random_below(240), random_below(256)};
    while (!is_legal(state, op, in_list));
    return op;
}

static void follow(struct state *state, struct op op)
{
    if (op.kind == TOGGLE) {
        state->building[op.a % PREDICATES] ^= true;
    } else if (op.kind == BIND || op.kind == RESET_STATE || (op.kind == EXECUTE && op.b % 2 == 0)) {
        state->bound = op.kind == BIND ? op.a % (PREDICATES + 1) : NO_PREDICATE;
        state->value = op.kind == BIND && op.b % 2;
    }
}

static void perform(const struct state *state, struct op op)
{
    struct solid_constants constants = plain_green;
    const D3D11_BOX cell = {op.a % CELLS * 4, 0, 0, op.a % CELLS * 4 + 4, 1, 1};
    constants.colour[0] = (float)op.b / 255;
    if (op.kind == TOGGLE) {
        state->building[op.a % PREDICATES] ? END(predicates[op.a % PREDICATES])
                                           : BEGIN(predicates[op.a % PREDICATES]);
    } else if (op.kind == BIND) {
        SET(predicates[op.a % (PREDICATES + 1)], op.b % 2);
    } else if (op.kind == DRAW_SEEN || op.kind == DRAW_HIDDEN) {
        CONTEXT(RSSetViewports, 1, (&(D3D11_VIEWPORT){(float)(op.a % PIXELS), 0, 1, 1, 0, 1}));
        stage11_set_constants(&strip, rig.context, &constants);
        stream ? draw_point(op) : DRAW(op.kind == DRAW_SEEN ? VISIBLE_TRIANGLE : HIDDEN_TRIANGLE);
    } else if (op.kind == CLEAR && op.a % 4 == 0) {
        CONTEXT(ClearRenderTargetView, strip.colour_view, constants.colour);
    } else if (op.kind == CLEAR) {
        CONTEXT(CopySubresourceRegion, (void *)cells, 0, cell.left, 0, 0, (void *)source, 0, NULL);
    } else if (op.kind == UPDATE) {
        CONTEXT(UpdateSubresource, (void *)source, 0, NULL, &op.b, 0, 0);
    } else if (op.kind == RELEASE_QUERY) {
        release_query(op);
    } else if (op.kind == FLUSH) {
        CONTEXT(Flush);
    } else {
        op.kind == EXECUTE ? CONTEXT(ExecuteCommandList, lists[op.a % LISTS], op.b % 2)
                           : CONTEXT(ClearState);
        if (op.kind == RESET_STATE || op.b % 2 == 0)
            stage11_bind(&strip, rig.context);
        bind_stream();
    }
}

static void toggle(unsigned index)
{
    model.open[index] ^= true;
    model.results[index] = model.open[index] ? model.results[index] : model.seen[index];
    model.seen[index] = false;
}

static void simulate(const struct state *state, struct op op)
{
    static uint32_t source_value;
    if (op.kind == TOGGLE)
        toggle(op.a % PREDICATES);
    if (op.kind == RESET_STATE)
        model.streamed = 0;
    if (op.kind < DRAW_SEEN || op.kind > UPDATE)
        return;
    bool clears = op.kind == CLEAR && op.a % 4 == 0,
         skips = state->bound != NO_PREDICATE && model.results[state->bound] == state->value;
    if (state->bound != NO_PREDICATE)
        printf("%s %s\n",
               op.kind < CLEAR    ? "Draw"
               : clears           ? "ClearRenderTargetView"
               : op.kind == CLEAR ? "CopySubresourceRegion"
                                  : "UpdateSubresource",
               skips ? "skipped" : "executed");
    for (unsigned i = 0; i < PIXELS && !skips; i++)
        if (clears || (op.kind == DRAW_SEEN && !stream && i == op.a % PIXELS))
            model.pixels[i] = PIXEL_GREEN | op.b;
    bool counts = stream ? op.kind < CLEAR && model.streamed == STREAMED : op.kind == DRAW_SEEN;
    for (unsigned i = 0; i < PREDICATES; i++)
        model.seen[i] |= counts && !skips && model.open[i];
    if (op.kind < CLEAR && !skips && stream && model.streamed < STREAMED)
        model.stream[model.streamed++] = point_of(op);
    if (op.kind == CLEAR && !clears && !skips)
        model.cells[op.a % CELLS] = source_value;
    if (op.kind == UPDATE && !skips)
        source_value = op.b;
}

static void simulate_list(const struct op *program)
{
    struct state state = {NO_PREDICATE};
    model.streamed = 0;
    for (int i = 0; i < LIST_OPS; i++) {
        simulate(&state, program[i]);
        follow(&state, program[i]);
    }
    for (unsigned i = 0; i < PREDICATES; i++)
        if (state.building[i])
            toggle(i);
    model.streamed = 0;
}

static void set_up_stream(void)
{
    const D3D11_BUFFER_DESC desc = {OPS * sizeof(struct vertex), D3D11_USAGE_DYNAMIC,
                                    D3D11_BIND_VERTEX_BUFFER, D3D11_CPU_ACCESS_WRITE};
    ON(rig.device, CreateBuffer, &desc, NULL, &ring);
    rig11_keep(&rig, ring);
    stream = rig11_start_stream(&rig, STREAMED);
    CONTEXT(UpdateSubresource, (void *)stream, 0, NULL, model.stream, 0, 0);
    CONTEXT(GSGetShader, &streamer, NULL, NULL);
    rig11_keep(&rig, streamer);
}

static void set_up(void)
{
    stage11_init(&strip, &rig, PIXELS, 1);
    stage11_clear(&strip, rig.context, COLOUR_BLACK);
    for (int i = 0; i < PIXELS; i++)
        model.pixels[i] = PIXEL_BLACK;
    cells = rig11_keep(&rig, d3d11_buffer(rig.device, sizeof(model.cells), D3D11_BIND_VERTEX_BUFFER,
                                          0, model.cells));
    source =
        rig11_keep(&rig, d3d11_buffer(rig.device, 4, D3D11_BIND_VERTEX_BUFFER, 0, model.cells));
    bool streams = strcmp(scenario_word(1), "streams") == 0;
    D3D11_QUERY type =
        streams ? D3D11_QUERY_SO_OVERFLOW_PREDICATE : D3D11_QUERY_OCCLUSION_PREDICATE;
    for (int i = 0; i < PREDICATES; i++)
        issue(predicates[i] = rig11_keep(&rig, d3d11_predicate(rig.device, type, 0)), false);
    if (streams)
        set_up_stream();
    rig11_defer(&rig);
    for (int list = 0; list < LISTS; list++) {
        struct state state = {NO_PREDICATE};
        stage11_bind(&strip, rig.context);
        bind_stream();
        for (int i = 0; i < LIST_OPS; i++) {
            programs[list][i] = random_op(&state, true);
            perform(&state, programs[list][i]);
            follow(&state, programs[list][i]);
        }
        CONTEXT(FinishCommandList, FALSE, &lists[list]);
        rig11_keep(&rig, lists[list]);
    }
    rig.context = rig.immediate;
    stage11_bind(&strip, rig.context);
    bind_stream();
}

static void compare_stream(void)
{
    struct vertex points[STREAMED];
    CONTEXT(SOSetTargets, 0, NULL, NULL);
    rig11_read(&rig, stream, 0, points, sizeof(points));
    for (int i = 0; i < STREAMED; i++)
        EXPECT(points[i].x == model.stream[i].x && points[i].y == model.stream[i].y);
    bind_stream();
    model.streamed = 0;
}

static void compare(const struct state *state)
{
    uint32_t pixels[PIXELS], words[CELLS];
    SET(NULL, FALSE);
    rig11_read(&rig, strip.colour, 0, pixels, sizeof(pixels));
    rig11_read(&rig, cells, 0, words, sizeof(words));
    EXPECT(memcmp(pixels, model.pixels, sizeof(pixels)) == 0 &&
           memcmp(words, model.cells, sizeof(words)) == 0);
    if (stream)
        compare_stream();
    for (int i = 0; i < PREDICATES; i++) {
        BOOL result = -1;
        EXPECT(state->building[i] ||
               (rig11_result(&rig, predicates[i], &result, sizeof(result)) == S_OK &&
                result == model.results[i]));
    }
    SET(predicates[state->bound], state->value);
}

static void random_calls(void)
{
    struct state state = {NO_PREDICATE};
    random_seed((uint64_t)scenario_number(0, 1));
    set_up();
    for (int i = 1; i <= OPS; i++) {
        struct op op = random_op(&state, false);
        ID3D11Predicate *bound = NULL;
        BOOL value = -1;
        perform(&state, op);
        op.kind == EXECUTE ? simulate_list(programs[op.a % LISTS]) : simulate(&state, op);
        follow(&state, op);
        CONTEXT(GetPredication, &bound, &value);
        EXPECT(bound == predicates[state.bound] && value == state.value);
        d3d11_release(bound);
        if (i % 20 == 0)
            compare(&state);
    }
}

int main(int argc, char **argv)
{
    return main11(&(struct scenario)SCENARIO(random_calls), 1, argc, argv, 0);
}
