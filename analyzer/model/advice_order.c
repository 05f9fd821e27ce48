/* Which advice comes first. */
#include <math.h>

#include "analyzer/model/advice.h"
#include "analyzer/model/judgement.h"

bool advice_changes_picture(const struct advice *advice)
{
    return advice->kind == ADVICE_INVERTED || advice->kind == ADVICE_HALF_WRITTEN ||
           (advice->kind == ADVICE_CULLED_VISIBLE && advice->pattern == PATTERN_LASTING);
}

/* In the whole run, for the kinds whose tally tells. */
static double time_at_stake(const struct advice *advice)
{
    switch (advice->kind) {
    case ADVICE_LATE_HINT:
        return advice->tally.late_hint_ns;
    case ADVICE_COSTS_MORE:
        return fmax(-judge(&advice->tally).net.mid, 0);
    case ADVICE_NEVER_SKIPS:
        return advice->tally.query_cost.mid;
    default:
        return 0;
    }
}

/* Ties keep the order in which they were found. */
static int compare_advice(const void *left, const void *right)
{
    const struct advice *a = *(const struct advice *const *)left,
                        *b = *(const struct advice *const *)right;
    if (advice_changes_picture(a) != advice_changes_picture(b))
        return advice_changes_picture(a) ? -1 : 1;
    if (a->at_stake_ns != b->at_stake_ns)
        return a->at_stake_ns > b->at_stake_ns ? -1 : 1;
    return (a > b) - (a < b);
}

void advice_rank(struct advice_list *list)
{
    const struct advice **order = mem_zeroed(list->count, sizeof(const struct advice *));
    for (size_t i = 0; i < list->count; i++) {
        struct advice *advice = &list->items[i];
        uint64_t frames =
            advice->predicates.count ? advice->predicates.items[0]->program->timed_frames : 0;
        if (frames)
            advice->at_stake_ns += time_at_stake(advice) / (double)frames;
        order[i] = advice;
    }
    qsort(order, list->count, sizeof(const struct advice *), compare_advice);
    struct advice *ranked = mem_zeroed(list->count, sizeof(*ranked));
    for (size_t i = 0; i < list->count; i++)
        ranked[i] = *order[i];
    free(list->items);
    list->items = ranked;
    list->capacity = list->count;
    free(order);
}
