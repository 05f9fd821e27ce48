/* The parts of the JSON report on GPU time and on hints. */
#include <math.h>

#include "analyzer/formats/report_formats.h"
#include "analyzer/formats/report_words.h"
#include "analyzer/model/judgement.h"

static void add_range(cJSON *parent, const char *key, bool is_timed, struct estimate estimate)
{
    cJSON *range = json_add_object(parent, key);
    json_add_rounded_if(range, "low", is_timed, estimate.low);
    json_add_rounded_if(range, "high", is_timed && !isinf(estimate.high), estimate.high);
}

void json_add_measures(cJSON *time, const struct judgement *judgement)
{
    bool is_timed = judgement->result != RESULT_UNTIMED;
    json_add_string(time, "basis",
                    !is_timed                    ? NULL
                    : judgement->is_all_measured ? "measured"
                                                 : "estimated");
    json_add_rounded_if(time, "measured_saved_ns", judgement->is_measured,
                        judgement->measured_saving.mid);
    json_add_rounded_if(time, "measured_net_ns", judgement->has_measured_net,
                        judgement->measured_net.mid);
}

static void add_judgement(cJSON *time, const struct judgement *judgement)
{
    bool is_timed = judgement->result != RESULT_UNTIMED;
    json_add_string(time, "result", result_names[judgement->result]);
    json_add_rounded_if(time, "estimated_saved_ns", judgement->has_saving, judgement->saving.mid);
    json_add_rounded_if(time, "query_cost_ns", is_timed, judgement->query_cost.mid);
    json_add_rounded_if(time, "estimated_net_ns", judgement->has_net, judgement->net.mid);
    add_range(time, "saved_range_ns", is_timed, judgement->saving);
    add_range(time, "net_range_ns", is_timed, judgement->net);
    json_add_measures(time, judgement);
    add_range(time, "measured_saved_interval_ns", judgement->is_measured,
              judgement->measured_saving);
    add_range(time, "measured_net_interval_ns", judgement->is_measured, judgement->measured_net);
}

void json_add_time(cJSON *parent, const struct tally *tally)
{
    struct judgement judgement = judge(tally);
    bool is_timed = tally->timed_commands;
    cJSON *time = json_add_object(parent, "time");
    json_add_count_if(time, "gpu_ns", is_timed, tally_amounts(tally, EITHER, FATE_COUNT).gpu_ns);
    json_add_count_if(time, "query_ns", is_timed, tally->query_ns);
    json_add_rounded_if(time, "warm_up_ns", is_timed, tally->warm_up_ns);
    add_judgement(time, &judgement);
    json_add_count(time, "estimated_commands", tally->estimated_commands);
    json_add_count(time, "measured_commands", tally->measured_commands);
    json_add_count(time, "emulation_wait_ns", tally->wait_ns);
}

static void add_share(cJSON *parent, const char *key, bool is_known, double ns, double frame_ns)
{
    json_add(parent, key,
             is_known && frame_ns > 0 ? cJSON_CreateNumber(ns / frame_ns) : cJSON_CreateNull());
}

/* `program` may be NULL. */
static void add_frame(cJSON *parent, const struct program *program)
{
    if (!program || !program->tally.timed_commands) {
        json_add_string(parent, "per_frame", NULL);
        return;
    }
    struct frame_figures figures = judge_frame(program);
    const struct judgement *judgement = &figures.judgement;
    cJSON *frame = json_add_object(parent, "per_frame");
    json_add_count(frame, "frames", program->timed_frames);
    json_add_rounded_if(frame, "frame_gpu_ns", figures.gpu_ns > 0, figures.gpu_ns);
    add_judgement(frame, judgement);
    add_share(frame, "saved_share", judgement->has_saving, judgement->saving.mid, figures.gpu_ns);
    add_share(frame, "query_share", true, judgement->query_cost.mid, figures.gpu_ns);
    add_share(frame, "net_share", judgement->has_net, judgement->net.mid, figures.gpu_ns);
}

void json_add_programs(cJSON *root, const struct profile *profile)
{
    add_frame(root, profile_only_program(profile));
    cJSON *programs = json_add_array(root, "programs");
    ARRAY_EACH(program, &profile->programs) {
        if (!program->frames)
            continue;
        cJSON *object = json_add_object(programs, NULL);
        json_add_string(object, "program", program->name);
        json_add_count(object, "frames", program->frames);
        add_frame(object, program);
    }
}

static void add_hidden_work(cJSON *parent, const char *key, const struct hidden_work *hidden,
                            bool is_timed)
{
    json_add_rounded_if(json_add_amounts(parent, key, hidden->work, false), "estimated_ns",
                        is_timed && hidden_work_has_time(hidden), hidden->saving_ns);
}

void json_add_hint_curve(cJSON *root, const struct report *report)
{
    const struct hint_curve *curve = &report->profile.hint_curve;
    bool is_timed = report->profile.total.timed_commands;
    char *model = report_hint_model(report);
    if (!model) {
        json_add_string(root, "hint_curve", NULL);
        return;
    }
    cJSON *object = json_add_object(root, "hint_curve");
    json_take_string(object, "model", model);
    cJSON *points = json_add_array(object, "points");
    for (size_t i = 0; i < CURVE_POINTS && hint_curve_is_known(curve); i++) {
        cJSON *point = json_add_object(points, NULL);
        json_add_count_if(point, "distance", i != CURVE_WHOLE_FRAME, curve_distances[i]);
        add_hidden_work(point, "saved", &curve->points[i], is_timed);
    }
    add_hidden_work(object, "guaranteed", &curve->guaranteed, is_timed);
}
