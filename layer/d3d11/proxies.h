/* Finds occlusion predicates that keep one another false for good: predicate-gates-own-query.
 *
 * A predicate cannot be issued while it is set, so such a loop has two or more that take turns. A
 * result is inherited if every draw of its range was skipped because another result was false.
 * Hierarchical culling inherits too, but each frame starts anew from a result that was measured.
 * In a loop, one query inherits from the same measurement frame after frame, at ever more removes.
 *
 * All of this follows the immediate context, in the order of execution. */
#pragma once

#include "backend/d3d11/player.h"

/* Where a predicate's result came from. */
struct lineage {
    uint64_t measurement; /* its number, from 1 */
    uint64_t removes;     /* 0 if the result is that measurement itself */
    bool reported;
};

/* A query's part. All zeroes is one that was never issued. */
struct proxy_history {
    struct lineage lineage;
    uint64_t skips_at_begin, chances_at_begin;

    /* The first of its results in the latest frame that issued it. */
    struct lineage lap;
    uint32_t lap_frame, laps;
};

/* The immediate context's part. */
struct proxy_watch {
    uint64_t measurements, skips;
    uint64_t chances; /* draws that ran, or that might for all that the last skip's cause says */

    struct skipped_draw {
        struct lineage cause;
        uint32_t predicate, set_site, site;
        enum command command;
        enum api api;
    } last;
};

struct context;

/* These stand in for player_begin, player_end and player_command. */
void proxies_begin(struct context *context, struct query *query);
void proxies_end(struct context *context, struct query *query, uint32_t site);
bool proxies_command(struct context *context, const struct issued_command *command);

/* For draws with no predicate, and for command lists, which may hold some. */
static inline void proxies_note_draws(struct proxy_watch *watch)
{
    watch->chances++;
}
