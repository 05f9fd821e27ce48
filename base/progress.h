/* A line of progress on stderr. It appears only on a terminal, and only once a task has taken a
 * second. For the predscope command, not for the layer. */
#pragma once

#include <stdint.h>

/* Shows "task: count unit", or just the task if `unit` is NULL. A NULL task ends it, and wipes the
 * line. */
void progress_show(const char *task, uint64_t count, const char *unit);
