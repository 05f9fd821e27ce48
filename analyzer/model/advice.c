#include "analyzer/model/advice.h"

#include "analyzer/model/judgement.h"

const char *const advice_names[ADVICE_KINDS] = {
    "inverted", "half-written", "late-hint",        "costs-more",      "never-skips",
    "flickers", "getdata-spin", "abandoned-result", "single-resolves", "redundant-set"};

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

static struct advice *advice_at(struct advice_list *list, struct map *indices,
                                enum advice_kind kind, const struct stack *site, enum source source)
{
    uint64_t key = site_key(site, source << 8 | kind);
    if (!map_get(indices, key)) {
        *ARRAY_ADD(list) = (struct advice){kind, site, source};
        map_put(indices, key, list->count);
    }
    return &list->items[map_get(indices, key) - 1];
}

static bool gather_habits(struct advice_list *list, struct map *indices, struct capture *capture,
                          int api)
{
    static const enum advice_kind kinds[HABIT_COUNT] = {
        [HABIT_REDUNDANT_SET] = ADVICE_REDUNDANT_SET,
        [HABIT_GETDATA_SPIN] = ADVICE_GETDATA_SPIN,
        [HABIT_ABANDONED_RESULT] = ADVICE_ABANDONED_RESULT,
        [HABIT_RESULTS_READ] = ADVICE_ABANDONED_RESULT,
        [HABIT_SINGLE_RESOLVES] = ADVICE_SINGLE_RESOLVES,
    };
    sqlite3_stmt *rows = database_query(
        capture->db, "SELECT site, api, kind, times, calls, cpu_ns FROM habit ORDER BY rowid", "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        int64_t site = sqlite3_column_int64(rows, 0);
        int habit = column_choice(rows, 2, habit_names, HABIT_COUNT);
        if (habit < 0 || !capture_selects_site(capture, site) ||
            (api >= 0 && column_choice(rows, 1, api_names, API_COUNT) != api))
            continue;
        struct advice *advice =
            advice_at(list, indices, kinds[habit], capture_stack(capture, site), SOURCE_UNKNOWN);
        advice->times += habit == HABIT_RESULTS_READ ? 0 : (uint64_t)sqlite3_column_int64(rows, 3);
        advice->calls += (uint64_t)sqlite3_column_int64(rows, 4);
        advice->cpu_ns += (uint64_t)sqlite3_column_int64(rows, 5);
    }
    return capture_end_query(capture, rows, status);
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
            map_put(&list->kinds_by_predicate, (uintptr_t)*predicate,
                    advice_kinds_of(list, *predicate) | 1U << advice->kind);
        list->items[kept++] = *advice;
    }
    list->count = kept;
}

bool advice_gather(struct advice_list *list, const struct profile *profile)
{
    struct map indices = {0};
    bool whole = true;
    *list = (struct advice_list){0};
    for (enum advice_kind kind = 0; kind < ADVICE_KINDS; kind++) {
        ARRAY_EACH(predicate, &profile->tables[BY_PREDICATE]) {
            if (!applies(kind, predicate))
                continue;
            struct advice *advice = advice_at(list, &indices, kind, predicate->sample->set_site,
                                              traits_source(predicate->traits));
            *ARRAY_ADD(&advice->predicates) = predicate;
            tally_add(&advice->tally, &predicate->tally);
            traits_add(&advice->traits, predicate->traits);
        }
    }
    ARRAY_EACH(capture, profile->captures)
        whole = whole && gather_habits(list, &indices, capture, profile->selection.api);
    keep_worthwhile(list);
    map_free(&indices);
    return whole;
}

void advice_free(struct advice_list *list)
{
    ARRAY_EACH(advice, list)
        free(advice->predicates.items);
    map_free(&list->kinds_by_predicate);
    ARRAY_FREE(list);
}
