/* Turns what a submission read back into regions with outcomes. */
#include "backend/d3d12/audit_results.h"

struct delivery {
    const struct submission *submission;
    const struct execution *execution;
    const struct recording *recording;
    bool finished, timed;
    uint64_t *timers; /* in nanoseconds */
    struct origin
        *skipped; /* for each region: where its value came from, if that was 0 and skips */
    size_t next_step, next_extra, next_audited;
    struct unused_queries unused;
    ARRAY(struct command_record) commands;
    struct audit_results audit_results;
    ARRAY(struct audit_record) audits;
};

static const char *result_of(const struct delivery *delivery, int32_t read)
{
    return delivery->finished && read != NONE ? delivery->execution->reads[read].bytes : NULL;
}

static bool value_of(const struct delivery *delivery, int32_t read, uint64_t *value)
{
    const char *result = result_of(delivery, read);
    *value = 0;
    if (result)
        memcpy(value, result, delivery->recording->reads.items[read].size);
    return result;
}

/* The empty pairs come first, since they tell what to take out of the rest. */
static void read_timers(struct delivery *delivery, uint64_t frequency, bool empty)
{
    const struct recording *recording = delivery->recording;
    struct timestamp_cost *cost = &recording->gpu->timestamp_cost;
    for (size_t i = 0; i < recording->spans.count && delivery->timed; i++) {
        const struct span *span = &recording->spans.items[i];
        uint64_t stamps[2];
        if (!delivery->execution->span_results[i] || (span->timer == TIMER_EMPTY) != empty)
            continue;
        memcpy(stamps, delivery->execution->span_results[i], sizeof(stamps));
        uint64_t ns = ticks_to_ns(stamps, frequency);
        if (empty)
            timestamp_cost_add(cost, ns);
        else
            delivery->timers[span->timer] += timestamp_cost_deduct(cost, ns, span->timestamps);
    }
}

static uint32_t hash_of_place(const void *object, uint64_t index)
{
    return (uint32_t)hash_pair((uintptr_t)object, index) | 1;
}

static struct origin origin_of_query(const struct delivery *delivery, const struct step *end)
{
    struct origin origin = {
        .query_ns =
            end->timer == NONE ? 0 : (uint32_t)min_u64(delivery->timers[end->timer], UINT32_MAX),
        .site = end->site,
        .query = hash_of_place(end->query.heap, end->query.index),
        .source = SOURCE_OCCLUSION,
        .ended = delivery->submission->info.frame,
    };
    const struct origin *skipper = end->index == NONE ? NULL : &delivery->skipped[end->index];
    if (skipper && skipper->query &&
        (skipper->query == origin.query || skipper->site == origin.site)) {
        const struct region *region = &delivery->recording->regions.items[end->index];
        origin.skipped_by = hash_of_place(region->buffer, region->offset);
        origin.skipped_site = end->draw_site;
    }
    return origin;
}

static void follow_steps(struct delivery *delivery, size_t end)
{
    for (; delivery->next_step < end; delivery->next_step++) {
        const struct step *step = &delivery->recording->steps.items[delivery->next_step];
        const struct query *query = &step->query;
        if (step->kind == STEP_END)
            query->heap->origins[query->index] = origin_of_query(delivery, step);
        else if (step->kind == STEP_RESOLVE)
            origins_resolve(step->target, step->offset, query->heap, query->index,
                            (uint32_t)step->size, &delivery->unused);
        else if (step->kind == STEP_SHADERS)
            origins_note_shaders(step->target);
        else if (step->kind == STEP_COPY)
            origins_copy(step->target, step->offset, step->source, step->source_offset, step->size,
                         &delivery->unused);
    }
}

static uint64_t indirect_work(const struct delivery *delivery, const struct command_extra *extra,
                              enum unit unit)
{
    const char *arguments = result_of(delivery, extra->arguments_read);
    uint64_t count = extra->max_count, total = 0;
    if (!arguments ||
        (extra->counter_read != NONE && !value_of(delivery, extra->counter_read, &count)))
        return AMOUNT_UNKNOWN;
    for (uint64_t i = 0; i < min_u64(count, extra->max_count); i++)
        total = capped_sum(total, indirect_amount(unit, arguments + i * extra->stride));
    return total;
}

/* What the predicate comes to, read as this runtime was measured to read it. */
static enum expected as_runtime_reads(const struct delivery *delivery,
                                      const struct region_record *head,
                                      const struct command_extra *extra)
{
    enum finding reads_64_bits = delivery->recording->gpu->behaviour.reads_64_bits;
    uint64_t value = head->value;
    bool known =
        extra->overwritten ? value_of(delivery, extra->live_read, &value) : head->has_value;
    if (value && !(uint32_t)value && reads_64_bits != FINDING_YES) {
        known &= reads_64_bits == FINDING_NO;
        value = 0;
    }
    return known ? expected_from(value, head->skip_if_nonzero) : EXPECTED_UNKNOWN;
}

static uint8_t verdict_of(const struct delivery *delivery, const struct region_record *head,
                          enum gating gating, const struct command_extra *extra)
{
    bool is_off = delivery->recording->gpu->options->predication == PREDICATION_OFF;
    enum expected expected =
        head->has_value ? expected_from(head->value, head->skip_if_nonzero) : EXPECTED_UNKNOWN;
    enum outcome outcome = OUTCOME_UNKNOWN;
    if (gating == GATED_EXACTLY || gating == GATED_BY_ROUND_TRIP)
        outcome = native_outcome(TREATMENT_GATED, expected);
    else if (gating == GATED_BY_RUNTIME)
        outcome = native_outcome(TREATMENT_GATED, as_runtime_reads(delivery, head, extra));
    else if (gating != GATING_UNKNOWN)
        outcome = gating == NEVER_GATED ? OUTCOME_EXECUTED : OUTCOME_SKIPPED;
    return verdict_make(expected, delivery->finished ? outcome : OUTCOME_UNKNOWN,
                        is_off ? REASON_PREDICATION_OFF : REASON_RUNTIME);
}

static void judge_commands(struct delivery *delivery, const struct region *region,
                           const struct region_record *head, size_t end)
{
    static const struct command_extra plain = {0, NONE, NONE, .live_read = NONE};
    const struct recording *recording = delivery->recording;
    delivery->commands.count = 0;
    for (size_t i = region->first_command; i < end; i++) {
        const struct command_extra *extra = &plain;
        if (delivery->next_extra < recording->extras.count &&
            recording->extras.items[delivery->next_extra].command == i)
            extra = &recording->extras.items[delivery->next_extra++];
        struct command_record *command = ARRAY_ADD(&delivery->commands);
        *command = recording->commands.items[i];
        enum gating gating = command->verdict;
        if (gating == GATED_BY_ROUND_TRIP && delivery->execution->reads[region->read].was_forced)
            gating = NEVER_GATED;
        command->verdict = verdict_of(delivery, head, gating, extra) |
                           (i == region->first_command ? VERDICT_OPENS_REGION : 0);
        if (extra->max_count)
            command->amount = indirect_work(delivery, extra, command->unit);
    }
}

static void warn_of_lost_value(void)
{
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&warned))
        os_complain("warning: a predicate's buffer is made writable before its render pass ends, "
                    "where predscope cannot read it; some outcomes are unknown");
}

/* The next audited draw, if there are no more than so many regions before it. */
static const struct audited_draw *next_audited(const struct delivery *delivery, size_t regions)
{
    const struct recording *recording = delivery->recording;
    if (!delivery->timed || delivery->next_audited == recording->audited_draws.count)
        return NULL;
    const struct audited_draw *draw = &recording->audited_draws.items[delivery->next_audited];
    return draw->regions_before <= regions ? draw : NULL;
}

/* For the commands that have just been judged. NULL if none of them is audited. */
static const struct audit_record *audits_of_region(struct delivery *delivery, size_t index,
                                                   const struct origin *origin)
{
    uint8_t age = origin->source == SOURCE_OCCLUSION
                      ? audit_age_flags(origin->ended, delivery->submission->info.frame)
                      : 0;
    const struct audited_draw *draw;
    delivery->audits.count = 0;
    for (; (draw = next_audited(delivery, index + 1)) && draw->is_predicated;
         delivery->next_audited++) {
        size_t at = draw->command - delivery->recording->regions.items[index].first_command;
        if (!delivery->audits.count)
            ARRAY_GROW(&delivery->audits, delivery->commands.count);
        struct audit_record *audit = &delivery->audits.items[at];
        *audit = audit_take_draw(&delivery->audit_results, draw,
                                 verdict_outcome(delivery->commands.items[at].verdict));
        if (audit->flags)
            audit->flags |= age;
    }
    return delivery->audits.count ? delivery->audits.items : NULL;
}

static void deliver_unpredicated(struct delivery *delivery, size_t regions_before)
{
    const struct audited_draw *draw;
    delivery->commands.count = delivery->audits.count = 0;
    for (; (draw = next_audited(delivery, regions_before)); delivery->next_audited++) {
        *ARRAY_ADD(&delivery->commands) = draw->record;
        *ARRAY_ADD(&delivery->audits) =
            audit_take_draw(&delivery->audit_results, draw, OUTCOME_EXECUTED);
    }
    if (!delivery->commands.count)
        return;
    struct gpu *gpu = delivery->recording->gpu;
    struct finished_region finished = {
        .head = {.frame = delivery->submission->info.frame, .api = API_D3D12},
        .commands = delivery->commands.items,
        .count = delivery->commands.count,
        .audits = delivery->audits.items,
        .is_unpredicated = true,
    };
    gpu->host->deliver(gpu, &finished, delivery->submission->info.marker);
}

static void deliver_region(struct delivery *delivery, size_t index)
{
    const struct recording *recording = delivery->recording;
    const struct region *region = &recording->regions.items[index];
    size_t end =
        index + 1 < recording->regions.count ? region[1].first_command : recording->commands.count;
    if (end == region->first_command)
        return;
    follow_steps(delivery, region->first_step);
    uint64_t value;
    bool has_value = value_of(delivery, region->read, &value);
    struct origin origin = origin_take(region->buffer, region->offset, has_value ? &value : NULL);
    struct finished_region finished = {
        .head = {
            .offset = region->offset,
            .value = value,
            .query_ns = origin.query_ns,
            .wait_ns = delivery->execution->reads[region->read].wait_ns,
            .frame = delivery->submission->info.frame,
            .object = region->object,
            .set_site = region->site,
            .query_site = origin.site,
            .api = API_D3D12,
            .source = origin.source,
            .skip_if_nonzero = region->operation == D3D12_PREDICATION_OP_NOT_EQUAL_ZERO,
            .has_value = has_value,
            .is_half_written = origin_is_half_written(region->buffer, region->offset, value),
        }};
    if (delivery->finished && !finished.head.has_value &&
        !delivery->execution->reads[region->read].by_cpu)
        warn_of_lost_value();
    judge_commands(delivery, region, &finished.head, end);
    finished.commands = delivery->commands.items;
    finished.count = delivery->commands.count;
    finished.audits = audits_of_region(delivery, index, &origin);
    if (delivery->timed && region->timer != NONE)
        region_share_time(&finished, delivery->timers[region->timer]);

    if (finished.count && !finished.head.value &&
        verdict_expected(finished.commands->verdict) == EXPECTED_SKIP &&
        recording->gpu->options->predication != PREDICATION_OFF) {
        delivery->skipped[index] = origin;
        /* Other regions use the same result, and are not at fault. */
        for (size_t i = 0; i < finished.count && !finished.gated_proxy; i++)
            if (finished.commands[i].site == origin.skipped_site &&
                origin.skipped_by == hash_of_place(region->buffer, region->offset))
                finished.gated_proxy = &finished.commands[i];
    }
    recording->gpu->host->deliver(recording->gpu, &finished, delivery->submission->info.marker);
}

void submission_deliver(const struct submission *submission, uint64_t frequency)
{
    bool finished = submission_is_read(submission) && !submission->failed;
    struct frame_time_record time = {.frame = submission->info.frame, .api = API_D3D12};
    ARRAY_EACH(execution, &submission->executions) {
        const struct recording *recording = execution->list.recording;
        if (!recording)
            continue;
        struct delivery delivery = {
            .submission = submission,
            .execution = execution,
            .recording = recording,
            .finished = finished,
            .timed = finished && frequency,
            .timers = mem_zeroed(recording->timer_count, sizeof(*delivery.timers)),
            .skipped = mem_zeroed(recording->regions.count, sizeof(*delivery.skipped)),
        };
        delivery.audit_results = (struct audit_results){execution, frequency, delivery.timers};
        read_timers(&delivery, frequency, true);
        read_timers(&delivery, frequency, false);
        if (delivery.timed)
            audit_read_empty_measures(&delivery.audit_results);
        for (size_t i = 0; i < recording->regions.count; i++) {
            deliver_unpredicated(&delivery, i);
            deliver_region(&delivery, i);
        }
        deliver_unpredicated(&delivery, recording->regions.count);
        follow_steps(&delivery, recording->steps.count);
        ARRAY_EACH(use, &recording->uses)
            use->buffer->pending -= use->needed;
        time.gpu_ns += delivery.timers[TIMER_WHOLE_LIST];
        time.unused_queries += delivery.unused.count;
        time.unused_query_ns += delivery.unused.ns;
        free(delivery.timers);
        free(delivery.skipped);
        free(delivery.commands.items);
        free(delivery.audits.items);
    }
    time.timestamp_ns = submission->gpu->timestamp_cost.typical_ns;
    if (time.gpu_ns || time.unused_queries)
        submission->gpu->host->deliver_frame_time(&time);
}
