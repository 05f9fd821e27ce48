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

static int compare_groups(const void *left, const void *right, void *key_pointer)
{
    const struct group *a = *(const struct group *const *)left,
                       *b = *(const struct group *const *)right;
    enum sort_key key = *(enum sort_key *)key_pointer;
    double first = key == SORT_NAME ? 0 : sort_value(&a->tally, key),
           second = key == SORT_NAME ? 0 : sort_value(&b->tally, key);
    int order =
        first != second ? (first < second) - (first > second) : strverscmp(a->label, b->label);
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
