/* Advice as sentences. Those that are not constant are the caller's to free. */
#pragma once

#include "analyzer/model/advice.h"

const char *advice_title(const struct advice *advice);
char *advice_evidence(const struct advice *advice);
char *advice_suggestion(const struct advice *advice);

/* For any advice of a kind. */
const char *advice_kind_explanation(enum advice_kind kind);
const char *advice_kind_cure(enum advice_kind kind);
