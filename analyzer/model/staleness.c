#include "analyzer/model/staleness.h"

enum {
    MOST_AGE = 3 /* in frames, of a result that goes through a ring of slots, or through the CPU */
};

struct turn_counter {
    uint64_t frame, turn, uses;
};

static struct turn_counter *count_use(struct staleness *staleness, uint64_t key, uint64_t frame)
{
    if (!map_get(&staleness->counters, key)) {
        ARRAY_ADD(&staleness->counts);
        map_put(&staleness->counters, key, staleness->counts.count);
    }
    struct turn_counter *counter = &staleness->counts.items[map_get(&staleness->counters, key) - 1];
    if (!counter->turn || frame > counter->frame)
        *counter = (struct turn_counter){frame, counter->turn + 1};
    counter->uses++;
    return counter;
}

static struct sequel *followed_at(const struct staleness *staleness, uint64_t key)
{
    uint64_t index = map_get(&staleness->followed, key);
    return index ? &staleness->sequels.items[index - 1] : NULL;
}

static bool awaits_slot(const struct sequel *sequel)
{
    return sequel && !sequel->slot_changed && sequel->slot_uses < sequel->patience;
}

static bool awaits_place(const struct sequel *sequel)
{
    return sequel && !sequel->place_changed && sequel->place_turns < MOST_AGE;
}

struct use_key staleness_note_use(struct staleness *staleness, uint64_t setter,
                                  const struct row *row)
{
    const struct call *call = row->call;
    uint64_t slot = hash_pair(hash_pair(setter, (uint64_t)call->object), call->offset);
    struct turn_counter order = *count_use(staleness, setter, row->frame);
    /* A slot may serve several objects in a frame, each with a query of its own. */
    struct use_key use = {hash_pair(slot, count_use(staleness, slot, row->frame)->uses),
                          hash_pair(hash_u64(setter), order.uses), order.turn};
    enum expected expected = verdict_expected(row->verdict);
    struct sequel *sequel = followed_at(staleness, use.slot);
    if (expected != EXPECTED_UNKNOWN && awaits_slot(sequel)) {
        if (!sequel->slot_uses++)
            sequel->period = (uint8_t)min_u64(use.turn - sequel->turn, UINT8_MAX);
        sequel->slot_changed = expected != sequel->expected;
    }
    sequel = followed_at(staleness, use.place);
    if (expected != EXPECTED_UNKNOWN && awaits_place(sequel)) {
        sequel->place_turns = (uint8_t)min_u64(use.turn - sequel->turn, UINT8_MAX);
        sequel->place_changed = expected != sequel->expected;
    }
    return use;
}

/* One that is still followed stands for those after it, whose pattern stays unknown. */
size_t staleness_follow(struct staleness *staleness, struct use_key use, const struct row *row)
{
    bool takes_slot = !awaits_slot(followed_at(staleness, use.slot)),
         takes_place = !awaits_place(followed_at(staleness, use.place));
    *ARRAY_ADD(&staleness->sequels) =
        (struct sequel){use.turn, verdict_expected(row->verdict),
                        row->call->source == SOURCE_OCCLUSION ? 1 : MOST_AGE};
    if (takes_slot)
        map_put(&staleness->followed, use.slot, staleness->sequels.count);
    if (takes_place)
        map_put(&staleness->followed, use.place, staleness->sequels.count);
    return staleness->sequels.count - 1;
}

enum pattern sequel_pattern(const struct sequel *sequel, const struct traits *traits)
{
    bool place_changed = sequel->place_changed && sequel->place_turns <= MOST_AGE;
    if (traits->is_pooled || traits->frames == 1)
        return place_changed                     ? PATTERN_BRIEF
               : sequel->place_turns == MOST_AGE ? PATTERN_LASTING
                                                 : PATTERN_UNKNOWN;
    /* A slot that comes back after long has had its object out of view. */
    if (!sequel->period || sequel->period > MOST_AGE + 1)
        return PATTERN_UNKNOWN;
    if (sequel->slot_changed || (place_changed && sequel->place_turns < sequel->period))
        return PATTERN_BRIEF;
    return sequel->slot_uses == sequel->patience && (sequel->period == 1 || sequel->place_turns)
               ? PATTERN_LASTING
               : PATTERN_UNKNOWN;
}

void staleness_free(struct staleness *staleness)
{
    map_free(&staleness->counters);
    map_free(&staleness->followed);
    free(staleness->counts.items);
    free(staleness->sequels.items);
}
