#include "layer/elf/own_run.h"

#include <stdio.h>
#include <unistd.h>

#include "base/elf/proc.h"
#include "base/text.h"
#include "capture/options.h"

#define PREFIX OWN_RUN_VARIABLE "="

static char entry[sizeof(PREFIX) + 40];

/* The environment is read a block at a time. A variable that a block cuts off begins the next,
 * unless it fills the block, and is then judged by that much. */
static bool was_started_with_us(pid_t id)
{
    char block[4096];
    bool is_start = true;
    for (size_t offset = 0, size;
         (size = proc_read(id, "environ", (off_t)offset, block, sizeof(block)));) {
        size_t at = 0;
        do {
            size_t length = strlen(block + at);
            bool is_whole = at + length < size;
            if (!is_whole && at)
                break;
            if (is_start && text_starts_with(block + at, "LD_PRELOAD=") &&
                strstr(block + at, "libpredscope"))
                return true;
            is_start = is_whole;
            at += length + is_whole;
        } while (at < size);
        offset += at;
    }
    return false;
}

/* A parent that was given the library may not have loaded it: a static or 32-bit program. */
static void name_after_topmost_process(void)
{
    struct proc_status status;
    pid_t top = getpid();
    while (proc_status_of(top, &status) && status.parent > 0 && was_started_with_us(status.parent))
        top = status.parent;
    snprintf(entry, sizeof(entry), PREFIX "%d-%llu", top, status.start_time);
}

void own_run_init(void)
{
    if (*entry)
        return;
    const char *given = getenv(RUN_VARIABLE);
    given = given && *given ? given : getenv(OWN_RUN_VARIABLE);
    if (given && *given)
        snprintf(entry, sizeof(entry), PREFIX "%s", given);
    else
        name_after_topmost_process();
}

const char *own_run_id(void)
{
    return entry + strlen(PREFIX);
}

char *own_run_entry(void)
{
    return entry;
}
