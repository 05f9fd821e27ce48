/* The rules that can be judged only when lists are submitted, since they depend on what ran before.
 * Their messages point at the recorded call. */
#pragma once

#include "layer/d3d12/list.h"

/* Whether a list may go to the runtime. `site` is that of ExecuteCommandLists. */
bool submission_admits(struct list *list, uint32_t site);

/* Validates the lists of one ExecuteCommandLists; NULL entries are passed over. `in_order` is false
 * if work that is submitted later may run first. */
void submission_validate(struct device *device, struct list *const *lists, size_t count,
                         bool in_order);
