/* The player's side of Begin, End and GetData. */
#include "backend/d3d11/player.h"
#include "backend/vtable.h"

static unsigned query_counters(D3D11_QUERY type)
{
    switch (type) {
    case D3D11_QUERY_OCCLUSION:
    case D3D11_QUERY_OCCLUSION_PREDICATE:
        return 1U << SAMPLES;
    case D3D11_QUERY_SO_STATISTICS:
        return 1U << STREAM_0;
    case D3D11_QUERY_SO_OVERFLOW_PREDICATE:
        return ALL_STREAMS;
    default:
        break;
    }
    /* Each stream has its statistics and then its predicate. */
    unsigned stream = ((unsigned)type - D3D11_QUERY_SO_STATISTICS_STREAM0) / 2;
    return stream < 4 ? 1U << (STREAM_0 + stream) : 0;
}

bool query_is_predicate(D3D11_QUERY type)
{
    return type >= D3D11_QUERY_OCCLUSION_PREDICATE && type % 2 && query_counters(type);
}

/* The runtime's own pipeline statistics would count forced draws. */
unsigned player_counters(const struct player *player, D3D11_QUERY type)
{
    const struct options *options = player->options;
    bool forces = options->audit != AUDIT_OFF && options->predication == PREDICATION_EXACT;
    return forces && type == D3D11_QUERY_PIPELINE_STATISTICS ? 1U << PIPELINE
                                                             : query_counters(type);
}

/* A runtime that predicates by itself needs its own predicates issued too. */
static bool goes_to_runtime(const struct player *player, const struct query *query)
{
    return !query->counters || (query->desc.Query == D3D11_QUERY_OCCLUSION_PREDICATE &&
                                player->treatments[COMMAND_Draw] == TREATMENT_GATED);
}

/* Only an occlusion predicate's draws are made for its sake. */
static void charge_if_unused(struct player *player, const struct query *query)
{
    struct range *range = query->range;
    if (range && !range->is_used && range != player->latched && range->timer.stamps[1].query &&
        query->desc.Query == D3D11_QUERY_OCCLUSION_PREDICATE)
        frame_times_add_unused(&player->frame_times, &range->timer);
}

void player_begin(struct player *player, struct query *query)
{
    if (query->counters) {
        if (query->building)
            range_end(query->range);
        charge_if_unused(player, query);
        ref_drop(query->range);
        query->range =
            range_begin(&player->meter, query->counters,
                        player->options->timing && query_is_predicate(query->desc.Query));
        query->range->is_occlusion_predicate = query->desc.Query == D3D11_QUERY_OCCLUSION_PREDICATE;
    }
    if (goes_to_runtime(player, query))
        REAL(player->meter.context)->Begin(player->meter.context, query->object);
    query->building = true;
}

void player_end(struct player *player, struct query *query, uint32_t site, struct frame_stamp frame)
{
    if (query->counters) {
        if (!query->building)
            player_begin(player, query);
        query->range->end_site = site;
        query->range->end_frame = frame;
        range_end(query->range);
    }
    if (goes_to_runtime(player, query))
        REAL(player->meter.context)->End(player->meter.context, query->object);
    query->building = false;
    player_note_issued(player, query);
}

void player_note_issued(struct player *player, struct query *query)
{
    query->issued = true;
    /* Our waits split the program's range over submissions, which makes the fault likelier. */
    if (player->meter.workarounds.reports_queries_early && !query->counters &&
        query->desc.Query == D3D11_QUERY_PIPELINE_STATISTICS) {
        witness_free(&player->meter, &query->witness);
        query->witness.first = mark_end(&player->meter, TIMESTAMP);
    }
    query->ended = player->meter.ended;
    query->moment = timeline_end(&player->timeline, query_is_hint(query));
}

bool player_may_ask(struct player *player, struct query *query, bool may_flush)
{
    return witness_poll(&player->meter, &query->witness, may_flush ? FLUSH : POLL);
}

HRESULT player_get_data(struct player *player, struct query *query, void *data, UINT size,
                        bool may_flush)
{
    struct range *range = query->range;
    if (range)
        range->is_used = true;
    if (range && !range_poll(range, may_flush ? FLUSH : POLL))
        return S_FALSE;
    if (!range || range->failed)
        return DXGI_ERROR_INVALID_CALL;
    if (size && query_is_predicate(query->desc.Query))
        *(BOOL *)data = range->is_true;
    else if (size) /* Direct3D 10's pipeline statistics are the first of Direct3D 11's */
        memcpy(data, range->counts, min_u64(size, sizeof(range->counts)));
    return S_OK;
}
