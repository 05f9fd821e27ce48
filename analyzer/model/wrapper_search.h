/* Finds the wrappers, from the stacks of each command and of its SetPredication. docs/report.md has
 * the rules. */
#pragma once

#include "analyzer/model/wrappers.h"

/* The captures' calls must be loaded. */
void wrappers_find(struct wrappers *wrappers, const struct captures *captures, const char *globs);
