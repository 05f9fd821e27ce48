/* Puts what became of predicated commands into the journal. */
#pragma once

#include "backend/outcome.h"
#include "layer/message_store.h"

/* Also applies runtime-deviates, whose messages go to `store` if there is one. */
void log_region(const struct finished_region *region, struct message_store *store);
void log_habit(enum api api, enum habit habit, uint32_t site, uint64_t calls, uint64_t cpu_ns);
