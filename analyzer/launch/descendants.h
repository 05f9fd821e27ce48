/* The processes that a launched program leaves behind. We adopt its orphans, so neither setsid nor
 * a double fork hides one. Wine starts every Windows process by a double fork. */
#pragma once

#include <sys/types.h>

#include "base/text.h"

struct process_ids {
    pid_t *items;
    size_t count, capacity;
};

struct descendants {
    struct process_ids strangers; /* were ours before the program started */
};

/* Call it before the program starts. */
void descendants_adopt(struct descendants *descendants);
void descendants_free(struct descendants *descendants);

/* Reaps every child that has ended. Gives whether `child` was one, and then sets its status. */
bool descendants_reap(pid_t child, int *status);

/* Those that live, less the servers that outlive programs as a matter of course: Wine's, displays
 * and the like. The caller frees the items. */
struct process_ids descendants_list(const struct descendants *descendants);

/* "game.exe (pid 12), sleep (pid 15)", for the caller to free. */
char *descendants_describe(const struct process_ids *ids);
