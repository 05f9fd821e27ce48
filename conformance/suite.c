#include "conformance/suite.h"

#include <stdio.h>
#include <string.h>

static void print_line(const char *key, const char *value)
{
    printf("%s\t%s\n", key, value);
    fflush(stdout);
}

static void print_result(const char *name, enum result result)
{
    print_line(result == RIGHT ? "right" : result == WRONG ? "wrong" : "lacking", name);
}

void suite_print_driver(const char *name, bool is_software)
{
    print_line(is_software || strstr(name, "llvmpipe") || strstr(name, "softpipe") ? "software"
                                                                                   : "gpu",
               name);
}

static enum result grade_command(enum command command,
                                 enum trace (*try_command)(enum command command, int setting))
{
    if (try_command(command, -1) != TRACE_PRESENT)
        return LACKING;
    bool right = true;
    for (int setting = 0; setting < 4; setting++)
        right &= try_command(command, setting) ==
                 (setting == 0 || setting == 3 ? TRACE_ABSENT : TRACE_PRESENT);
    return right_if(right);
}

void suite_run(enum api api, enum trace (*try_command)(enum command command, int setting),
               const struct suite_case *cases, size_t count)
{
    for (enum command command = 0; command < COMMAND_COUNT; command++)
        if (command_table[command].apis >> api & 1)
            print_line("case", command_table[command].name);
    for (size_t i = 0; i < count; i++)
        print_line("case", cases[i].name);

    for (enum command command = 0; command < COMMAND_COUNT; command++)
        if (command_table[command].apis >> api & 1)
            print_result(command_table[command].name, grade_command(command, try_command));
    for (size_t i = 0; i < count; i++)
        print_result(cases[i].name, cases[i].run());
}
