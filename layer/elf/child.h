/* A call that starts a program, on its way to the C library. */
#pragma once

#include <spawn.h>
#include <stdbool.h>

struct child {
    const char *path;
    bool searches; /* PATH, if the path has no slash */
    char *const *words, *const *environment;
    /* Makes the call, and gives its result. */
    int (*start)(const struct child *child);
    /* For posix_spawn. */
    pid_t *id;
    const posix_spawn_file_actions_t *actions;
    const posix_spawnattr_t *attributes;
    /* For fexecve and execveat. `path` then only says what these come to. */
    struct {
        int descriptor;
        const char *path;
        int flags;
    } at;
};
