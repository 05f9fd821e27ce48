/* The sentences of a report, which every format shares. Each is the caller's to free. */
#pragma once

#include "analyzer/model/report.h"

char *report_verdict(const struct report *report);

/* What the estimate of time saved rests on, or why there is none. */
char *report_estimate_basis(const struct report *report);

/* How hints were decided, and what the curve is. NULL if there were none. */
char *report_hint_model(const struct report *report);

/* The options that a process ran with, as in "predication exact, timed". */
char *process_mode(const struct process *process);

/* Each distinct runtime with its driver. NULL if there was no device. */
char *captures_platform(const struct captures *captures);
