/* One of LLVM's programs as a child of the writer, with a socket for its input and output. It has a
 * session of its own, so the terminal's signals pass it by, and it dies with us. It gets no file or
 * variable of ours that it does not need. For one thread only. */
#pragma once

#include <sys/types.h>

#include "base/text.h"

#define TOOL_CURE "apt install llvm-19"

/* The names under which a tool opens its files. No path of the user's is ever spelled to it. */
#define TOOL_FIRST_FILE "/proc/self/fd/3"
#define TOOL_SECOND_FILE_NAME "4"
#define TOOL_SECOND_FILE "/proc/self/fd/" TOOL_SECOND_FILE_NAME

enum {
    TOOL_FILES = 2,
    TOOL_EXACT_VERSION = 15 /* before it, an inlined call in a PDB may get the next line */
};

enum tool_status {
    TOOL_OK,
    TOOL_MISSING,
    TOOL_ENDED,
    TOOL_TIMED_OUT
};

/* All zeroes is one that does not run. */
struct tool {
    pid_t id;
    int socket;
    uint64_t patience_ns; /* for each answer; it grows with the files */
};

/* `words` ends with NULL, and the first may be installed as NAME-VERSION. The files stay the
 * caller's, and -1 stands for none. */
enum tool_status tool_start(struct tool *tool, const char *const *words,
                            const int files[TOOL_FILES]);

/* Sends a short question, and adds to `answer` what the tool writes until that ends with `end` or,
 * if that is NULL, until the tool ends. */
enum tool_status tool_ask(struct tool *tool, const char *question, const char *end,
                          struct text *answer);
void tool_stop(struct tool *tool);

/* What went wrong and what to do about it, as part of a sentence, for the caller to free. */
char *tool_explain(const char *name, enum tool_status status, const char *file);

/* For a launcher, which must tell these from the processes of its program. */
bool tool_has_id(pid_t id);
