#include "analyzer/model/advice.h"

#include "analyzer/formats/figures.h"

const struct advice_text advice_texts[ADVICE_KINDS] = {
    {"inverted", "likely inverted",
     "To skip what is hidden, pass FALSE in Direct3D 10 and 11, and "
     "D3D12_PREDICATION_OP_EQUAL_ZERO in Direct3D 12."},
    {"late-hint", "hint is usually late",
     "Issue its query earlier in the frame, or predicate on last frame's."},
    {"costs-more", "costs more than it saves",
     "Draw it without a query, use a simpler proxy, or let one query cover more objects."},
    {"never-skips", "never skips", "If this run is typical, drop the query and draw without it."},
    {"flickers", "result flickers",
     "Enlarge the proxy, or keep an object visible for a few frames after it was last seen."},
    {"getdata-spin", "CPU spins on GetData",
     "Make the query a predicate and call SetPredication, so that the GPU decides and the CPU goes "
     "on."},
    {"redundant-set", "redundant SetPredication",
     "Set the predicate once for all the commands that it gates."},
};

enum {
    ENOUGH_USES = 8,
    FLICKER_PERCENT = 40,
    NAMES_LISTED = 3
};

static uint64_t expected_skips(const struct tally *tally)
{
    return tally_commands(tally, FATE_SAVED) + tally_commands(tally, FATE_MISSED);
}

static uint64_t late_commands(const struct tally *tally)
{
    return tally->missed[REASON_HINT_NOT_READY].of[MEASURE_COMMANDS];
}

bool advice_applies(enum advice_kind kind, const struct group *predicate)
{
    const struct tally *tally = &predicate->tally;
    switch (kind) {
    case ADVICE_INVERTED:
        /* With both senses in use, one is the other's fallback. */
        return predicate->source == SOURCE_OCCLUSION && predicate->skips_on_nonzero &&
               !predicate->skips_on_zero;
    case ADVICE_LATE_HINT:
        return tally->regions >= ENOUGH_USES && late_commands(tally) * 2 > expected_skips(tally);
    case ADVICE_COSTS_MORE:
        return tally->regions >= ENOUGH_USES && tally->query_ns && tally->estimated_commands &&
               tally->estimated_commands == expected_skips(tally) && tally_net_ns(tally) < 0;
    case ADVICE_NEVER_SKIPS:
        return tally->regions >= ENOUGH_USES && !expected_skips(tally) &&
               tally_commands(tally, FATE_UNKNOWN) * 2 < tally_commands(tally, FATE_COUNT);
    case ADVICE_FLICKERS:
        return predicate->frame_steps >= ENOUGH_USES &&
               predicate->flips * 100 >= predicate->frame_steps * FLICKER_PERCENT;
    default:
        return false;
    }
}

static struct advice *advice_at(struct advice_list *list, struct map *indices,
                                enum advice_kind kind, const struct stack *site)
{
    const struct place *place = site_place(site);
    uint64_t key =
        hash_string(hash_string((uint64_t)place->line << 8 | kind, place->function), place->file);
    if (!map_get(indices, key)) {
        *ARRAY_ADD(list) = (struct advice){kind, site};
        map_put(indices, key, list->count);
    }
    return &list->items[map_get(indices, key) - 1];
}

static bool gather_habits(struct advice_list *list, struct map *indices, struct capture *capture,
                          int api)
{
    sqlite3_stmt *rows = database_query(
        capture->db, "SELECT site, api, kind, times, calls, cpu_ns FROM habit ORDER BY rowid", "");
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        int habit = column_choice(rows, 2, habit_names, HABIT_COUNT);
        if (habit < 0 || (api >= 0 && column_choice(rows, 1, api_names, API_COUNT) != api))
            continue;
        struct advice *advice = advice_at(
            list, indices, habit == HABIT_GETDATA_SPIN ? ADVICE_GETDATA_SPIN : ADVICE_REDUNDANT_SET,
            capture_stack(capture, sqlite3_column_int64(rows, 0)));
        advice->times += (uint64_t)sqlite3_column_int64(rows, 3);
        advice->calls += (uint64_t)sqlite3_column_int64(rows, 4);
        advice->cpu_ns += (uint64_t)sqlite3_column_int64(rows, 5);
    }
    return capture_end_query(capture, rows, status);
}

static void add_names(struct text *text, const struct advice *advice)
{
    size_t count = advice->predicates.count, listed = min_u64(count, NAMES_LISTED);
    for (size_t i = 0; i < listed; i++)
        text_add_format(text, "%s%s",
                        i == 0          ? ""
                        : i + 1 < count ? ", "
                                        : " and ",
                        advice->predicates.items[i]->label);
    if (count > listed)
        text_add_format(text, " and %s more", figure_count(count - listed).text);
}

static char *evidence_of(const struct advice *advice)
{
    struct text text = {0};
    struct tally sum = {0};
    uint64_t flips = 0, steps = 0;
    ARRAY_EACH(predicate, &advice->predicates) {
        tally_add(&sum, &(*predicate)->tally);
        flips += (*predicate)->flips;
        steps += (*predicate)->frame_steps;
    }
    add_names(&text, advice);
    switch (advice->kind) {
    case ADVICE_INVERTED:
        text_add_format(&text,
                        ": set to skip when the occlusion query saw samples, and to run when it "
                        "saw none (%s and %s commands).",
                        figure_count(expected_skips(&sum)).text,
                        figure_count(tally_commands(&sum, FATE_NEEDED)).text);
        break;
    case ADVICE_LATE_HINT:
        text_add_format(
            &text, ": not ready for %s of the %s commands that could have been skipped.",
            figure_count(late_commands(&sum)).text, figure_count(expected_skips(&sum)).text);
        break;
    case ADVICE_COSTS_MORE:
        text_add_format(&text, ": queries took %s, and skipping saved an estimated %s.",
                        figure_time((double)sum.query_ns).text,
                        figure_time(tally_saved_ns(&sum)).text);
        break;
    case ADVICE_NEVER_SKIPS:
        text_add_format(&text, ": set %s times, and never with a value that skips",
                        figure_count(sum.regions).text);
        text_add_format(&text, sum.query_ns ? "; queries took %s." : ".",
                        figure_time((double)sum.query_ns).text);
        break;
    case ADVICE_FLICKERS:
        text_add_format(&text, ": the value changed in %s of %s steps from frame to frame.",
                        figure_count(flips).text, figure_count(steps).text);
        break;
    case ADVICE_GETDATA_SPIN:
        text_add_format(&text, "The CPU polled an occlusion query %s times in %s, for %s in all.",
                        figure_count(advice->calls).text, figure_plural(advice->times, "wait").text,
                        figure_time((double)advice->cpu_ns).text);
        break;
    default:
        text_add_format(&text, "%s set the predicate that was already set.",
                        figure_plural(advice->times, "call").text);
    }
    return text_finish(&text);
}

bool advice_gather(struct advice_list *list, const struct profile *profile)
{
    struct map indices = {0};
    bool whole = true;
    *list = (struct advice_list){0};
    for (enum advice_kind kind = 0; kind < ADVICE_KINDS; kind++) {
        ARRAY_EACH(predicate, &profile->tables[BY_PREDICATE]) {
            if (!advice_applies(kind, predicate))
                continue;
            struct advice *advice = advice_at(list, &indices, kind, predicate->sample->set_site);
            *ARRAY_ADD(&advice->predicates) = predicate;
        }
    }
    ARRAY_EACH(capture, profile->captures)
        whole = whole && gather_habits(list, &indices, capture, profile->selection.api);
    ARRAY_EACH(advice, list)
        advice->evidence = evidence_of(advice);
    map_free(&indices);
    return whole;
}

void advice_free(struct advice_list *list)
{
    ARRAY_EACH(advice, list) {
        free(advice->evidence);
        free(advice->predicates.items);
    }
    ARRAY_FREE(list);
}
