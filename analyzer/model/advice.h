/* Legal uses of predication that look wasteful or wrong, each with its evidence. docs/report.md has
 * the thresholds. */
#pragma once

#include "analyzer/model/profile.h"

enum advice_kind {
    ADVICE_INVERTED,
    ADVICE_LATE_HINT,
    ADVICE_COSTS_MORE,
    ADVICE_NEVER_SKIPS,
    ADVICE_FLICKERS,
    ADVICE_GETDATA_SPIN,
    ADVICE_REDUNDANT_SET,
    ADVICE_KINDS,
};

extern const struct advice_text {
    const char *name, *title, *suggestion;
} advice_texts[ADVICE_KINDS];

/* The predicates that are set at one site and earn the same advice share one of these. */
struct advice {
    enum advice_kind kind;
    const struct stack *site;
    char *evidence;
    ARRAY(const struct group *) predicates;
    uint64_t times, calls, cpu_ns; /* of a habit */
};

struct advice_list {
    struct advice *items;
    size_t count, capacity;
};

/* Whether a predicate earns one of the kinds that are about predicates. */
bool advice_applies(enum advice_kind kind, const struct group *predicate);

/* Gives false if a capture is damaged. Free it either way. */
bool advice_gather(struct advice_list *list, const struct profile *profile);
void advice_free(struct advice_list *list);
