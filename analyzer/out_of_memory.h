/* Has every allocation that fails, SQLite's and cJSON's too, end the command with one message and
 * status 2. Left to themselves, those two carry on with a part missing. */
#pragma once

void out_of_memory_install(void);
