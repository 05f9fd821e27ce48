/* A command's output. A file is written under another name and then renamed, so one that was there
 * is either replaced whole or left as it was. One output is open at a time. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* Names a file that the command reads, and so must not write. Captures need no naming. */
void output_spare(const char *input);

/* Says why, and gives false, if this path is such a file. */
bool output_keeps_inputs(const char *path);

/* Standard output for NULL or "-". Gives NULL after saying why not. */
FILE *output_open(const char *path);

/* Gives `status`, or EXIT_USAGE after saying that the output could not be written. If `status` is
 * EXIT_USAGE, the new file is dropped. */
int output_close(FILE *out, int status);

/* Drops the new file, on the way out. A signal handler may call it. */
void output_discard(void);
