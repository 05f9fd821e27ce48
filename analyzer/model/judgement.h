/* What a tally's times can be trusted to say. The verdict, the advice and every table ask here. */
#pragma once

#include "analyzer/model/profile.h"

enum result {
    RESULT_UNTIMED,
    RESULT_UNSURE,
    RESULT_PAYS,
    RESULT_LOSES,
    RESULT_COUNT
};

extern const char *const result_names[RESULT_COUNT];

struct judgement {
    enum result result;

    /* If `is_floor`, some work may have saved any amount, and the high ends are infinite. */
    struct estimate saving, query_cost, net;
    bool is_floor;

    /* Whether the middle of each is fit to show. */
    bool has_saving, has_net;

    /* The part of the saving that an audit measured, and that less the queries' cost, with their
     * confidence intervals. If it `is_all_measured`, the figures above are the same. */
    struct estimate measured_saving, measured_net;
    bool is_measured, has_measured_net, is_all_measured;
};

struct judgement judge(const struct tally *tally);

/* The same for one of a program's frames. */
struct frame_figures {
    struct judgement judgement;
    double gpu_ns; /* of the whole frame; 0 if that is not known */
};

struct frame_figures judge_frame(const struct program *program);
