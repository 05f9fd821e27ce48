#include "analyzer/model/ascents.h"

#include "analyzer/model/places.h"

static int compare_ascents(const void *left, const void *right)
{
    const struct ascent *a = *(struct ascent *const *)left, *b = *(struct ascent *const *)right;
    return a->group != b->group ? (a->group > b->group) - (a->group < b->group) : (a > b) - (a < b);
}

void ascents_each_group(struct ascent *ascents, size_t count,
                        void (*visit)(void *context, struct ascent **group, size_t count),
                        void *context)
{
    struct ascent **sorted = mem_zeroed(count, sizeof(struct ascent *));
    for (size_t i = 0; i < count; i++)
        sorted[i] = &ascents[i];
    qsort(sorted, count, sizeof(struct ascent *), compare_ascents);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && sorted[end]->group == sorted[first]->group)
            end++;
        visit(context, sorted + first, end - first);
    }
    free(sorted);
}

bool ascents_part(struct ascent **ascents, size_t count)
{
    for (;;) {
        const struct place *first = NULL;
        bool have_parted = false;
        for (size_t i = 0; i < count; i++) {
            struct ascent *ascent = ascents[i];
            ascent->at = stack_next_caller(ascent->stack, ascent->at);
            const struct place *place = ascent_place(ascent);
            if (!place)
                continue;
            first = first ? first : place;
            have_parted |= place_key(place) != place_key(first);
        }
        if (have_parted || !first)
            return have_parted;
    }
}
