/* Which locales glibc would find. newlocale allocates, and answers only for this process's
 * environment. This reads the files instead, so it may run between vfork and exec. */
#pragma once

#include <stdbool.h>

/* Whether a program with this environment reads its paths as ASCII: its locale is C, or is not
 * installed. In doubt it gives false. */
bool locales_give_ascii(char *const *environment);
