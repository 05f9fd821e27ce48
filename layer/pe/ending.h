/* Tells the starter whether its program ended in a way that Windows knows of. Wine gives status 0
 * to a process that dies on the Linux side, by a signal or by a library's exit(). So the layer sets
 * an event when it arrives, and clears it on the way out. Both link this. */
#pragma once

#include <stdbool.h>
#include <windows.h>

/* For the starter, before the program runs. Gives what ending_was_abrupt takes. */
HANDLE ending_watch(HANDLE program);
bool ending_was_abrupt(HANDLE watch);

/* For the layer, as it is loaded. Gives whether a starter watches this process. */
bool ending_note_arrival(void);

/* For the layer, about a new process that will die before the layer can arrive in it. */
void ending_expect_abrupt(HANDLE process);

/* For the layer, before this process exits, or before it ends any. */
void ending_announce(HANDLE process);
