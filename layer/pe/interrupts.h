/* Passes Ctrl-C from the starter to its program. A terminal sends it to both, but kill(1) only to
 * the starter, which has the process id that the program would have had. So the layer in the
 * program sets an event for each that it gets, and the starter passes on the others. Both link
 * this. */
#pragma once

#include <windows.h>

/* For the starter, before the program runs. */
void interrupts_pass_to(HANDLE program);

/* For the layer, in each new thread. */
void interrupts_note_thread(void);
