/* Legal uses of predication that look wasteful or wrong, each with its evidence. docs/report.md has
 * the thresholds. */
#pragma once

#include "analyzer/model/audit.h"

enum advice_kind {
    ADVICE_INVERTED,
    ADVICE_HALF_WRITTEN,
    ADVICE_LATE_HINT,
    ADVICE_COSTS_MORE,
    ADVICE_NEVER_SKIPS,
    ADVICE_FLICKERS,
    ADVICE_GETDATA_SPIN,
    ADVICE_ABANDONED_RESULT,
    ADVICE_SINGLE_RESOLVES,
    ADVICE_REDUNDANT_SET,
    ADVICE_CULLED_VISIBLE,
    ADVICE_DRAWN_INVISIBLE,
    ADVICE_COULD_PREDICATE,
    ADVICE_KINDS,
};

extern const char *const advice_names[ADVICE_KINDS];

/* The predicates that are set by one caller, have one source and earn the same advice share one of
 * these. */
struct advice {
    enum advice_kind kind;
    const struct stack *site;
    size_t caller_depth;
    enum source source;
    ARRAY(const struct group *) predicates;
    struct tally tally;            /* of those */
    struct traits traits;          /* their counts and distances, added up */
    uint64_t times, calls, cpu_ns; /* of a habit */

    /* From an audit, whose advice is at the caller of the draws. */
    enum pattern pattern;
    ARRAY(const struct misjudged_object *) objects; /* the worst first */
    struct frame_list frames;
    uint64_t samples;
    const struct unpredicated_caller *unpredicated;

    double at_stake_ns; /* for each frame; 0 if that is not known */
};

struct advice_list {
    struct advice *items;
    size_t count, capacity;
    struct map kinds_by_predicate;
};

/* The list is ranked: faults first, and then by the time at stake. Gives false if a capture is
 * damaged. Free it either way. */
bool advice_gather(struct advice_list *list, const struct profile *profile,
                   const struct wrappers *wrappers, const struct audit_results *audit);
void advice_free(struct advice_list *list);

/* A bit for each kind that names this predicate. */
unsigned advice_kinds_of(const struct advice_list *list, const struct group *predicate);

/* Whether it is of a fault that changes what is drawn. */
bool advice_changes_picture(const struct advice *advice);

/* The steps of advice_gather that have files of their own. */
void advice_add_audit(struct advice_list *list, const struct audit_results *audit);
void advice_rank(struct advice_list *list);
