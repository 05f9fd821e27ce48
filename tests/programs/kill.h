#pragma once

/* Ends the process at once, with no exit handler run. A shell sees status 137. */
void kill_self(void);
