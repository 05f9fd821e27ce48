/* Turns what an execution read back into regions with outcomes. */
#include "backend/d3d12/execution.h"
#include "backend/d3d12/recording_data.h"

struct delivery {
    const struct execution *execution;
    const struct recording *recording;
    bool finished;
    uint64_t *timers; /* in nanoseconds */
    size_t next_step, next_extra;
    ARRAY(struct command_record) commands;
};

static const char *result_of(const struct delivery *delivery, int32_t read)
{
    return delivery->finished && read != NONE ? delivery->execution->read_results[read] : NULL;
}

static bool value_of(const struct delivery *delivery, int32_t read, uint64_t *value)
{
    const char *result = result_of(delivery, read);
    *value = 0;
    if (result)
        memcpy(value, result, delivery->recording->reads.items[read].size);
    return result;
}

static void read_timers(struct delivery *delivery, uint64_t frequency)
{
    const struct recording *recording = delivery->recording;
    for (size_t i = 0; i < recording->spans.count && delivery->finished && frequency; i++) {
        uint64_t stamps[2] = {0};
        if (delivery->execution->span_results[i])
            memcpy(stamps, delivery->execution->span_results[i], sizeof(stamps));
        delivery->timers[recording->spans.items[i].timer] += ticks_to_ns(stamps, frequency);
    }
}

static void follow_steps(struct delivery *delivery, size_t end)
{
    for (; delivery->next_step < end; delivery->next_step++) {
        const struct step *step = &delivery->recording->steps.items[delivery->next_step];
        const struct query_call *query = &step->query;
        if (step->kind == STEP_END)
            query->heap->origins[query->index] =
                (struct origin){step->timer == NONE ? 0 : delivery->timers[step->timer],
                                query->site, SOURCE_OCCLUSION};
        else if (step->kind == STEP_RESOLVE)
            origins_resolve(step->target, step->offset, query->heap, query->index,
                            (uint32_t)step->size);
        else if (step->kind == STEP_COPY)
            origins_copy(step->target, step->offset, step->source, step->source_offset, step->size);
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

/* Replays the runtime's measured habits on this command and the value that it saw. */
static enum outcome outcome_left_to_runtime(const struct delivery *delivery,
                                            const struct region_record *head, enum command command,
                                            const struct command_extra *extra)
{
    const struct behaviour *behaviour = &delivery->recording->gpu->behaviour;
    if (extra->in_bundle && behaviour->executes_bundles != FINDING_YES)
        return behaviour->executes_bundles == FINDING_NO ? OUTCOME_SKIPPED : OUTCOME_UNKNOWN;
    uint64_t value = head->value;
    bool known =
        extra->overwritten ? value_of(delivery, extra->live_read, &value) : head->has_value;
    if (value && !(uint32_t)value && behaviour->reads_64_bits != FINDING_YES) {
        known &= behaviour->reads_64_bits == FINDING_NO;
        value = 0;
    }
    return native_outcome(behaviour_treatment(behaviour, command, 0),
                          known ? expected_from(value, head->skip_if_nonzero) : EXPECTED_UNKNOWN);
}

static uint8_t verdict_of(const struct delivery *delivery, const struct region_record *head,
                          enum command command, const struct command_extra *extra)
{
    enum expected expected =
        head->has_value ? expected_from(head->value, head->skip_if_nonzero) : EXPECTED_UNKNOWN;
    if (!delivery->finished)
        return verdict_make(expected, OUTCOME_UNKNOWN, REASON_NONE);
    switch (delivery->recording->gpu->options->predication) {
    case PREDICATION_NATIVE:
        return verdict_make(expected, outcome_left_to_runtime(delivery, head, command, extra),
                            REASON_RUNTIME);
    case PREDICATION_OFF:
        return verdict_make(expected, OUTCOME_EXECUTED, REASON_PREDICATION_OFF);
    default:
        return verdict_make(expected, native_outcome(TREATMENT_GATED, expected), REASON_NONE);
    }
}

static void judge_commands(struct delivery *delivery, const struct region_record *head,
                           size_t first, size_t end)
{
    static const struct command_extra plain = {0, NONE, NONE, .live_read = NONE};
    const struct recording *recording = delivery->recording;
    delivery->commands.count = 0;
    for (size_t i = first; i < end; i++) {
        const struct command_extra *extra = &plain;
        if (delivery->next_extra < recording->extras.count &&
            recording->extras.items[delivery->next_extra].command == i)
            extra = &recording->extras.items[delivery->next_extra++];
        struct command_record *command = ARRAY_ADD(&delivery->commands);
        *command = recording->commands.items[i];
        command->verdict = verdict_of(delivery, head, command->command, extra) |
                           (i == first ? VERDICT_OPENS_REGION : 0);
        if (extra->max_count)
            command->amount = indirect_work(delivery, extra, command->unit);
    }
}

static void deliver_region(struct delivery *delivery, size_t index, bool timed)
{
    const struct recording *recording = delivery->recording;
    const struct region *region = &recording->regions.items[index];
    size_t end =
        index + 1 < recording->regions.count ? region[1].first_command : recording->commands.count;
    if (end == region->first_command)
        return;
    follow_steps(delivery, region->first_step);
    struct origin origin = origin_take(region->call.buffer, region->call.offset);
    struct finished_region finished = {
        .head = {
            .offset = region->call.offset,
            .query_ns = origin.query_ns,
            .wait_ns = delivery->execution->region_waits[index],
            .frame = delivery->execution->frame,
            .object = region->call.object,
            .set_site = region->call.site,
            .query_site = origin.site,
            .api = API_D3D12,
            .source = origin.source,
            .skip_if_nonzero = region->call.operation == D3D12_PREDICATION_OP_NOT_EQUAL_ZERO,
        }};
    finished.head.has_value = value_of(delivery, region->read, &finished.head.value);
    judge_commands(delivery, &finished.head, region->first_command, end);
    finished.commands = delivery->commands.items;
    finished.count = delivery->commands.count;
    if (timed && region->timer != NONE)
        region_share_time(&finished, delivery->timers[region->timer]);
    recording->gpu->deliver(recording->gpu, &finished, delivery->execution->marker);
}

void execution_deliver(const struct execution *execution, bool finished, uint64_t frequency)
{
    const struct recording *recording = execution->recording;
    struct delivery delivery = {
        .execution = execution,
        .recording = recording,
        .finished = finished && !execution->failed,
        .timers = mem_zeroed(recording->timer_count, sizeof(uint64_t)),
    };
    read_timers(&delivery, frequency);
    for (size_t i = 0; i < recording->regions.count; i++)
        deliver_region(&delivery, i, delivery.finished && frequency);
    follow_steps(&delivery, recording->steps.count);
    free(delivery.timers);
    free(delivery.commands.items);
}
