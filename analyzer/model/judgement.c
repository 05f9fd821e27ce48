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
        .is_floor = !is_whole || tally->commands_with_ceiling < saved ||
                    tally_commands(tally, FATE_UNKNOWN),
        .has_saving = tally->estimated_commands || !saved,
    };
    estimate_add(&judgement.saving, tally->saving[HINT]);
    if (judgement.is_floor)
        judgement.saving.high = INFINITY;
    judgement.net = for_any_run((struct estimate){judgement.saving.low - tally->query_cost.high,
                                                  judgement.saving.mid - tally->query_cost.mid,
                                                  judgement.saving.high - tally->query_cost.low});
    judgement.saving = for_any_run(judgement.saving);
    judgement.query_cost = for_any_run(tally->query_cost);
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
    frame.judgement.query_cost = estimate_scaled(frame.judgement.query_cost, each);
    frame.judgement.saving = estimate_scaled(frame.judgement.saving, each);
    frame.judgement.net = estimate_scaled(frame.judgement.net, each);
    /* Each has its own stalls taken out, so the parts could come to more than the whole. */
    if (program->frames_gpu_ns > 0)
        frame.gpu_ns = fmax(program->frames_gpu_ns, tally->warm_ns + tally->query_cost.mid) * each;
    return frame;
}
