/* A test program is a table of scenarios, and runs the one that its first argument names. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct scenario {
    const char *name;
    void (*run)(void);
};

#define SCENARIO(function) \
    { \
#function, function \
    }

void scenario_run(const struct scenario *scenarios, size_t count, int argc, char **argv);

/* The arguments after the name. */
const char *scenario_word(int index);
long scenario_number(int index, long otherwise);

/* For the rule scenarios: whether to make the mistake, or its legal near miss. */
bool scenario_is_wrong(void);

/* Ends the program with status 3 if what it read back is not so. */
#define EXPECT(condition) scenario_expect(condition, #condition, __LINE__)
void scenario_expect(bool holds, const char *text, int line);

/* The same numbers on every platform. */
void random_seed(uint64_t seed);
unsigned random_below(unsigned limit);
