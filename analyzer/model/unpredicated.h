/* The draws under no predicate that --audit=all measured, by caller. */
#pragma once

#include "analyzer/model/profile.h"
#include "analyzer/model/wrappers.h"

struct unpredicated_caller {
    const struct stack *site; /* the first of its stacks */
    size_t depth;
    enum api api;
    uint64_t draws, hidden_draws; /* in all audited frames; a hidden one passed no sample */
    uint64_t frames, frames_with_hidden;

    /* For a hidden draw, on average: the frames from the first audit that found it hidden to the
     * last one in a row. */
    double hidden_frames;

    /* For each frame. The queries are one for each draw. */
    double gpu_ns, hidden_ns, query_cost_ns;
};

static inline double unpredicated_gain(const struct unpredicated_caller *caller)
{
    return caller->hidden_ns - caller->query_cost_ns;
}

/* By the time that they spend on hidden draws, the most first. */
struct unpredicated_callers {
    struct unpredicated_caller *items;
    size_t count, capacity;
};

/* `frames` has how many each process had audited. Gives false if a capture is damaged. */
bool unpredicated_gather(struct unpredicated_callers *callers, const struct profile *profile,
                         const struct wrappers *wrappers, const struct map *frames);
