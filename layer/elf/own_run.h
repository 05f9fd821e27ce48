/* With no launcher, a run is the topmost process that LD_PRELOAD was given to. Nothing here
 * allocates or locks, so it may run between vfork and exec. */
#pragma once

struct own_run {
    char id[40];
};

struct own_run own_run_find(void);
