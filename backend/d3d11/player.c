#include "backend/d3d11/player.h"

#include "backend/vtable.h"
#include "conformance/trials11.h"

enum {
    FLUSH_EVERY = 16384, /* pending regions, in a program that never flushes */
    WAIT_LIMIT_S = 60
};

struct argument_copy {
    size_t command;
    ID3D11Buffer *staging;
    struct mark copied;
};

/* Commands that have been issued, and wait for what the log needs to know of them. Until then each
 * verdict holds the outcome, and the reason that would apply if a skip was expected. */
struct pending {
    struct pending *next;
    struct region_record head;
    struct range *range;
    ARRAY(struct command_record) commands;
    ARRAY(struct argument_copy) arguments;
    struct timer empty_timer, timer;
    struct audits audits;
    bool is_unpredicated;
};

void player_probe(struct player *player)
{
    struct rig11 rig;
    rig11_init(&rig, player->meter.device);
    ID3D11Predicate *visible = trial11_issue(&rig, true, 0);
    for (enum command command = 0; visible && command < COMMAND_COUNT; command++)
        if ((command_table[command].apis & IN_11) &&
            trial11(&rig, command, (struct predicate11){visible, FALSE}) == TRACE_PRESENT)
            player->treatments[command] =
                treatment_from(trial11(&rig, command, (struct predicate11){visible, TRUE}));
    rig11_free(&rig);
}

/* A range that still has slices has no result yet. */
static enum expected expected_of(const struct range *range, bool skip_if_true)
{
    return range && !range->slices.count && !range->failed
               ? expected_from(range->is_true, skip_if_true)
               : EXPECTED_UNKNOWN;
}

static void free_copy(struct meter *meter, const struct argument_copy *copy)
{
    meter_give_back(meter, STAGING_BUFFER, copy->staging);
    meter_give_back(meter, EVENT, copy->copied.query);
}

/* wined3d waits on a Map that is told not to, so an event says when the copy is done. */
static bool read_arguments(struct player *player, struct pending *pending, enum patience patience)
{
    Context *context = player->meter.context;
    for (; pending->arguments.count; pending->arguments.count--) {
        const struct argument_copy *copy = ARRAY_LAST(&pending->arguments);
        struct command_record *command = &pending->commands.items[copy->command];
        ID3D11Resource *staging = (ID3D11Resource *)copy->staging;
        D3D11_MAPPED_SUBRESOURCE mapped;
        if (copy->copied.query &&
            mark_read(&player->meter, copy->copied, NULL, 0, patience) == S_FALSE)
            return false;
        if (SUCCEEDED(REAL(context)->Map(context, staging, 0, D3D11_MAP_READ, 0, &mapped))) {
            command->amount = indirect_amount(command->unit, mapped.pData);
            REAL(context)->Unmap(context, staging, 0);
        }
        free_copy(&player->meter, copy);
    }
    return true;
}

static void deliver_first(struct player *player, uint64_t gpu_ns, uint64_t query_ns)
{
    struct pending *pending = player->first_pending;
    struct finished_region region = {
        pending->head, pending->commands.items, pending->commands.count,
        .audits = audits_records(&pending->audits, pending->commands.count),
        .is_unpredicated = pending->is_unpredicated};
    enum expected expected = expected_of(pending->range, pending->head.skip_if_nonzero);
    region.head.has_value = expected != EXPECTED_UNKNOWN;
    region.head.value = region.head.has_value && pending->range->is_true;
    region.head.query_ns = query_ns == UINT64_MAX ? 0 : query_ns;
    ARRAY_EACH(command, &pending->commands) {
        enum reason reason = verdict_reason(command->verdict);
        enum outcome outcome = verdict_outcome(command->verdict);
        if (reason == REASON_RUNTIME) {
            /* Whether a runtime honours a hint is up to it each time. */
            enum treatment treatment = player->treatments[command->command];
            outcome = native_outcome(treatment, pending->head.hint && expected == EXPECTED_SKIP
                                                    ? EXPECTED_UNKNOWN
                                                    : expected);
        }
        command->verdict =
            verdict_make(expected, outcome, reason) | (command->verdict & VERDICT_OPENS_REGION);
    }
    if (gpu_ns != UINT64_MAX)
        region_share_time(&region, gpu_ns);
    if (region.audits || !region.is_unpredicated)
        player->deliver(player, &region);

    player->first_pending = pending->next;
    player->pending_count--;
    timer_free(&player->meter, &pending->empty_timer);
    timer_free(&player->meter, &pending->timer);
    audits_free(&pending->audits, &player->meter);
    ref_drop(pending->range);
    ARRAY_EACH(copy, &pending->arguments)
        free_copy(&player->meter, copy);
    free(pending->commands.items);
    free(pending->arguments.items);
    free(pending);
}

static void deliver_regions(struct player *player, enum patience patience, bool may_map)
{
    struct meter *meter = &player->meter;
    for (struct pending *pending; (pending = player->first_pending) && pending != player->open;) {
        struct range *range = pending->range;
        uint64_t gpu_ns, query_ns = 0;
        if (!timer_poll_empty(meter, &pending->empty_timer, patience))
            return;
        if (range &&
            !(range_poll(range, patience) && timer_poll(meter, &range->timer, patience, &query_ns)))
            return;
        if (!audits_poll(&pending->audits, &player->auditor, meter, patience) ||
            !timer_poll(meter, &pending->timer, patience, &gpu_ns))
            return;
        if (pending->arguments.count && !(may_map && read_arguments(player, pending, patience)))
            return;
        if (range)
            timer_free(meter, &range->timer);
        deliver_first(player, gpu_ns, query_ns);
    }
}

void player_deliver(struct player *player, enum patience patience, bool may_map)
{
    deliver_regions(player, patience, may_map);
    frame_times_deliver(&player->frame_times, &player->meter, patience);
}

static void close_region(struct player *player)
{
    if (player->open)
        timer_stop(&player->meter, &player->open->timer);
    player->open = NULL;
}

void player_interrupt(struct player *player)
{
    close_region(player);
    frame_times_stop(&player->frame_times, &player->meter);
}

static void next_stretch(struct player *player)
{
    if (!player->open)
        return;
    close_region(player);
    bool overdue = player->pending_count % FLUSH_EVERY == 0;
    player_deliver(player, overdue ? FLUSH : PEEK, overdue);
}

/* One step of a wait, which starts with `start_ns` 0. Gives false once it has gone on too long. */
static bool keep_waiting(struct player *player, uint64_t *start_ns)
{
    if (!*start_ns) {
        *start_ns = os_now_ns();
        frame_times_stop(&player->frame_times, &player->meter);
        REAL(player->meter.context)->Flush(player->meter.context);
    }
    player->pause(player);
    return os_now_ns() - *start_ns < (uint64_t)WAIT_LIMIT_S * NS_PER_S;
}

void player_finish(struct player *player)
{
    uint64_t start_ns = 0;
    do {
        player_interrupt(player);
        player_deliver(player, FLUSH, true);
    } while (player_has_pending(player) && keep_waiting(player, &start_ns));
}

void player_abandon(struct player *player)
{
    player->open = NULL;
    while (player->first_pending)
        deliver_first(player, UINT64_MAX, 0);
    frame_times_abandon(&player->frame_times, &player->meter);
}

void player_set(struct player *player, struct binding binding)
{
    next_stretch(player);
    ref_take(binding.query);
    ref_drop(player->binding.query);
    ref_drop(player->latched);
    player->binding = binding;
    player->bindings++;
    player->latched =
        binding.query && !binding.query->building ? ref_take(binding.query->range) : NULL;
    player->latched_end = player->latched && query_is_hint(binding.query) ? binding.query->moment
                                                                          : (struct moment){0};
    player->has_gated = false;
}

/* A GPU reads a predicate once, so the first command decides for all of its region. */
static struct hint_lead lead_of_binding(const struct player *player)
{
    return player->has_gated ? player->lead : timeline_lead(&player->timeline, player->latched_end);
}

static struct region_record head_of_binding(const struct player *player,
                                            const struct issued_command *command)
{
    const struct binding *binding = &player->binding;
    return (struct region_record){
        .frame = command->frame,
        .object = binding->object,
        .set_site = binding->site,
        .query_site = player->latched ? player->latched->end_site : 0,
        .api = command->api,
        .hint = query_is_hint(binding->query),
        .source = binding->query->desc.Query == D3D11_QUERY_OCCLUSION_PREDICATE
                      ? SOURCE_OCCLUSION
                      : SOURCE_STREAM_OUTPUT,
        .skip_if_nonzero = binding->value != FALSE,
        .hint_boundary = player->lead.boundary,
        .hint_distance = player->lead.distance,
    };
}

static struct pending *stretch_for(struct player *player, const struct issued_command *command)
{
    if (player->open && (player->open->head.api != command->api ||
                         player->open->commands.count == MAX_REGION_COMMANDS))
        next_stretch(player);
    if (player->open)
        return player->open;
    struct pending *pending = mem_zeroed(1, sizeof(*pending));
    pending->range = ref_take(player->latched);
    if (pending->range)
        pending->range->is_used = true;
    pending->is_unpredicated = !player->binding.query;
    pending->head = pending->is_unpredicated
                        ? (struct region_record){.frame = command->frame, .api = command->api}
                        : head_of_binding(player, command);
    *(player->first_pending ? &player->last_pending->next : &player->first_pending) = pending;
    player->pending_count++;
    return player->open = player->last_pending = pending;
}

static enum hints policy_for(const struct player *player, const struct query *query)
{
    return query_is_hint(query) ? player->options->hints : HINTS_WAIT;
}

/* Under HINTS_DISTANCE, whether the hint that is set comes too soon after its query. */
static bool is_late(const struct player *player)
{
    return policy_for(player, player->binding.query) == HINTS_DISTANCE &&
           !hint_is_in_time(lead_of_binding(player), player->options->hint_distance);
}

static bool may_be_awaited(const struct player *player, const struct query *query)
{
    enum hints policy = policy_for(player, query);
    return player->options->predication == PREDICATION_EXACT &&
           (policy == HINTS_WAIT || policy == HINTS_DISTANCE);
}

/* Gives whether it had to wait. */
static bool await_range(struct player *player, struct range *range)
{
    uint64_t start_ns = 0;
    ref_take(range);
    while (!range_poll(range, start_ns ? FLUSH : POLL))
        if (!keep_waiting(player, &start_ns))
            range_give_up(range);
    ref_drop(range);
    if (start_ns)
        player->wait_ns += os_now_ns() - start_ns;
    return start_ns;
}

void player_await(struct player *player)
{
    while (player->latched && may_be_awaited(player, player->binding.query) && !is_late(player) &&
           await_range(player, player->latched))
        continue;
}

void player_await_query(struct player *player, const struct query *query)
{
    if (query->range && !query->building && may_be_awaited(player, query))
        await_range(player, query->range);
}

static uint8_t decide(struct player *player, struct pending *pending)
{
    const struct options *options = player->options;
    if (options->predication != PREDICATION_EXACT)
        return verdict_pack(EXPECTED_UNKNOWN, OUTCOME_EXECUTED,
                            options->predication == PREDICATION_OFF ? REASON_PREDICATION_OFF
                                                                    : REASON_RUNTIME);
    if (policy_for(player, player->binding.query) == HINTS_IGNORE)
        return verdict_pack(EXPECTED_UNKNOWN, OUTCOME_EXECUTED, REASON_HINT_IGNORED);
    if (pending->range && (is_late(player) || !range_poll(pending->range, PEEK)))
        return verdict_pack(EXPECTED_UNKNOWN, OUTCOME_EXECUTED, REASON_HINT_NOT_READY);
    bool skips = expected_of(pending->range, pending->head.skip_if_nonzero) == EXPECTED_SKIP;
    return verdict_pack(EXPECTED_UNKNOWN, skips ? OUTCOME_SKIPPED : OUTCOME_EXECUTED, REASON_NONE);
}

static void copy_arguments(struct player *player, struct pending *pending,
                           const struct issued_command *command)
{
    D3D11_BUFFER_DESC desc;
    UINT offset = command->arguments_offset;
    ID3D11Buffer_GetDesc(command->arguments, &desc);
    /* A runtime that predicates by itself could skip our copy along with the command. */
    if ((uint64_t)offset + INDIRECT_ARGUMENTS_SIZE > desc.ByteWidth ||
        player->treatments[COMMAND_CopySubresourceRegion] == TREATMENT_GATED)
        return;
    ID3D11Buffer *staging = meter_take(&player->meter, STAGING_BUFFER);
    if (!staging)
        return;
    const D3D11_BOX box = {offset, 0, 0, offset + INDIRECT_ARGUMENTS_SIZE, 1, 1};
    Context *context = player->meter.context;
    REAL(context)->CopySubresourceRegion(context, (ID3D11Resource *)staging, 0, 0, 0, 0,
                                         (ID3D11Resource *)command->arguments, 0, &box);
    *ARRAY_ADD(&pending->arguments) =
        (struct argument_copy){pending->commands.count, staging, mark_end(&player->meter, EVENT)};
}

/* The first few all have an empty pair, so that a short run has a median too. */
static void time_region(struct player *player, struct pending *pending)
{
    uint64_t number = player->regions_timed++;
    if (number < REGIONS_PER_EMPTY_PAIR || number % REGIONS_PER_EMPTY_PAIR == 0) {
        timer_start(&player->meter, &pending->empty_timer);
        timer_stop(&player->meter, &pending->empty_timer);
    }
    timer_start(&player->meter, &pending->timer);
}

bool player_command(struct player *player, const struct issued_command *command)
{
    player->lead = lead_of_binding(player);
    struct pending *pending = stretch_for(player, command);
    struct command_record record = command->record;
    record.verdict = decide(player, pending) | (player->has_gated ? 0 : VERDICT_OPENS_REGION);
    player->has_gated = true;
    pending->head.wait_ns += player->wait_ns;
    player->wait_ns = 0;
    if (command->arguments)
        copy_arguments(player, pending, command);
    /* After any wait, which is not the region's own time. */
    if (player->options->timing && !pending->commands.count)
        time_region(player, pending);
    *ARRAY_ADD(&pending->commands) = record;
    return verdict_outcome(record.verdict) != OUTCOME_SKIPPED;
}

/* For the last command of the open region. */
static bool begin_audit(struct player *player, struct frame_stamp frame, bool is_skipped)
{
    struct pending *pending = player->open;
    const struct audited_draw draw = {pending->commands.count - 1, frame, pending->range,
                                      player->bindings, is_skipped};
    return audit_begin(&player->auditor, &player->meter, &pending->audits, &draw);
}

static void audit_unpredicated(struct player *player, const struct issued_command *command)
{
    struct pending *pending = stretch_for(player, command);
    struct command_record record = command->record;
    record.verdict = verdict_pack(EXPECTED_UNKNOWN, OUTCOME_EXECUTED, REASON_NONE);
    if (command->arguments)
        copy_arguments(player, pending, command);
    *ARRAY_ADD(&pending->commands) = record;
    begin_audit(player, command->frame, false);
}

bool player_audit(struct player *player, const struct issued_command *command, bool runs)
{
    const struct query *predicate = player->binding.query;
    bool is_plain_draw =
        command_table[command->record.command].kind == KIND_DRAW && !command->streams;
    if (!predicate && is_plain_draw && player_audits_all(player, command->frame) &&
        !meter_feeds_predicate(&player->meter))
        audit_unpredicated(player, command);
    if (!predicate || predicate->desc.Query != D3D11_QUERY_OCCLUSION_PREDICATE)
        return runs;
    /* A draw may need what was skipped before it. Without that it would not be the draw that the
     * program meant. */
    struct range *range = player->open->range;
    if (!runs && range->has_skipped_writes)
        return false;
    bool is_audited = sampling_audits(player->options, command->frame);
    if (is_plain_draw)
        return (is_audited && begin_audit(player, command->frame, !runs)) || runs;
    if (!runs && !audit_keep_update(range, command->call, is_audited ? player->bindings : 0))
        range->has_skipped_writes = true;
    return runs;
}
