/* Trace-event JSON, for Perfetto: frames, predicate regions and commands as nested slices. */
#pragma once

#include <stdio.h>

#include "analyzer/model/rows.h"

/* The capture's calls must be loaded. Gives false if it is damaged. */
bool perfetto_write(FILE *out, struct capture *capture, struct interval frames);
