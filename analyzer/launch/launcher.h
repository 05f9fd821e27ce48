/* Runs a program with the layer in it, and writes its capture meanwhile. */
#pragma once

#include "capture/options.h"

enum {
    LAUNCH_WAIT_SECONDS = 5
};

struct launch_outcome {
    bool kept_earlier; /* the program never started, and the capture is still another run's */
    bool writer_failed;
};

struct launch {
    char *const *words;
    const struct options *options;
    const char *capture;
    const char *run;       /* launches with the same one share the capture */
    int output, errors;    /* replace the program's stdout and stderr, unless they are -1 */
    const char *task;      /* shown as progress, or NULL */
    uint32_t wait_seconds; /* for a process that the program leaves behind to make a device */
    struct launch_outcome *outcome; /* or NULL */
};

/* For the caller to free. */
char *launcher_new_run(void);

/* Waits for the program, and for every descendant that has made a device. Gives the program's exit
 * status, or -1 after saying why it could not be started. */
int launcher_run(const struct launch *launch);
