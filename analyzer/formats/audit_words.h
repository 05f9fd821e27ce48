/* What an audit found, as sentences. Those that are not constant are the caller's to free. */
#pragma once

#include "analyzer/model/report.h"

extern const char *const pattern_names[PATTERNS];

/* How much was audited. NULL if no process ran with --audit. */
char *audit_summary(const struct report *report);

/* For advice of the audit's kinds. The title is NULL where the kind's own will do, and the
 * suggestion is for advice that has objects. */
const char *audit_advice_title(const struct advice *advice);
void audit_add_evidence(struct text *text, const struct advice *advice);
char *audit_advice_suggestion(const struct advice *advice);
