#include <signal.h>

#include "tests/programs/kill.h"

void kill_self(void)
{
    raise(SIGKILL);
}
