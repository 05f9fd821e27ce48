/* With no launcher, a run is the topmost process that LD_PRELOAD was given to. That may end before
 * its descendants do, so the run is settled when the library is loaded, and handed down. */
#pragma once

void own_run_init(void);

/* After own_run_init these neither allocate nor lock, so they may run between vfork and exec. */
const char *own_run_id(void);

/* NAME=VALUE, for a child's environment. */
char *own_run_entry(void);
