#include "analyzer/model/judgement.h"

#include <math.h>

const char *const result_names[RESULT_COUNT] = {"untimed", "cannot-tell", "pays", "loses"};

/* The next run may be faster or slower as a whole, which changes no sign. */
static struct estimate for_any_run(struct estimate estimate)
{
    static const double DRIFT = 1.3;
    return (struct estimate){fmin(estimate.low / DRIFT, estimate.low * DRIFT), estimate.mid,
                             fmax(estimate.high / DRIFT, estimate.high * DRIFT)};
}

static struct estimate less(struct estimate saving, struct estimate cost)
{
    return (struct estimate){saving.low - cost.high, saving.mid - cost.mid, saving.high - cost.low};
}

/* `judgement` has the saving as it was added up, with no range for its measured part. */
static void add_measured(struct judgement *judgement, const struct tally *tally)
{
    uint64_t saved = tally_commands(tally, FATE_SAVED);
    struct estimate measured = measured_interval(&tally->measured);
    judgement->saving.low += measured.low;
    judgement->saving.high += measured.high;
    judgement->is_measured =
        tally->measured_commands || (tally->has_audit && !saved && !judgement->is_floor);
    judgement->is_all_measured =
        judgement->is_measured && tally->measured_commands == saved && !judgement->is_floor;
    judgement->measured_saving = measured;
    judgement->measured_net = less(measured, tally->query_cost);
    if (!judgement->is_all_measured)
        judgement->measured_net.high = INFINITY;
    judgement->has_measured_net =
        judgement->is_all_measured || (judgement->is_measured && judgement->measured_net.mid > 0);
}

struct judgement judge(const struct tally *tally)
{
    if (!tally->timed_commands)
        return (struct judgement){RESULT_UNTIMED};
    uint64_t saved = tally_commands(tally, FATE_SAVED);
    /* With predication off the queries are paid for, and what they would buy is not seen. */
    bool is_whole = tally->estimated_commands == saved &&
                    !tally->missed[REASON_PREDICATION_OFF].of[MEASURE_COMMANDS];
    struct judgement judgement = {
        .saving = tally->saving[GUARANTEED],
        .query_cost = tally->query_cost,
        .is_floor = !is_whole || tally->commands_with_ceiling < saved ||
                    tally_commands(tally, FATE_UNKNOWN),
        .has_saving = tally->estimated_commands || !saved,
    };
    estimate_add(&judgement.saving, tally->saving[HINT]);
    add_measured(&judgement, tally);
    if (judgement.is_floor)
        judgement.saving.high = INFINITY;
    judgement.net = less(judgement.saving, judgement.query_cost);
    if (!judgement.is_all_measured) {
        judgement.net = for_any_run(judgement.net);
        judgement.saving = for_any_run(judgement.saving);
        judgement.query_cost = for_any_run(judgement.query_cost);
    }
    judgement.result = judgement.net.low > 0    ? RESULT_PAYS
                       : judgement.net.high < 0 ? RESULT_LOSES
                                                : RESULT_UNSURE;
    judgement.has_net = !judgement.is_floor || judgement.net.mid > 0;
    return judgement;
}

struct frame_figures judge_frame(const struct program *program)
{
    const struct tally *tally = &program->tally;
    double each = 1 / (double)max_u64(program->timed_frames, 1);
    struct frame_figures frame = {judge(tally)};
    struct estimate *figures[] = {&frame.judgement.query_cost, &frame.judgement.saving,
                                  &frame.judgement.net, &frame.judgement.measured_saving,
                                  &frame.judgement.measured_net};
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        *figures[i] = estimate_scaled(*figures[i], each);
    /* Each has its own stalls taken out, so the parts could come to more than the whole. */
    if (program->frames_gpu_ns > 0)
        frame.gpu_ns = fmax(program->frames_gpu_ns, tally->warm_ns + tally->query_cost.mid) * each;
    return frame;
}
