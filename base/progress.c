#include "base/progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "base/os.h"

enum {
    REDRAW_NS = 100 * NS_PER_MS
};

void progress_show(const char *task, uint64_t count, const char *unit)
{
    static uint64_t next_draw;
    static bool drawn;
    if (!task) {
        if (drawn)
            fputs("\r\033[K", stderr);
        drawn = false;
        next_draw = 0;
        return;
    }
    uint64_t now = os_now_ns();
    if (!next_draw)
        next_draw = now + NS_PER_S;
    if (now < next_draw || !isatty(STDERR_FILENO))
        return;
    next_draw = now + REDRAW_NS;
    drawn = true;
    if (unit)
        fprintf(stderr, "\r\033[K%s: %" PRIu64 " %s", task, count, unit);
    else
        fprintf(stderr, "\r\033[K%s...", task);
}
