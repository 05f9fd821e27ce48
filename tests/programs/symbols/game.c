/* With an argument it says when it has drawn, and stays until its input ends. */
#include <stdio.h>

#include "tests/programs/symbols/pass.h"

int main(int argc, char **argv)
{
    /* the game */
    int status = play(draw_pass);
    if (argc > 1) {
        puts("drawn");
        fflush(stdout);
        getchar();
    }
    return status;
}
