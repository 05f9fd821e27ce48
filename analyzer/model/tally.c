#include "analyzer/model/tally.h"

#include "capture/sampling.h"

const char *const fate_names[FATE_COUNT] = {"saved", "missed", "needed", "wrongly_skipped",
                                            "unknown"};
const char *const measure_names[MEASURE_COUNT] = {"vertices", "thread_groups", "bytes", "commands"};

enum fate fate_of(unsigned verdict)
{
    enum expected expected = verdict_expected(verdict);
    enum outcome outcome = verdict_outcome(verdict);
    if (expected == EXPECTED_SKIP && outcome == OUTCOME_SKIPPED)
        return FATE_SAVED;
    if (expected == EXPECTED_RUN && outcome == OUTCOME_EXECUTED)
        return FATE_NEEDED;
    if (expected == EXPECTED_SKIP && outcome == OUTCOME_EXECUTED)
        return FATE_MISSED;
    return expected == EXPECTED_RUN && outcome == OUTCOME_SKIPPED ? FATE_WRONGLY_SKIPPED
                                                                  : FATE_UNKNOWN;
}

void amounts_add_row(struct amounts *amounts, const struct row *row)
{
    amounts->of[MEASURE_COMMANDS]++;
    if (row->amount != AMOUNT_UNKNOWN)
        amounts->of[row->call->unit] = capped_sum(amounts->of[row->call->unit], row->amount);
    amounts->gpu_ns += row->gpu_ns;
}

static bool is_unforced(const struct row *row)
{
    const struct process *process = row->call->process;
    return process->audit != AUDIT_OFF && row_is_draw(row) && row->amount && !row_is_audited(row) &&
           sampling_picks(process->audit_rate, process->audit_seed, (uint32_t)row->frame);
}

void tally_add_row(struct tally *tally, const struct row *row, const struct row_time *time)
{
    enum fate fate = fate_of(row->verdict);
    amounts_add_row(&tally->work[row->call->hint][fate], row);
    if (fate == FATE_MISSED && (int)verdict_reason(row->verdict) < REASON_COUNT)
        amounts_add_row(&tally->missed[verdict_reason(row->verdict)], row);
    tally->regions += row->verdict & VERDICT_OPENS_REGION;
    tally->timed_commands += row->timed;
    tally->query_ns += row->query_ns;
    tally->wait_ns += row->wait_ns;
    if (!row->timed && !row->query_ns)
        return;
    tally->has_audit |= row->call->process->audit != AUDIT_OFF;
    tally->audited_draws += row_is_audited(row);
    tally->forced_draws += row_is_forced(row);
    tally->unforced_draws += fate == FATE_SAVED && is_unforced(row);
    tally->queries += time->query.mid > 0 && row->verdict & VERDICT_OPENS_REGION;
    if (fate == FATE_MISSED && verdict_reason(row->verdict) == REASON_HINT_NOT_READY)
        tally->late_hint_ns += time->warm_ns;
    if (fate == FATE_SAVED && time->is_measured) {
        measured_add(&tally->measured, &time->measured, 1);
        tally->measured_commands++;
    }
    tally->warm_ns += time->warm_ns;
    tally->warm_up_ns += time->warm_up_ns;
    estimate_add(&tally->query_cost, time->query);
    if (fate == FATE_SAVED && time->has_basis) {
        estimate_add(&tally->saving[row->call->hint], time->saving);
        tally->estimated_commands++;
        tally->commands_with_ceiling += time->has_ceiling;
    }
}

void amounts_add(struct amounts *sum, const struct amounts *other)
{
    for (size_t i = 0; i < MEASURE_COUNT; i++)
        sum->of[i] = capped_sum(sum->of[i], other->of[i]);
    sum->gpu_ns += other->gpu_ns;
}

void tally_add(struct tally *tally, const struct tally *other)
{
    for (size_t kind = 0; kind < EITHER; kind++) {
        for (size_t fate = 0; fate < FATE_COUNT; fate++)
            amounts_add(&tally->work[kind][fate], &other->work[kind][fate]);
        estimate_add(&tally->saving[kind], other->saving[kind]);
    }
    for (size_t reason = 0; reason < REASON_COUNT; reason++)
        amounts_add(&tally->missed[reason], &other->missed[reason]);
    tally->regions += other->regions;
    tally->timed_commands += other->timed_commands;
    tally->query_ns += other->query_ns;
    tally->wait_ns += other->wait_ns;
    tally->warm_ns += other->warm_ns;
    tally->warm_up_ns += other->warm_up_ns;
    estimate_add(&tally->query_cost, other->query_cost);
    tally->estimated_commands += other->estimated_commands;
    tally->commands_with_ceiling += other->commands_with_ceiling;
    tally->queries += other->queries;
    tally->late_hint_ns += other->late_hint_ns;
    measured_add(&tally->measured, &other->measured, 1);
    tally->measured_commands += other->measured_commands;
    tally->audited_draws += other->audited_draws;
    tally->forced_draws += other->forced_draws;
    tally->unforced_draws += other->unforced_draws;
    tally->has_audit |= other->has_audit;
}

struct amounts tally_amounts(const struct tally *tally, int kind, enum fate fate)
{
    struct amounts sum = {0};
    for (int k = 0; k < EITHER; k++)
        for (enum fate f = 0; f < FATE_COUNT; f++)
            if ((kind == EITHER || k == kind) && (fate == FATE_COUNT || f == fate))
                amounts_add(&sum, &tally->work[k][f]);
    return sum;
}

uint64_t tally_commands(const struct tally *tally, enum fate fate)
{
    return tally_amounts(tally, EITHER, fate).of[MEASURE_COMMANDS];
}

uint64_t tally_hidden_commands(const struct tally *tally)
{
    return tally_commands(tally, FATE_SAVED) + tally_commands(tally, FATE_MISSED);
}

struct amounts tally_missed_by_hints(const struct tally *tally)
{
    struct amounts sum = tally->missed[REASON_HINT_NOT_READY];
    amounts_add(&sum, &tally->missed[REASON_HINT_IGNORED]);
    return sum;
}
