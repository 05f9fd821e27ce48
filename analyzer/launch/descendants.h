/* The processes that a launched program leaves behind. We adopt its orphans, so neither setsid nor
 * a double fork hides one. Wine starts every Windows process by a double fork. */
#pragma once

#include <sys/types.h>

#include "base/text.h"

struct process_ids {
    pid_t *items;
    size_t count, capacity;
};

struct activity {
    bool is_busy;         /* they take a tenth of a core or more */
    bool prepares_prefix; /* Wine is making, updating or starting one */
};

struct descendants {
    struct process_ids strangers; /* were ours before the program started */
    uint64_t sampled_at, processor_ns;
    struct activity activity;
};

/* Call it before the program starts. */
void descendants_adopt(struct descendants *descendants);
void descendants_free(struct descendants *descendants);

/* Reaps every child that has ended. Gives whether `child` was one, and then sets its status. */
bool descendants_reap(pid_t child, int *status);

/* What they did in the last half second, with the servers and those that have ended. Ask often. */
struct activity descendants_activity(struct descendants *descendants);

/* The rest are about those that live, less the servers that outlive programs as a matter of course:
 * Wine's, displays and the like. Each reads all of /proc, unless we have no child at all, and
 * reaps, so the program's status must have been taken. */
bool descendants_remain(const struct descendants *descendants);
void descendants_signal(const struct descendants *descendants, int signal);

/* "game.exe (pid 12), sleep (pid 15)", for the caller to free; NULL if there are none. */
char *descendants_describe(const struct descendants *descendants);
