#include "tests/programs/random/model.h"

#include <stdio.h>

/* The steps that are predicated commands. The recorder puts an empty draw before a BeginQuery. */
static const char *const commands[KINDS] = {
    [WRITE] = "CopyBufferRegion",      [STORE] = "Dispatch",
    [RAYS] = "DispatchRays",           [GRAPH] = "DispatchGraph",
    [COPY] = "CopyBufferRegion",       [DRAW] = "DrawInstanced",
    [MESH] = "DispatchMesh",           [BUNDLE] = "DrawInstanced",
    [CLEAR] = "ClearRenderTargetView", [REGION] = "ResolveSubresourceRegion",
    [BEGIN_QUERY] = "DrawInstanced",
};

/* All zeroes as a list begins. */
struct list_state {
    bool predicated, skips, open[QUERIES];
    uint64_t latched;
    unsigned aim, shade;
};

static void count(struct model *model, const struct list_state *list, uint64_t triangles,
                  uint64_t invocations)
{
    for (unsigned i = 0; i < QUERIES; i++) {
        if (!list->open[i])
            continue;
        struct count *query = &model->queries[i];
        if (i >= FIRST_STATISTICS) {
            query->vertices += 3 * triangles;
            query->invocations += invocations;
        } else {
            query->samples =
                i < FIRST_BINARY ? query->samples + triangles : query->samples || triangles;
        }
    }
}

static void write_half(struct model *model, struct step step)
{
    memcpy((char *)model->slots + half_offset(step), &(uint32_t){half_value(step)}, 4);
}

static void run_command(struct model *model, const struct list_state *list, struct step step)
{
    switch (step.kind) {
    case WRITE:
        model->slots[step.a % SLOTS] = VALUES[step.b % COUNT_OF(VALUES)];
        break;
    case STORE:
    case RAYS:
    case GRAPH:
        write_half(model, step);
        count(model, list, 0, 1);
        break;
    case COPY:
        model->cells[step.a % CELLS] = VALUES[step.b % COUNT_OF(VALUES)];
        break;
    case DRAW:
    case MESH:
    case BUNDLE:
        model->pixels[list->aim] = PIXEL_GREEN | list->shade;
        count(model, list, step.kind == DRAW ? 1 : 2, 0);
        break;
    case CLEAR:
        model->pixels[step.a % PIXELS] = PIXEL_GREEN | step.b;
        break;
    case REGION:
        model->region = step.b % 2 ? PIXEL_GREEN : PIXEL_BLACK;
        break;
    default:
        break;
    }
}

static void run_unpredicated(struct model *model, struct list_state *list, struct step step)
{
    unsigned query = step.a % QUERIES;
    switch (step.kind) {
    case SET:
    case SET_CONSTANT:
    case UNSET:
        list->predicated = step.kind != UNSET;
        list->latched = (step.kind == SET ? model->slots : VALUES)[step.a % SLOTS];
        list->skips = list->predicated && (list->latched != 0) == step.b % 2;
        break;
    case IMMEDIATE:
        write_half(model, step);
        break;
    case AIM:
        list->aim = step.a % PIXELS;
        break;
    case PAINT:
        list->shade = step.b;
        break;
    case BEGIN_QUERY:
        model->queries[query] = (struct count){0};
        list->open[query] = true;
        break;
    case END_QUERY:
        list->open[query] = false;
        break;
    case RESOLVE:
        model->answers[query] = model->queries[query];
        break;
    case RESOLVE_TO_SLOT:
        model->slots[step.b % SLOTS] = model->queries[query].samples;
        break;
    case BEGIN_PASS:
        for (int i = 0; i < PIXELS && step.a % 2; i++)
            model->pixels[i] = PIXEL_GREEN | step.b;
        break;
    case NEXT_LIST:
        *list = (struct list_state){0};
        break;
    default:
        break;
    }
}

void model_run(struct model *model, const struct script *script)
{
    struct list_state list = {0};
    ARRAY_EACH(step, &script->steps) {
        if (commands[step->kind] && list.predicated)
            printf("%u %s %s %lld\n", script->number, commands[step->kind],
                   list.skips ? "skipped" : "executed", (long long)list.latched);
        if (!list.skips)
            run_command(model, &list, *step);
        run_unpredicated(model, &list, *step);
    }
}
