#include "tests/programs/scenario.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int word_count;
static char **words;
static uint64_t random_state;

void scenario_run(const struct scenario *scenarios, size_t count, int argc, char **argv)
{
    word_count = argc - 2;
    words = argv + 2;
    for (size_t i = 0; i < count && argc > 1; i++) {
        if (strcmp(argv[1], scenarios[i].name) == 0) {
            scenarios[i].run();
            return;
        }
    }
    fputs("no such scenario\n", stderr);
    exit(4);
}

const char *scenario_word(int index)
{
    return index < word_count ? words[index] : "";
}

long scenario_number(int index, long otherwise)
{
    return index < word_count ? strtol(words[index], NULL, 10) : otherwise;
}

bool scenario_is_wrong(void)
{
    return strcmp(scenario_word(0), "wrong") == 0;
}

void scenario_expect(bool holds, const char *text, int line)
{
    if (!holds) {
        fprintf(stderr, "line %d: not so: %s\n", line, text);
        exit(3);
    }
}

void random_seed(uint64_t seed)
{
    random_state = seed * 0x9e3779b97f4a7c15U + 1;
}

unsigned random_below(unsigned limit)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(random_state >> 33) % limit;
}
