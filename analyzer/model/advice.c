#include "analyzer/model/advice.h"

#include "analyzer/model/judgement.h"

const char *const advice_names[ADVICE_KINDS] = {
    "inverted",       "half-written",    "late-hint",        "costs-more",      "never-skips",
    "flickers",       "getdata-spin",    "abandoned-result", "single-resolves", "redundant-set",
    "culled-visible", "drawn-invisible", "could-predicate"};

enum {
    ENOUGH_USES = 8,
    FLICKER_PERCENT = 40,
    ENOUGH_ABANDONED = 4,
    ABANDONED_PERCENT = 25
};

static bool is_half_written(const struct group *predicate)
{
    return predicate->traits->half_written_uses * 2 > predicate->tally.regions ||
           (traits_source(predicate->traits) != SOURCE_OCCLUSION &&
            traits_has_stuck_word(predicate->traits));
}

static bool applies(enum advice_kind kind, const struct group *predicate)
{
    const struct tally *tally = &predicate->tally;
    const struct traits *traits = predicate->traits;
    enum source source = traits_source(traits);
    bool is_typical = tally->regions >= ENOUGH_USES && !traits->is_pooled;
    switch (kind) {
    case ADVICE_INVERTED:
        /* With both senses in use, one is the other's fallback. */
        return source == SOURCE_OCCLUSION && traits->skips_on_nonzero && !traits->skips_on_zero;
    case ADVICE_HALF_WRITTEN:
        return is_half_written(predicate);
    case ADVICE_LATE_HINT:
        return traits->late.commands * 2 > tally_hidden_commands(tally);
    case ADVICE_COSTS_MORE:
        return is_typical && source == SOURCE_OCCLUSION && tally_commands(tally, FATE_SAVED) &&
               !tally_commands(tally, FATE_MISSED) && judge(tally).result == RESULT_LOSES;
    case ADVICE_NEVER_SKIPS:
        /* An overflow predicate is a guard, and is meant never to trip. */
        return is_typical && source != SOURCE_STREAM_OUTPUT && !tally_hidden_commands(tally) &&
               !traits->flips && !tally_commands(tally, FATE_WRONGLY_SKIPPED) &&
               !is_half_written(predicate) &&
               tally_commands(tally, FATE_UNKNOWN) * 2 < tally_commands(tally, FATE_COUNT);
    case ADVICE_FLICKERS:
        return source == SOURCE_OCCLUSION && traits->frame_steps >= ENOUGH_USES &&
               traits->flips * 100 >= traits->frame_steps * FLICKER_PERCENT;
    default:
        return false;
    }
}

/* What can only be told of a whole site. */
static bool is_worth_giving(const struct advice *advice)
{
    switch (advice->kind) {
    case ADVICE_LATE_HINT:
        return advice->tally.regions >= ENOUGH_USES;
    case ADVICE_ABANDONED_RESULT:
        return advice->times >= ENOUGH_ABANDONED &&
               advice->times * 100 >= advice->calls * ABANDONED_PERCENT;
    case ADVICE_SINGLE_RESOLVES:
        return advice->calls >= ENOUGH_USES;
    default:
        return true;
    }
}

struct gatherer {
    struct advice_list *list;
    const struct wrappers *wrappers;
    struct map indices;
};

static struct advice *advice_at(struct gatherer *gatherer, enum advice_kind kind,
                                const struct stack *site, size_t depth, enum source source)
{
    struct advice_list *list = gatherer->list;
    struct stack caller = stack_from(site, depth);
    uint64_t key = site_key(&caller, source << 8 | kind);
    if (!map_get(&gatherer->indices, key)) {
        *ARRAY_ADD(list) = (struct advice){kind, site, depth, source};
        map_put(&gatherer->indices, key, list->count);
    }
    return &list->items[map_get(&gatherer->indices, key) - 1];
}

/* `part` is the predicate, or one caller's share of it. */
static void add_predicate(struct gatherer *gatherer, enum advice_kind kind,
                          const struct group *predicate, const struct group *part)
{
    struct advice *advice =
        advice_at(gatherer, kind, part->sample->set_site, part->sample->set_caller_depth,
                  traits_source(predicate->traits));
    *ARRAY_ADD(&advice->predicates) = predicate;
    tally_add(&advice->tally, &part->tally);
    traits_add(&advice->traits, predicate->traits);
}

static uint64_t caller_key(const struct group *setter)
{
    struct stack caller = call_set_caller(setter->sample);
    return site_key(&caller, 0);
}

/* A predicate may skip for others and never for this caller, as a slot that all passes reuse does.
 * With both senses in use, the caller is another's fallback. */
static bool is_shared_alike(const struct group *setter)
{
    const struct traits *traits = setter->predicate->traits;
    return setter->tally.regions < setter->predicate->tally.regions &&
           traits_source(traits) != SOURCE_STREAM_OUTPUT &&
           !(traits->skips_on_zero && traits->skips_on_nonzero) &&
           !is_half_written(setter->predicate);
}

static void add_never_skipping(struct gatherer *gatherer, const struct groups *setters)
{
    struct map others = {0}; /* callers with any command that was not needed */
    ARRAY_EACH(setter, setters)
        if (tally_commands(&setter->tally, FATE_NEEDED) <
            tally_commands(&setter->tally, FATE_COUNT))
            map_put(&others, caller_key(setter), 1);
    ARRAY_EACH(setter, setters)
        if (applies(ADVICE_NEVER_SKIPS, setter->predicate) ||
            (setter->tally.regions >= ENOUGH_USES && is_shared_alike(setter) &&
             !map_get(&others, caller_key(setter))))
            add_predicate(gatherer, ADVICE_NEVER_SKIPS, setter->predicate, setter);
    map_free(&others);
}

struct habit_row {
    enum habit habit;
    const struct stack *site;
    uint64_t times, calls, cpu_ns;
    const struct process *process; /* or NULL */
};

struct habit_rows {
    struct habit_row *items;
    size_t count, capacity;
};

static bool load_habits(struct habit_rows *habits, const struct capture *capture, int api)
{
    sqlite3_stmt *rows = database_query(
        capture->db, "SELECT site, api, kind, times, calls, cpu_ns FROM habit ORDER BY rowid", "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        int64_t site = sqlite3_column_int64(rows, 0);
        int habit = column_choice(rows, 2, habit_names, HABIT_COUNT);
        if (habit >= 0 && capture_selects_site(capture, site) &&
            (api < 0 || column_choice(rows, 1, api_names, API_COUNT) == api))
            *ARRAY_ADD(habits) = (struct habit_row){(enum habit)habit,
                                                    capture_stack(capture, site),
                                                    (uint64_t)sqlite3_column_int64(rows, 3),
                                                    (uint64_t)sqlite3_column_int64(rows, 4),
                                                    (uint64_t)sqlite3_column_int64(rows, 5),
                                                    capture_process(capture, site >> 32)};
    }
    return capture_end_query(capture, rows, status);
}

static void add_habits(struct gatherer *gatherer, const struct habit_rows *habits)
{
    static const enum advice_kind kinds[HABIT_COUNT] = {
        [HABIT_REDUNDANT_SET] = ADVICE_REDUNDANT_SET,
        [HABIT_GETDATA_SPIN] = ADVICE_GETDATA_SPIN,
        [HABIT_ABANDONED_RESULT] = ADVICE_ABANDONED_RESULT,
        [HABIT_RESULTS_READ] = ADVICE_ABANDONED_RESULT,
        [HABIT_SINGLE_RESOLVES] = ADVICE_SINGLE_RESOLVES,
    };
    struct ascent *ascents = mem_zeroed(habits->count, sizeof(*ascents));
    for (size_t i = 0; i < habits->count; i++)
        ascents[i].stack = habits->items[i].site;
    wrappers_climb(gatherer->wrappers, ascents, habits->count);
    for (size_t i = 0; i < habits->count; i++) {
        const struct habit_row *row = &habits->items[i];
        struct advice *advice =
            advice_at(gatherer, kinds[row->habit], row->site, ascents[i].at, SOURCE_UNKNOWN);
        advice->times += row->habit == HABIT_RESULTS_READ ? 0 : row->times;
        advice->calls += row->calls;
        advice->cpu_ns += row->cpu_ns;
        if (row->habit == HABIT_GETDATA_SPIN && row->process && row->process->frames)
            advice->at_stake_ns += (double)row->cpu_ns / (double)row->process->frames;
    }
    free(ascents);
}

unsigned advice_kinds_of(const struct advice_list *list, const struct group *predicate)
{
    return (unsigned)map_get(&list->kinds_by_predicate, (uintptr_t)predicate);
}

static void keep_worthwhile(struct advice_list *list)
{
    size_t kept = 0;
    ARRAY_EACH(advice, list) {
        if (!is_worth_giving(advice)) {
            free(advice->predicates.items);
            continue;
        }
        ARRAY_EACH(predicate, &advice->predicates)
            if (advice->objects.count ? advice->pattern == PATTERN_LASTING
                                      : applies(advice->kind, *predicate))
                map_put(&list->kinds_by_predicate, (uintptr_t)*predicate,
                        advice_kinds_of(list, *predicate) | 1U << advice->kind);
        list->items[kept++] = *advice;
    }
    list->count = kept;
}

bool advice_gather(struct advice_list *list, const struct profile *profile,
                   const struct wrappers *wrappers, const struct audit_results *audit)
{
    struct gatherer gatherer = {list, wrappers};
    struct habit_rows habits = {0};
    bool whole = true;
    *list = (struct advice_list){0};
    for (enum advice_kind kind = 0; kind < ADVICE_KINDS; kind++) {
        if (kind == ADVICE_NEVER_SKIPS) {
            add_never_skipping(&gatherer, &profile->tables[BY_SETTER]);
            continue;
        }
        ARRAY_EACH(predicate, &profile->tables[BY_PREDICATE])
            if (applies(kind, predicate))
                add_predicate(&gatherer, kind, predicate, predicate);
    }
    ARRAY_EACH(capture, profile->captures)
        whole = whole && load_habits(&habits, capture, profile->selection.api);
    add_habits(&gatherer, &habits);
    free(habits.items);
    advice_add_audit(list, audit);
    keep_worthwhile(list);
    advice_rank(list);
    map_free(&gatherer.indices);
    return whole;
}

void advice_free(struct advice_list *list)
{
    ARRAY_EACH(advice, list) {
        free(advice->predicates.items);
        free(advice->objects.items);
    }
    map_free(&list->kinds_by_predicate);
    ARRAY_FREE(list);
}
