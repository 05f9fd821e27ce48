/* Windows programs: telling them, and what Wine needs to run them. */
#pragma once

#include "analyzer/launch/command_line.h"
#include "capture/pe_file.h"

/* PE_NONE for a file that cannot be read. */
enum pe_kind wine_kind_of_file(const char *path);

/* Whether the words are `game.exe ...`, `game.bat ...` or `wine game.exe ...`. */
bool wine_is_needed(char *const *words);

/* Makes the line that runs such words with the layer. Gives false after saying what is missing. */
bool wine_prepare(struct command_line *line, char *const *words);

/* For the caller to free; NULL if there is none. */
char *wine_find(void);

/* For running our own Windows programs: quietens Wine, keeps it out of a home with no prefix yet,
 * and starts a virtual display if there is none. Gives NULL, or what is missing and its cure. */
const char *wine_host_bundled(void);
