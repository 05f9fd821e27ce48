#include "analyzer/model/sorting.h"

#include "analyzer/model/judgement.h"

const char *const sort_names[SORT_KEYS] = {
    "saved", "missed", "needed", "commands", "vertices", "thread_groups", "bytes", "net", "name"};

static double sort_value(const struct tally *tally, enum sort_key key)
{
    if (key <= SORT_NEEDED)
        return (double)tally_commands(tally, (enum fate)key);
    if (key == SORT_COMMANDS)
        return (double)tally_commands(tally, FATE_COUNT);
    if (key == SORT_NET) {
        struct judgement judgement = judge(tally);
        return judgement.has_net ? judgement.net.mid : 0;
    }
    return (double)tally_amounts(tally, EITHER, FATE_SAVED).of[key - SORT_VERTICES];
}

int tallies_compare(const struct tally *a, const struct tally *b, enum sort_key key)
{
    double first = key == SORT_NAME ? 0 : sort_value(a, key),
           second = key == SORT_NAME ? 0 : sort_value(b, key);
    return (first < second) - (first > second);
}

static int compare_groups(const void *left, const void *right, void *key)
{
    const struct group *a = *(const struct group *const *)left,
                       *b = *(const struct group *const *)right;
    int order = tallies_compare(&a->tally, &b->tally, *(enum sort_key *)key);
    order = order ? order : strverscmp(a->label, b->label);
    return order ? order : (a > b) - (a < b);
}

const struct group **groups_sorted(const struct groups *groups, enum sort_key key)
{
    const struct group **sorted = mem_zeroed(groups->count, sizeof(const struct group *));
    for (size_t i = 0; i < groups->count; i++)
        sorted[i] = &groups->items[i];
    qsort_r(sorted, groups->count, sizeof(const struct group *), compare_groups, &key);
    return sorted;
}
