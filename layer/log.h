/* Puts what became of predicated commands into the journal. */
#pragma once

#include "backend/outcome.h"
#include "layer/message_store.h"

/* Also applies runtime-deviates, whose messages go to `store` if there is one. */
void log_region(const struct finished_region *region, struct message_store *store);

/* After session_add_device. `driver` may be empty. One that is not said to be software is still
 * known for that by its name. */
void log_driver(enum api api, const char *runtime, const char *driver, bool is_software);
void log_frame_time(const struct frame_time_record *record);
void log_habit(enum api api, enum habit habit, uint32_t site, uint64_t calls, uint64_t cpu_ns);
