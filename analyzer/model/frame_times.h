/* The GPU time of a process's frames as wholes, and of its queries that gated nothing. */
#pragma once

#include "analyzer/model/basis.h"

struct frame_time {
    uint64_t frame, unused_queries;
    double gpu_ns, unused_query_ns;
};

/* In order of frame. */
struct frame_times {
    ARRAY(struct frame_time) frames;
    struct series timestamp_ns; /* closed */
};

/* `times` has a zeroed one for each of the capture's processes. `api` is -1 for all. Gives false if
 * the capture is damaged. */
bool frame_times_load(struct capture *capture, int api, struct frame_times *times);

/* Sums over some frames, with warm-up left out. */
struct frame_sums {
    double gpu_ns; /* 0 if it is not known */
    uint64_t unused_queries, frames_with_unused;
    struct estimate unused_cost;
};

struct frame_sums frame_times_sum(const struct frame_times *times, const struct basis *basis,
                                  struct interval frames);
