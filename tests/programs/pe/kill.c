#include <windows.h>

#include "tests/programs/kill.h"

void kill_self(void)
{
    TerminateProcess(GetCurrentProcess(), 128 + 9);
}
