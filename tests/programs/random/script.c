#include "tests/programs/random/script.h"

/* What decides which steps are legal next. */
struct writer {
    struct script *script;
    struct abilities abilities;
    bool in_pass, resumed, open[QUERIES];
    int lists;
};

/* Vulkan allows one occlusion query at a time, and one of statistics. */
static bool may_begin(const struct writer *writer, unsigned query)
{
    for (unsigned other = 0; other < QUERIES; other++)
        if (writer->open[other] && (other < FIRST_STATISTICS) == (query < FIRST_STATISTICS))
            return false;
    return true;
}

static bool is_legal(const struct writer *writer, struct step step)
{
    unsigned query = step.a % QUERIES;
    if (writer->script->type != D3D12_COMMAND_LIST_TYPE_DIRECT && step.kind > COPY &&
        step.kind != NEXT_LIST)
        return false;
    switch (step.kind) {
    case SET:
        /* There the layer can put nothing in, and leaves the predicate to the runtime. */
        return !writer->resumed || writer->abilities.latching;
    case WRITE:
    case STORE:
    case COPY:
    case CLEAR:
        return !writer->in_pass;
    case RAYS:
    case GRAPH:
        return !writer->in_pass && writer->abilities.commands;
    case MESH:
        return writer->abilities.commands;
    case IMMEDIATE:
    case REGION:
    case BEGIN_PASS:
        return !writer->in_pass && writer->abilities.passes;
    case END_PASS:
        return writer->in_pass;
    case BEGIN_QUERY:
        return may_begin(writer, query);
    case END_QUERY:
        return writer->open[query];
    case RESOLVE:
        return !writer->in_pass && !writer->open[query];
    case RESOLVE_TO_SLOT:
        return !writer->in_pass && !writer->open[query] && query < FIRST_STATISTICS;
    case NEXT_LIST:
        return writer->lists < MAX_LISTS;
    default:
        return true;
    }
}

static void end_queries(struct writer *writer)
{
    for (unsigned query = 0; query < QUERIES; query++) {
        if (writer->open[query])
            *ARRAY_ADD(&writer->script->steps) = (struct step){END_QUERY, query};
        writer->open[query] = false;
    }
}

static void add(struct writer *writer, struct step step)
{
    if (step.kind == BEGIN_QUERY || step.kind == END_QUERY) {
        writer->open[step.a % QUERIES] = step.kind == BEGIN_QUERY;
    } else if (step.kind == BEGIN_PASS || step.kind == END_PASS) {
        writer->in_pass = step.kind == BEGIN_PASS;
        writer->resumed = false;
    } else if (step.kind == NEXT_LIST) {
        end_queries(writer);
        writer->resumed = writer->in_pass;
        writer->lists++;
    }
    *ARRAY_ADD(&writer->script->steps) = step;
}

void script_invent(struct script *script, struct abilities abilities)
{
    static const enum kind favourites[] = {SET, SET, DRAW, BEGIN_QUERY};
    static unsigned invented;
    struct writer writer = {script, abilities, .lists = 1};
    script->number = ++invented;
    script->barriers = random_below(abilities.passes ? ENHANCED_GLOBAL + 1 : COMBINED_STATES + 1);
    script->steps.count = 0;
    while (script->steps.count < STEPS) {
        struct step step = {random_below(4) ? random_below(KINDS)
                                            : favourites[random_below(COUNT_OF(favourites))]};
        step.a = random_below(256);
        step.b = random_below(256);
        if (is_legal(&writer, step))
            add(&writer, step);
    }
    if (writer.in_pass)
        add(&writer, (struct step){END_PASS});
    end_queries(&writer);
}
