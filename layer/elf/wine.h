/* A preloaded library cannot see calls between Windows modules. So when a Linux program starts
 * Wine's loader, our starter goes before the Windows program, as under `predscope run game.exe`,
 * and this library leaves LD_PRELOAD, where a 32-bit loader would complain of it. */
#pragma once

#include "layer/elf/child.h"

/* If the child is Wine's loader, starts it so, and gives true and the call's result. It neither
 * allocates nor locks, so it may run between vfork and exec. */
bool wine_start(const struct child *child, int *result);

/* For a process that may be the loader itself, started where we could not see it. If it is, this
 * starts it anew through `exec`, and does not return. */
void wine_restart(char *const *words, int (*exec)(const struct child *child));
