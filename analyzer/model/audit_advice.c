/* The advice that an audit gives. */
#include "analyzer/model/advice.h"

enum {
    HIDDEN_PERCENT = 25
};

static int compare_objects(const void *left, const void *right)
{
    const struct misjudged_object *a = *(const struct misjudged_object *const *)left,
                                  *b = *(const struct misjudged_object *const *)right;
    if (a->samples != b->samples)
        return a->samples > b->samples ? -1 : 1;
    if (a->lost_ns != b->lost_ns)
        return a->lost_ns > b->lost_ns ? -1 : 1;
    return (a > b) - (a < b);
}

static void add_object(struct advice_list *list, struct map *indices,
                       const struct misjudged_object *object)
{
    const struct call *call = object->call;
    struct stack caller = call_caller(call);
    enum advice_kind kind = object->was_skipped ? ADVICE_CULLED_VISIBLE : ADVICE_DRAWN_INVISIBLE;
    enum source source = traits_source(object->predicate->traits);
    uint64_t key = site_key(&caller, (uint64_t)source << 12 | object->pattern << 8 | kind);
    if (!map_get(indices, key)) {
        *ARRAY_ADD(list) = (struct advice){kind, call->site, call->caller_depth, source,
                                           .pattern = object->pattern};
        map_put(indices, key, list->count);
    }
    struct advice *advice = &list->items[map_get(indices, key) - 1];
    *ARRAY_ADD(&advice->objects) = object;
    *ARRAY_ADD(&advice->predicates) = object->predicate;
    advice->samples = max_u64(advice->samples, object->samples);
    advice->at_stake_ns += object->lost_ns;
    advice->frames.has_more |= object->frames.has_more;
    for (uint32_t i = 0; i < object->frames.count; i++)
        frame_list_add(&advice->frames, object->frames.items[i]);
}

/* With no later frame to go by, a draw in vain may be the one that an old result costs. */
static bool is_finding(const struct misjudged_object *object)
{
    return object->was_skipped || object->pattern == PATTERN_LASTING;
}

/* A caller that is hidden in one frame alone may be a first frame's, which has no result yet. Times
 * are noisy, so they decide only for a caller with few hidden draws. */
static bool is_worth_a_look(const struct unpredicated_caller *caller)
{
    return caller->frames_with_hidden >= min_u64(max_u64(caller->frames, 1), 2) &&
           (caller->hidden_draws * 100 >= caller->draws * HIDDEN_PERCENT ||
            unpredicated_gain(caller) > caller->query_cost_ns);
}

void advice_add_audit(struct advice_list *list, const struct audit_results *audit)
{
    size_t count = audit->objects.count;
    const struct misjudged_object **sorted =
        mem_zeroed(count, sizeof(const struct misjudged_object *));
    struct map indices = {0};
    for (size_t i = 0; i < count; i++)
        sorted[i] = &audit->objects.items[i];
    qsort(sorted, count, sizeof(const struct misjudged_object *), compare_objects);
    for (size_t i = 0; i < count; i++)
        if (is_finding(sorted[i]))
            add_object(list, &indices, sorted[i]);
    map_free(&indices);
    free(sorted);

    ARRAY_EACH(caller, &audit->unpredicated)
        if (is_worth_a_look(caller))
            *ARRAY_ADD(list) =
                (struct advice){ADVICE_COULD_PREDICATE, caller->site, caller->depth,
                                .unpredicated = caller, .at_stake_ns = caller->hidden_ns};
}
