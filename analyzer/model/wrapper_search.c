#include "analyzer/model/wrapper_search.h"

/* A command's stack and its SetPredication's. They meet in the function that is responsible for
 * both: at these depths, or at 0 if no such function is in sight. */
struct use {
    const struct stack *command, *set;
    size_t meet, set_meet;
    ARRAY(uint64_t) predicates;
};

struct uses {
    struct use *items;
    size_t count, capacity;
};

/* For maps that tell whether a key has met one value, or several. */
enum {
    SEVERAL = 1
};

static void note_value(struct map *map, uint64_t key, uint64_t value)
{
    uint64_t known = map_get(map, key);
    value |= 2;
    map_put(map, key, !known || known == value ? value : SEVERAL);
}

static bool has_several(const struct map *map, uint64_t key)
{
    return map_get(map, key) == SEVERAL;
}

/* A stack is cut at its outer end, so only what both have is compared. */
static bool have_same_callers(const struct stack *a, size_t i, const struct stack *b, size_t j)
{
    while (++i < a->count && ++j < b->count)
        if (place_key(&a->items[i]) != place_key(&b->items[j]))
            return false;
    return true;
}

/* With no symbols, two return addresses are in one function if the same call led to both. */
static bool is_same_call(const struct stack *a, size_t i, const struct stack *b, size_t j)
{
    bool may_be = place_is_named(&a->items[i]) || place_is_named(&b->items[j])
                      ? strcmp(a->items[i].function, b->items[j].function) == 0
                      : (i + 1 < a->count) == (j + 1 < b->count);
    return may_be && have_same_callers(a, i, b, j);
}

static void find_meeting(struct use *use)
{
    for (size_t i = 0; i < use->command->count; i++) {
        for (size_t j = 0; j < use->set->count; j++) {
            if (is_same_call(use->command, i, use->set, j)) {
                use->meet = i;
                use->set_meet = j;
                return;
            }
        }
    }
}

static struct uses gather_uses(const struct captures *captures)
{
    struct uses uses = {0};
    struct map indices = {0};
    ARRAY_EACH(capture, captures) {
        ARRAY_EACH(call, &capture->calls) {
            uint64_t key = hash_pair(hash_u64((uintptr_t)call->site), (uintptr_t)call->set_site);
            if (!call->site->count)
                continue;
            if (!map_get(&indices, key)) {
                *ARRAY_ADD(&uses) = (struct use){call->site, call->set_site};
                find_meeting(ARRAY_LAST(&uses));
                map_put(&indices, key, uses.count);
            }
            *ARRAY_ADD(&uses.items[map_get(&indices, key) - 1].predicates) =
                hash_pair(hash_u64((uint64_t)call->object), call->offset);
        }
    }
    map_free(&indices);
    return uses;
}

static void mark(struct map *functions, const struct stack *stack, size_t count)
{
    for (size_t i = 0; i < count && i < stack->count; i++)
        map_put(functions, stack->items[i].function_key, 1);
}

static void mark_shared(struct wrappers *wrappers, const struct stack *stack, size_t count)
{
    mark(&wrappers->all, stack, count);
    mark(&wrappers->shared, stack, count);
}

static void note_callers(struct map *callers, const struct stack *stack, size_t meet)
{
    for (size_t i = 0; i < meet; i++)
        if (stack_next_caller(stack, i) == i + 1)
            note_value(callers, stack->items[i].function_key, place_key(&stack->items[i + 1]));
}

static void mark_up_to_last_shared(struct wrappers *wrappers, const struct map *callers,
                                   const struct stack *stack, size_t meet)
{
    while (meet && !has_several(callers, stack->items[meet - 1].function_key))
        meet--;
    mark_shared(wrappers, stack, meet);
}

/* Below the meeting, a function works under a predicate that it knows nothing of. It is a wrapper
 * if it is called from two places. */
static void find_shared_below_meetings(struct wrappers *wrappers, const struct uses *uses)
{
    struct map callers = {0};
    ARRAY_EACH(use, uses) {
        note_callers(&callers, use->command, use->meet);
        note_callers(&callers, use->set, use->set_meet);
    }
    ARRAY_EACH(use, uses) {
        mark_up_to_last_shared(wrappers, &callers, use->command, use->meet);
        mark_up_to_last_shared(wrappers, &callers, use->set, use->set_meet);
    }
    map_free(&callers);
}

/* Its other callers may all draw with no predicate, and so be out of our sight. So a helper is also
 * passed over if it is all that a function draws with after it has set a predicate. */
static void find_lone_helpers(struct wrappers *wrappers, const struct uses *uses)
{
    struct map helpers = {0};
    ARRAY_EACH(use, uses)
        note_value(&helpers, use->command->items[use->meet].function_key,
                   use->meet ? place_key(use->command->items) : 0);
    ARRAY_EACH(use, uses) {
        const struct place *meeting = &use->command->items[use->meet];
        if (!use->meet || has_several(&helpers, meeting->function_key) ||
            wrappers_shared_depth(wrappers, use->command) ||
            use->set->items[use->set_meet].line > meeting->line)
            continue;
        mark(&wrappers->all, use->command, use->meet);
        mark(&wrappers->all, use->set, use->set_meet);
    }
    map_free(&helpers);
}

/* What lies below each place above the meetings: which command, and which SetPredication. */
static void survey_places(struct wrappers *wrappers, struct map *commands, const struct uses *uses)
{
    struct map sets = {0};
    ARRAY_EACH(use, uses) {
        uint64_t command = 0, set = 0;
        for (size_t i = 0; i <= use->set_meet && i < use->set->count; i++)
            set = hash_pair(set, place_key(&use->set->items[i]));
        for (size_t i = 0; i < use->command->count; i = stack_next_caller(use->command, i)) {
            uint64_t place = place_key(&use->command->items[i]);
            if (i > use->meet) {
                note_value(commands, place, command);
                note_value(&sets, place, set);
                if (has_several(&sets, place))
                    map_put(&wrappers->crowded, place, 1);
                set = hash_pair(set, place);
            }
            command = hash_pair(command, place);
        }
    }
    map_free(&sets);
}

/* How many of the callers use a predicate that no other does. */
static size_t count_owners(struct ascent *const *ascents, size_t count)
{
    struct map users = {0}, owners = {0};
    for (size_t i = 0; i < count; i++) {
        const struct use *use = ascents[i]->owner;
        const struct place *caller = ascent_place(ascents[i]);
        ARRAY_EACH(predicate, &use->predicates)
            if (caller)
                note_value(&users, *predicate, place_key(caller));
    }
    for (size_t i = 0; i < users.capacity; i++)
        if (users.entries[i].value > SEVERAL)
            map_put(&owners, users.entries[i].value, 1);
    size_t owner_count = owners.count;
    map_free(&users);
    map_free(&owners);
    return owner_count;
}

/* A function that sets the predicate and draws may be a wrapper, or a pass that runs twice.
 * `is_all` if every command goes through it. */
static bool is_convincing(const struct wrappers *wrappers, const struct map *commands,
                          struct ascent *const *ascents, size_t count, bool is_all)
{
    struct parting parting = wrappers_describe_parting(wrappers, ascents, count);
    bool has_passed_wrapper = false, merges_commands = false;
    for (size_t i = 0; i < count; i++) {
        const struct place *caller = ascent_place(ascents[i]);
        has_passed_wrapper |= wrappers_shared_depth(wrappers, ascents[i]->stack) > 0;
        merges_commands |= caller && has_several(commands, place_key(caller));
    }
    if (parting.is_foreign || (parting.is_crowded && !(parting.is_direct && parting.has_functions)))
        return false;
    if (has_passed_wrapper && !(is_all && parting.has_functions))
        return parting.has_functions && count_owners(ascents, count) > 0;
    return count_owners(ascents, count) > 1 ||
           (parting.is_direct ? parting.has_functions || !merges_commands
                              : parting.has_functions && parting.has_one_root && !merges_commands);
}

struct climb {
    struct wrappers *wrappers;
    const struct map *commands;
    size_t uses;
};

static void climb_group(void *context, struct ascent **ascents, size_t count)
{
    struct climb *climb = context;
    if (!ascents_part(ascents, count) ||
        !is_convincing(climb->wrappers, climb->commands, ascents, count, count == climb->uses))
        return;
    for (size_t i = 0; i < count; i++) {
        const struct use *use = ascents[i]->owner;
        if (ascents[i]->at >= use->command->count)
            continue;
        mark_shared(climb->wrappers, use->command, ascents[i]->at);
        mark_shared(climb->wrappers, use->set, use->set_meet);
    }
}

static void find_shared_above_meetings(struct wrappers *wrappers, const struct uses *uses)
{
    struct map commands = {0};
    struct ascent *ascents = mem_zeroed(uses->count, sizeof(*ascents));
    survey_places(wrappers, &commands, uses);
    for (size_t known = SIZE_MAX; known != wrappers->shared.count;) {
        known = wrappers->shared.count;
        for (size_t i = 0; i < uses->count; i++) {
            const struct use *use = &uses->items[i];
            size_t start = max_u64(use->meet, wrappers_shared_depth(wrappers, use->command));
            ascents[i] = (struct ascent){use->command, start, start,
                                         use->command->items[start].function_key, use};
        }
        ascents_each_group(ascents, uses->count, climb_group,
                           &(struct climb){wrappers, &commands, uses->count});
    }
    free(ascents);
    map_free(&commands);
}

void wrappers_find(struct wrappers *wrappers, const struct captures *captures, const char *globs)
{
    *wrappers = (struct wrappers){globs};
    if (globs)
        return;
    struct uses uses = gather_uses(captures);
    find_shared_below_meetings(wrappers, &uses);
    find_lone_helpers(wrappers, &uses);
    find_shared_above_meetings(wrappers, &uses);
    ARRAY_EACH(use, &uses)
        free(use->predicates.items);
    free(uses.items);
}
