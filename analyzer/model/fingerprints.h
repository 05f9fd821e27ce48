/* Names for findings that last from build to build. People keep them, so none may ever change. */
#pragma once

#include "analyzer/model/finding.h"

/* `owners` has the index of the finding that each message was merged into. */
void fingerprints_give(struct findings *findings, const struct findings *messages,
                       const size_t *owners);

/* Errors first, then by these places, the rule and the text. Fingerprints depend on this order. */
int findings_compare_at(const struct finding *a, const struct place *here, const struct finding *b,
                        const struct place *there);
