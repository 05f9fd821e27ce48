/* Numbers as people read them. Each result lives until the end of the statement that made it. */
#pragma once

#include <stdint.h>

struct figure {
    char text[64];
};

struct figure figure_count(uint64_t count);                    /* 12,345 */
struct figure figure_plural(uint64_t count, const char *noun); /* 12,345 commands */
struct figure figure_share(uint64_t part, uint64_t whole);     /* 62% */
struct figure figure_time(double ns);                          /* 1.23 ms */

/* An amount of one of tally.h's measures: 1.23M vertices, 4.50 MiB. */
struct figure figure_amount(uint64_t amount, int measure);
const char *figure_measure_noun(int measure);
