/* The rules on the states of buffers, applied to the events of one ExecuteCommandLists in order.
 * They follow legacy states (states.h) and enhanced barriers (accesses.h). The caller holds the
 * device's submission_mutex. */
#pragma once

#include "layer/d3d12/events.h"

/* Set `device`, and zero the rest. */
struct buffer_rules {
    struct device *device;
    uint64_t shader_runs; /* in the lists before the current one */

    /* Events that name no buffer. A buffer catches up with them when it is next named. */
    ARRAY(const struct event *) unnamed;
};

void buffer_rules_apply(struct buffer_rules *rules, const struct event *event);
void buffer_rules_free(struct buffer_rules *rules);
