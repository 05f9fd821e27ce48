/* Whether a list may be cut. This is the one place that decides it, and it is pure. */
#pragma once

#include <stdbool.h>

enum cut_reason {
    CUT_FOR_VALUE,      /* a predicate must be read before the list goes on */
    CUT_FOR_ROUND_TRIP, /* around commands that the runtime does not gate */
    CUT_FOR_RESULT,     /* the runtime would get a query's result wrong */
    CUT_FOR_DRIVER,     /* see queries_need_used_pipeline */
    CUT_FOR_AUDIT,      /* to keep a draw out of the program's queries, or alone in a part of one */

    /* These are in case of what may follow, in this list or another. */
    CUT_IN_CASE_OF_PREDICATE, /* at the edge of a render pass, which may need a value read */
    CUT_IN_CASE_OF_SPLIT,     /* after a resolve of queries from another list, which may be cut */
};

enum pass {
    OUTSIDE_PASS,
    INSIDE_PASS,
    SUSPENDED_PASS
};

struct cut_facts {
    enum pass pass;
    bool has_unknown_query;  /* one is open that we could not begin again */
    bool has_lost_predicate; /* one is set that we could not set again */
    bool in_runtime_bundle;  /* its calls go to the runtime as one */
    bool device_predicates, device_splits_queries;
};

enum cut_verdict {
    CUT_ALLOWED,
    CUT_IMPOSSIBLE,
    CUT_NOT_YET, /* the program has given no cause so far */
};

static inline enum cut_verdict cut_verdict(struct cut_facts facts, enum cut_reason reason)
{
    if (facts.pass != OUTSIDE_PASS || facts.has_unknown_query || facts.has_lost_predicate ||
        facts.in_runtime_bundle)
        return CUT_IMPOSSIBLE;
    if (reason == CUT_IN_CASE_OF_PREDICATE && !facts.device_predicates)
        return CUT_NOT_YET;
    if (reason == CUT_IN_CASE_OF_SPLIT && !facts.device_predicates && !facts.device_splits_queries)
        return CUT_NOT_YET;
    return CUT_ALLOWED;
}
