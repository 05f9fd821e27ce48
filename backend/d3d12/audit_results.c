#include "backend/d3d12/audit_results.h"

static const struct measure *measure_at(const struct audit_results *results, int32_t index)
{
    return &results->execution->list.recording->measures.items[index];
}

static bool time_of(const struct audit_results *results, int32_t index, uint64_t *ns)
{
    uint64_t stamps[2];
    const char *bytes =
        index == NONE ? NULL : results->execution->span_results[measure_at(results, index)->span];
    if (!bytes)
        return false;
    memcpy(stamps, bytes, sizeof(stamps));
    *ns = ticks_to_ns(stamps, results->frequency);
    return true;
}

/* What the measure takes with no draw in it. */
static const struct timestamp_cost *cost_of(const struct audit_results *results, int32_t index)
{
    const struct gpu *gpu = results->execution->list.recording->gpu;
    return measure_at(results, index)->part.heap ? &gpu->timestamp_cost : &gpu->empty_query_cost;
}

void audit_read_empty_measures(const struct audit_results *results)
{
    const struct recording *recording = results->execution->list.recording;
    uint64_t ns;
    for (int32_t i = 0; i < (int32_t)recording->measures.count; i++)
        if (measure_at(results, i)->is_empty && time_of(results, i, &ns))
            timestamp_cost_add(&recording->gpu->empty_query_cost, ns);
}

/* The form that did not run shows what a skipped draw takes, which predication does not save. */
static const struct timestamp_cost *baseline_for(const struct audit_results *results, int32_t ran,
                                                 int32_t skipped)
{
    struct timestamp_cost *cost = &results->execution->list.recording->gpu->skipped_draw_cost;
    uint64_t ns;
    if (!time_of(results, skipped, &ns) || measure_at(results, skipped)->part.heap ||
        measure_at(results, ran)->part.heap)
        return cost_of(results, ran);
    timestamp_cost_add(cost, ns);
    return cost;
}

static void add_to_timers(const struct audit_results *results, const struct audited_draw *draw,
                          uint64_t ns)
{
    const struct recording *recording = results->execution->list.recording;
    results->timers[TIMER_WHOLE_LIST] += ns;
    if (draw->is_predicated)
        results->timers[recording->regions.items[draw->regions_before - 1].timer] += ns;
}

struct audit_record audit_take_draw(const struct audit_results *results,
                                    const struct audited_draw *draw, enum outcome outcome)
{
    const struct gpu *gpu = results->execution->list.recording->gpu;
    bool is_forced = outcome == OUTCOME_SKIPPED;
    int32_t ran = is_forced ? draw->forced : draw->real;
    uint64_t ns = 1; /* as in timestamp_cost_deduct */
    bool is_timed = time_of(results, ran, &ns);
    if (is_timed)
        ns = timestamp_cost_deduct(
            baseline_for(results, ran, is_forced ? draw->real : draw->forced), ns, 1);
    add_to_timers(results, draw, is_forced ? 1 : ns);
    if (!is_timed || outcome == OUTCOME_UNKNOWN || !results->execution->sample_results[ran])
        return (struct audit_record){0};
    struct audit_record record = {
        .gpu_ns = (uint32_t)min_u64(ns, UINT32_MAX),
        .flags = AUDIT_IS_MEASURED | (is_forced ? AUDIT_IS_FORCED : 0) |
                 (draw->is_proxy ? AUDIT_IS_PROXY : 0),
    };
    if (gpu->empty_query_cost.count)
        record.query_ns = (uint32_t)timestamp_cost_deduct(&gpu->timestamp_cost,
                                                          gpu->empty_query_cost.typical_ns, 1);
    memcpy(&record.samples, results->execution->sample_results[ran], sizeof(record.samples));
    return record;
}
