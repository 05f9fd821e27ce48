/* Finds damage that opening a capture does not: broken pages, and values that no writer stores. The
 * table of executions is left to those who read it, since it may take seconds. */
#pragma once

#include "capture/database.h"

/* Nothing takes longer, so sums of times cannot overflow. It is over 19 hours. */
#define MAX_DURATION_NS ((uint64_t)1 << 46)

/* What is wrong, for the caller to free; NULL if nothing is. */
char *soundness_check(sqlite3 *db);
