#include "base/elf/proc.h"

#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

size_t proc_read(pid_t id, const char *file, off_t offset, char *buffer, size_t size)
{
    char path[64];
    snprintf(path, sizeof(path), "/proc/%d/%s", id, file);
    int opened = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t got = opened < 0 ? 0 : pread(opened, buffer, size - 1, offset);
    if (opened >= 0)
        close(opened);
    size_t length = got > 0 ? (size_t)got : 0;
    buffer[length] = '\0';
    return length;
}

/* `number` counts as in proc(5). The second field, the name, may hold anything. */
static const char *field(const char *name_end, int number)
{
    const char *at = name_end;
    for (int passed = 2; at && passed < number; passed++)
        at = strchr(at + 1, ' ');
    return at ? at + 1 : "";
}

bool proc_status_of(pid_t id, struct proc_status *status)
{
    enum {
        STATE = 3,
        PARENT = 4,
        USER_TIME = 14,
        SYSTEM_TIME = 15,
        REAPED_USER_TIME = 16,
        REAPED_SYSTEM_TIME = 17,
        THREADS = 20,
        START_TIME = 22,
        MOST_READS = 1000
    };
    char line[640];
    const char *name_end = NULL;
    /* While a second thread execs, the line may describe the first, with no parent or threads. */
    for (int reads = 0; reads < MOST_READS; reads++) {
        proc_read(id, "stat", 0, line, sizeof(line));
        name_end = strrchr(line, ')');
        if (!name_end || *field(name_end, THREADS) != '0')
            break;
        sched_yield();
    }
    *status = (struct proc_status){
        .parent = (pid_t)strtol(field(name_end, PARENT), NULL, 10),
        /* A process whose first thread has left shows as a zombie too. */
        .has_ended =
            *field(name_end, STATE) == 'Z' && strtol(field(name_end, THREADS), NULL, 10) <= 1,
        .start_time = strtoull(field(name_end, START_TIME), NULL, 10),
        .processor_time = strtoull(field(name_end, USER_TIME), NULL, 10) +
                          strtoull(field(name_end, SYSTEM_TIME), NULL, 10),
        .reaped_time = strtoull(field(name_end, REAPED_USER_TIME), NULL, 10) +
                       strtoull(field(name_end, REAPED_SYSTEM_TIME), NULL, 10),
    };
    return name_end;
}
