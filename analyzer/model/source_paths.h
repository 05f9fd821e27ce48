/* Spells the files in stacks as the source root has them. */
#pragma once

#include "analyzer/model/capture.h"

/* A file below the root becomes relative to it. So does one with a Windows path, if the end of that
 * path is found there in any letter case. */
void source_paths_map(struct captures *captures, const char *root);
