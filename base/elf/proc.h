/* What /proc says of a process. Nothing here allocates or locks, so it may run between vfork and
 * exec. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* Reads part of /proc/ID/FILE, and adds a NUL. Gives the bytes read: 0 at the end, or on failure.
 */
size_t proc_read(pid_t id, const char *file, off_t offset, char *buffer, size_t size);

struct proc_status {
    pid_t parent;
    bool has_ended;                                /* it only waits to be reaped */
    unsigned long long start_time, processor_time; /* in clock ticks */
    unsigned long long reaped_time; /* the processor's, of the children that it has reaped */
};

bool proc_status_of(pid_t id, struct proc_status *status);
