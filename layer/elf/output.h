/* Where the capture goes, whatever folder the program changes to. After output_init nothing here
 * allocates or locks, so it may run between vfork and exec. */
#pragma once

#include <limits.h>
#include <stdbool.h>

/* Notes the folder that the process started in. A relative PREDSCOPE_OUTPUT is made absolute in the
 * environment itself, so that every child inherits the same file, and a value that is set later can
 * be told from it. So is PREDSCOPE_SYMBOL_PATH. */
void output_init(void);

/* "" if it is not known. */
const char *output_start_folder(void);

/* Makes an absolute path with no "..", which Wine and the writer would fold by text, even after a
 * link. One that the kernel cannot follow keeps them. Gives false if there is no such path. */
bool output_resolve(const char *folder, const char *output, char path[PATH_MAX]);
