/* What a Linux child needs in its environment, whatever its parent puts there: this library in
 * LD_PRELOAD, and the run's variables. After inheritance_receive nothing here allocates or locks,
 * so it may run between vfork and exec. An environment may be NULL, as for execve. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Notes what this process was started with. */
void inheritance_receive(void);
bool inheritance_was_preloaded(void);

/* The value of a variable, or NULL if it is unset or empty. */
const char *inheritance_find(char *const *environment, const char *name);

/* Whether PREDSCOPE_FOLLOW=0 asks for the child to be started exactly as given. */
bool inheritance_is_declined(char *const *environment);

bool inheritance_is_lacking(char *const *environment);

enum {
    INHERITANCE_SPARE_ENTRIES = 3
};

/* The bytes of room that a copy needs. */
size_t inheritance_room(char *const *environment);

/* Makes a copy in `room` that lacks nothing, but has this library in LD_PRELOAD only if
 * `preloads`. Entries that are unchanged keep their addresses. */
char **inheritance_copy(char *const *environment, void *room, bool preloads);

/* Sets NAME=VALUE in such a copy, with one of its spare entries if need be. */
void inheritance_set(char **copy, char *entry);
