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
struct figure figure_ms(double ns);                            /* 0.0123 ms */
struct figure figure_ms_range(double low_ns, double high_ns);  /* 1.20 to 3.40 ms */
struct figure figure_ratio(double part, double whole);         /* 62%, 1,250% */
struct figure figure_average(double count);                    /* 12,345.5 */

/* An amount of one of tally.h's measures: 1.23M vertices, 4.50 MiB. */
struct figure figure_amount(uint64_t amount, int measure);
const char *figure_measure_noun(int measure);

/* For a cell, which has room for one unit: the first that there is any of. */
struct amounts;
struct figure figure_work(const struct amounts *work);
