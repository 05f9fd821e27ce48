#include "layer/d3d11/proxies.h"

#include "layer/d3d11/context.h"
#include "layer/session.h"

/* One lap could be a pooled query that was handed to a deeper node. */
enum {
    LAPS_IN_A_LOOP = 2
};

static struct proxy_history *history_of(struct query *query)
{
    return &((struct tracked_query *)query)->proxies;
}

void proxies_begin(struct context *context, struct query *query)
{
    struct proxy_watch *watch = &context->proxies;
    history_of(query)->skips_at_begin = watch->skips;
    history_of(query)->chances_at_begin = watch->chances;
    watch->last.cause.measurement = 0;
    result_drop(&((struct tracked_query *)query)->result);
    player_begin(&context->device->player, query);
}

bool proxies_command(struct context *context, const struct issued_command *command)
{
    struct player *player = &context->device->player;
    struct proxy_watch *watch = &context->proxies;
    const struct binding *binding = &player->binding;
    bool runs = player_command(player, command);
    if (command_table[command->record.command].kind != KIND_DRAW)
        return runs;
    if (runs || binding->value || binding->query->desc.Query != D3D11_QUERY_OCCLUSION_PREDICATE) {
        watch->chances++;
        return runs;
    }
    struct lineage cause = history_of(binding->query)->lineage;
    uint64_t last_measurement = watch->last.cause.measurement;
    watch->chances += last_measurement && last_measurement != cause.measurement;
    watch->skips++;
    watch->last = (struct skipped_draw){
        cause,       binding->object, binding->site, command->record.site, command->record.command,
        command->api};
    return false;
}

static void count_lap(struct proxy_history *history)
{
    struct frame_stamp stamp = session_frame();
    uint32_t frame = stamp.presents ? stamp.presents : stamp.submissions;
    bool same_origin = history->lineage.measurement == history->lap.measurement;
    if (same_origin && frame == history->lap_frame)
        return;
    history->laps =
        same_origin && history->lineage.removes > history->lap.removes ? history->laps + 1 : 0;
    history->lap = history->lineage;
    history->lap_frame = frame;
}

static void report_loop(const struct context *context, struct query *query)
{
    const struct skipped_draw *draw = &context->proxies.last;
    message_report((struct call_info){.api = draw->api,
                                      .site = draw->site,
                                      .store = context->device->info_queue.store,
                                      .earlier = {"SetPredication", draw->set_site}},
                   RULE_PREDICATE_GATES_OWN_QUERY,
                   "%s: %s skips the proxy of %s, whose result feeds it in turn",
                   command_table[draw->command].name, name_quote_id(draw->predicate).text,
                   query_quote(query).text);
}

void proxies_end(struct context *context, struct query *query, uint32_t site)
{
    struct proxy_watch *watch = &context->proxies;
    struct proxy_history *history = history_of(query);
    bool inherits = query->building && watch->skips != history->skips_at_begin &&
                    watch->chances == history->chances_at_begin && watch->last.cause.measurement;
    player_end(&context->device->player, query, site, session_frame());
    if (query->desc.Query != D3D11_QUERY_OCCLUSION_PREDICATE)
        return;
    history->lineage = inherits ? watch->last.cause : (struct lineage){++watch->measurements};
    history->lineage.removes += inherits;
    count_lap(history);
    if (history->laps >= LAPS_IN_A_LOOP && !history->lineage.reported) {
        history->lineage.reported = true;
        report_loop(context, query);
    }
}
