#include "analyzer/model/wrappers.h"

static void add_keys(struct map *map, const struct map *other)
{
    for (size_t i = 0; i < other->capacity; i++)
        if (other->entries[i].value)
            map_put(map, other->entries[i].key, 1);
}

void wrappers_adopt(struct wrappers *wrappers, const struct wrappers *other)
{
    add_keys(&wrappers->all, &other->all);
    add_keys(&wrappers->shared, &other->shared);
}

void wrappers_free(struct wrappers *wrappers)
{
    map_free(&wrappers->all);
    map_free(&wrappers->shared);
    map_free(&wrappers->crowded);
}

/* To skip an outer wrapper is to skip those that it calls. */
static size_t depth_by_globs(const char *globs, const struct stack *stack)
{
    size_t depth = 0;
    while (depth < stack->count && !place_matches_any(globs, &stack->items[depth]))
        depth++;
    if (depth == stack->count)
        return 0;
    while (depth + 1 < stack->count && place_matches_any(globs, &stack->items[depth]))
        depth++;
    return depth;
}

static size_t depth_past(const struct wrappers *wrappers, const struct map *functions,
                         const struct stack *stack)
{
    if (wrappers->globs || !stack->count)
        return stack->count ? depth_by_globs(wrappers->globs, stack) : 0;
    size_t depth = 0;
    while (depth + 1 < stack->count && map_get(functions, stack->items[depth].function_key))
        depth++;
    size_t own = depth;
    while (depth && own < stack->count && place_is_library_header(&stack->items[own]))
        own++;
    return own < stack->count ? own : depth - 1;
}

size_t wrappers_depth(const struct wrappers *wrappers, const struct stack *stack)
{
    return depth_past(wrappers, &wrappers->all, stack);
}

size_t wrappers_shared_depth(const struct wrappers *wrappers, const struct stack *stack)
{
    return depth_past(wrappers, &wrappers->shared, stack);
}

/* A callback is called from several places in a library, and is no wrapper for that. */
static bool leaves_own_code(const struct ascent *ascent)
{
    const struct place *frames = ascent->stack->items, *start = &frames[ascent->start];
    for (size_t i = ascent->start + 1; i <= ascent->at; i++)
        if (place_is_library_header(&frames[i]) ||
            (start->file ? !frames[i].file
                         : i > ascent->start + 1 && !place_is_in_same_module(start, &frames[i])))
            return true;
    return false;
}

struct parting wrappers_describe_parting(const struct wrappers *wrappers,
                                         struct ascent *const *ascents, size_t count)
{
    struct parting parting = {.is_direct = true, .has_one_root = true};
    const struct ascent *first = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct ascent *ascent = ascents[i];
        const struct place *caller = ascent_place(ascent);
        if (!caller)
            continue;
        first = first ? first : ascent;
        parting.is_direct &= ascent->at == stack_next_caller(ascent->stack, ascent->start);
        parting.has_functions |= caller->function_key != ascent_place(first)->function_key;
        parting.has_one_root &=
            ARRAY_LAST(ascent->stack)->function_key == ARRAY_LAST(first->stack)->function_key;
        parting.is_crowded |= map_get(&wrappers->crowded, place_key(caller)) != 0;
        parting.is_foreign |= leaves_own_code(ascent);
    }
    return parting;
}

bool parting_shows_callers(struct parting parting, bool is_first)
{
    if (parting.is_direct)
        return !parting.is_foreign && (is_first || !parting.is_crowded);
    return parting.has_functions && parting.has_one_root && !parting.is_crowded &&
           !parting.is_foreign;
}

struct climb {
    const struct wrappers *wrappers;
    bool needs_functions;
};

static void part_callers(void *context, struct ascent **group, size_t count)
{
    const struct climb *climb = context;
    bool have_parted = ascents_part(group, count);
    if (have_parted) {
        struct parting parting = wrappers_describe_parting(climb->wrappers, group, count);
        have_parted = parting_shows_callers(parting, true) &&
                      (parting.has_functions || !climb->needs_functions);
    }
    for (size_t i = 0; i < count; i++)
        if (!have_parted || !ascent_place(group[i]))
            group[i]->at = group[i]->start;
}

/* A group of its own keeps an ascent where it is. */
void wrappers_climb(const struct wrappers *wrappers, struct ascent *ascents, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct stack *stack = ascents[i].stack;
        size_t depth = wrappers_depth(wrappers, stack);
        ascents[i] =
            (struct ascent){stack, depth, depth, depth || wrappers->globs ? i : site_key(stack, 0)};
    }
    ascents_each_group(ascents, count, part_callers, &(struct climb){wrappers});
}

void wrappers_climb_further(const struct wrappers *wrappers, struct ascent *ascents, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct ascent *ascent = &ascents[i];
        struct stack caller = stack_from(ascent->stack, ascent->at);
        ascent->start = ascent->at;
        ascent->group = ascent->at && !wrappers->globs ? site_key(&caller, 0) : i;
    }
    ascents_each_group(ascents, count, part_callers, &(struct climb){wrappers, true});
}

static uint32_t remembered_depth(const struct wrappers *wrappers, struct map *depths,
                                 const struct stack *stack)
{
    if (!map_get(depths, (uintptr_t)stack))
        map_put(depths, (uintptr_t)stack, wrappers_depth(wrappers, stack) + 1);
    return (uint32_t)map_get(depths, (uintptr_t)stack) - 1;
}

void wrappers_mark_calls(const struct wrappers *wrappers, struct captures *captures)
{
    struct map depths = {0};
    ARRAY_EACH(capture, captures) {
        ARRAY_EACH(call, &capture->calls) {
            call->caller_depth = remembered_depth(wrappers, &depths, call->site);
            call->set_caller_depth = remembered_depth(wrappers, &depths, call->set_site);
        }
    }
    map_free(&depths);
}
