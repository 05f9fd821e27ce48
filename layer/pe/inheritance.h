/* Hands the run's variables from a process to its child, beside the environment: the child may be
 * given one without them, and should see the one that it was given. They lie in a section that is
 * named after the child, and that the child holds a handle to. */
#pragma once

#include <windows.h>

/* Takes what the parent left, and then what the environment has. Call it once, before the rest. */
void inheritance_receive(void);

/* For the caller to free; NULL if there is none. */
char *inheritance_variable(const char *name);

/* Call it before the child runs. Gives 0, or a Windows error. */
DWORD inheritance_pass_on(HANDLE child);
