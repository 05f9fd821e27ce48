/* Gets between a Windows program and its runtime by rewriting import tables, in every module that
 * is loaded now or later, and by answering GetProcAddress. */
#pragma once

#include "layer/entry_points.h"

/* The system functions that process.c stands in for. */
extern struct entry_point process_entry_points[];

void imports_hook_all(void);
