/* A Linux program that draws, and then ends in one way or another. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/programs/start12.h"

/* Draws frames of so many commands, and says when it has waited for each. */
static void draw_frames(long frames, long commands)
{
    ID3D12Resource *flags = flags_buffer();
    for (long frame = 0; frame < frames; frame++) {
        for (long i = 0; i < commands; i++) {
            LIST(SetPredication, flags, 8 * (i % 2), IF_ZERO);
            LIST(DrawInstanced, 3, 1, HIDDEN_TRIANGLE, 0);
        }
        next_frame();
        printf("%ld\n", frame + 1);
        fflush(stdout);
    }
}

static void frames(void)
{
    draw_frames(scenario_number(0, 3), scenario_number(1, 10));
}

/* Draws as many commands as a third argument says, waits for a line, and draws again. */
static void paused(void)
{
    draw_frames(1, scenario_number(2, 10));
    getchar();
    frames();
}

static void killed(void)
{
    frames();
    raise(SIGKILL);
}

static void crashes(void)
{
    frames();
    abort();
}

static void leaves(void)
{
    frames();
    _exit(0);
}

static void execs(void)
{
    frames();
    execlp("true", "true", NULL);
}

static void exits_without_waiting(void)
{
    frames();
    LIST(SetPredication, flags_buffer(), 0, IF_ZERO);
    LIST(DrawInstanced, 3, 1, VISIBLE_TRIANGLE, 0);
    rig12_submit(&rig);
    exit(0);
}

/* The child must not end the parent's journal, and the writer must be no child of ours. */
static void forks(void)
{
    frames();
    if (fork() == 0) {
        alarm(1); /* the driver's own exit handlers can hang without its threads */
        exit(0);
    }
    EXPECT(wait(NULL) > 0);
    EXPECT(wait(NULL) < 0 && errno == ECHILD);
    frames();
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(frames),
        SCENARIO(paused),
        SCENARIO(killed),
        SCENARIO(crashes),
        SCENARIO(leaves),
        SCENARIO(execs),
        SCENARIO(exits_without_waiting),
        SCENARIO(forks),
    };
    return main12(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
}
