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

static bool is_listed(enum command command, enum api api, bool (*has_trial)(enum command command))
{
    return command_table[command].apis >> api & 1 && (!has_trial || has_trial(command));
}

void suite_run(enum api api, bool (*has_trial)(enum command command),
               enum trace (*try_command)(enum command command, int setting),
               const struct suite_case *cases, size_t count)
{
    for (enum command command = 0; command < COMMAND_COUNT; command++)
        if (is_listed(command, api, has_trial))
            print_line("case", command_table[command].name);
    for (size_t i = 0; i < count; i++)
        print_line("case", cases[i].name);

    for (enum command command = 0; command < COMMAND_COUNT; command++)
        if (is_listed(command, api, has_trial))
            print_result(command_table[command].name, grade_command(command, try_command));
    for (size_t i = 0; i < count; i++)
        print_result(cases[i].name, cases[i].run());
}
