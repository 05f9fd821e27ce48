#include "backend/outcome.h"

#include "base/memory.h"

enum treatment treatment_from(enum trace trace)
{
    return trace == TRACE_PRESENT  ? TREATMENT_ALWAYS_RUN
           : trace == TRACE_ABSENT ? TREATMENT_GATED
                                   : TREATMENT_UNMEASURED;
}

enum outcome native_outcome(enum treatment treatment, enum expected as_runtime_sees_it)
{
    if (treatment == TREATMENT_ALWAYS_RUN)
        return OUTCOME_EXECUTED;
    if (treatment == TREATMENT_UNMEASURED || as_runtime_sees_it == EXPECTED_UNKNOWN)
        return OUTCOME_UNKNOWN;
    return as_runtime_sees_it == EXPECTED_SKIP ? OUTCOME_SKIPPED : OUTCOME_EXECUTED;
}

static bool ran(const struct command_record *command)
{
    return verdict_outcome(command->verdict) != OUTCOME_SKIPPED;
}

static double weight_of(const struct command_record *command, bool any_ran, bool by_amount)
{
    return any_ran && !ran(command) ? 0 : by_amount ? (double)command->amount : 1;
}

void region_share_time(struct finished_region *region, uint64_t gpu_ns)
{
    struct command_record *commands = region->commands, *end = commands + region->count;
    bool any_ran = false, by_amount = true;
    for (const struct command_record *command = commands; command < end; command++) {
        any_ran |= ran(command);
        by_amount &=
            command->unit == commands->unit && command->amount && command->amount != AMOUNT_UNKNOWN;
    }
    double total = 0;
    for (const struct command_record *command = commands; command < end; command++)
        total += weight_of(command, any_ran, by_amount);
    for (struct command_record *command = commands; command < end; command++) {
        double share = (double)gpu_ns * weight_of(command, any_ran, by_amount) / total;
        command->gpu_ns = share < UINT32_MAX ? (uint32_t)share : UINT32_MAX;
    }
    region->head.timed = true;
}

uint64_t ticks_to_ns(const uint64_t stamps[2], uint64_t frequency)
{
    return stamps[1] > stamps[0]
               ? (uint64_t)((double)(stamps[1] - stamps[0]) * 1e9 / (double)frequency)
               : 0;
}

static int compare_samples(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

/* The median of the latest, since any one may hold a stall. */
void timestamp_cost_add(struct timestamp_cost *cost, uint64_t ns)
{
    uint32_t sorted[COUNT_OF(cost->samples)];
    cost->samples[cost->count++ % COUNT_OF(sorted)] = (uint32_t)min_u64(ns, UINT32_MAX);
    size_t count = min_u64(cost->count, COUNT_OF(sorted));
    memcpy(sorted, cost->samples, sizeof(sorted));
    qsort(sorted, count, sizeof(*sorted), compare_samples);
    cost->typical_ns = sorted[(count - 1) / 2];
}

uint64_t timestamp_cost_deduct(const struct timestamp_cost *cost, uint64_t ns, uint64_t timestamps)
{
    uint64_t own = capped_product(cost->typical_ns, timestamps);
    return ns > own ? ns - own : 1;
}

uint64_t indirect_amount(enum unit unit, const void *arguments)
{
    uint32_t counts[3];
    memcpy(counts, arguments, sizeof(counts));
    return capped_product((uint64_t)counts[0] * counts[1],
                          unit == UNIT_THREAD_GROUPS ? counts[2] : 1);
}
