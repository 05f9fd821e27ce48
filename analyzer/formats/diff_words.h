/* The sentences of a comparison, which every format shares. Each is the caller's to free. */
#pragma once

#include "analyzer/model/comparison.h"

char *comparison_verdict(const struct comparison *comparison);
char *comparison_difference(const struct comparison *comparison, enum difference difference);
