#include "analyzer/model/staleness.h"

enum {
    CPU_AGE = 3,    /* in turns, that is allowed to a value which no query is known to feed */
    LONGEST_GAP = 4 /* a slot that is idle for more turns has had its object out of view */
};

struct place_use {
    enum expected expected;
    uint64_t work;
};

/* The uses of one SetPredication. */
struct setter_order {
    uint64_t frame, turn;
    ARRAY(struct place_use) uses[2]; /* of this turn and the last, by the turn's parity */
    ARRAY(size_t) followed;
};

/* Whether each place may be taken to hold the same object as in the turn before. */
static bool is_steady(const struct setter_order *order)
{
    size_t count = order->uses[0].count, changed = 0;
    if (count != order->uses[1].count)
        return false;
    for (size_t i = 0; i < count; i++)
        changed += order->uses[0].items[i].expected != order->uses[1].items[i].expected;
    return changed <= max_u64(count / 4, 1);
}

static enum pattern pattern_after(const struct sequel *sequel, const struct setter_order *order,
                                  enum expected expected)
{
    bool is_due = sequel->age < 0 ? order->turn - sequel->use.turn >= sequel->turns
                                  : order->frame - sequel->frame >= (uint64_t)sequel->age;
    return expected == EXPECTED_UNKNOWN   ? PATTERN_UNKNOWN
           : expected != sequel->expected ? PATTERN_BRIEF
           : is_due                       ? PATTERN_LASTING
                                          : PATTERN_UNKNOWN;
}

/* Gives whether there is more to learn. */
static bool follow(const struct staleness *staleness, const struct setter_order *order, bool steady,
                   struct sequel *sequel)
{
    uint64_t latest = map_get(&staleness->slot_values, sequel->use.slot);
    if (!sequel->by_slot && latest >> 2 == order->turn)
        sequel->by_slot = pattern_after(sequel, order, latest & 3);
    if (!sequel->by_place && !sequel->has_lost_place) {
        const struct place_use *use =
            steady ? &order->uses[order->turn % 2].items[sequel->use.place] : NULL;
        sequel->has_lost_place = !use || use->work != sequel->work;
        if (!sequel->has_lost_place)
            sequel->by_place = pattern_after(sequel, order, use->expected);
    }
    return (!sequel->by_slot || (!sequel->by_place && !sequel->has_lost_place)) &&
           order->turn - sequel->use.turn <
               (uint64_t)(sequel->age < 0 ? sequel->turns : sequel->age) + LONGEST_GAP;
}

static void end_turn(struct staleness *staleness, struct setter_order *order)
{
    bool steady = order->followed.count && is_steady(order);
    size_t kept = 0;
    ARRAY_EACH(index, &order->followed) {
        struct sequel *sequel = &staleness->sequels.items[*index];
        if (sequel->use.turn == order->turn || follow(staleness, order, steady, sequel))
            order->followed.items[kept++] = *index;
    }
    order->followed.count = kept;
}

struct use_key staleness_note_use(struct staleness *staleness, uint64_t setter,
                                  const struct row *row)
{
    if (!map_get(&staleness->order_indices, setter)) {
        ARRAY_ADD(&staleness->orders);
        map_put(&staleness->order_indices, setter, staleness->orders.count);
    }
    size_t index = map_get(&staleness->order_indices, setter) - 1;
    struct setter_order *order = &staleness->orders.items[index];
    if (!order->turn || row->frame > order->frame) {
        end_turn(staleness, order);
        order->frame = row->frame;
        order->uses[++order->turn % 2].count = 0;
    }
    /* A slot may serve several objects in a turn, each with a query of its own. */
    uint64_t slot = hash_pair(hash_pair(setter, (uint64_t)row->call->object), row->call->offset);
    uint64_t uses = map_get(&staleness->slot_uses, slot);
    uses = (uses >> 32 == order->turn ? uses : order->turn << 32) + 1;
    map_put(&staleness->slot_uses, slot, uses);

    struct use_key use = {index, order->uses[order->turn % 2].count,
                          hash_pair(slot, (uint32_t)uses), order->turn};
    enum expected expected = verdict_expected(row->verdict);
    *ARRAY_ADD(&order->uses[order->turn % 2]) = (struct place_use){expected, row->amount};
    map_put(&staleness->slot_values, use.slot, order->turn << 2 | expected);
    return use;
}

size_t staleness_follow(struct staleness *staleness, struct use_key use, const struct row *row)
{
    struct setter_order *order = &staleness->orders.items[use.order];
    *ARRAY_ADD(&order->followed) = staleness->sequels.count;
    *ARRAY_ADD(&staleness->sequels) = (struct sequel){
        .use = use,
        .frame = order->frame,
        .work = order->uses[use.turn % 2].items[use.place].work,
        .expected = verdict_expected(row->verdict),
        .age = (row->audit.flags >> AUDIT_AGE_SHIFT) - 1,
        .turns = row->call->source == SOURCE_OCCLUSION ? 1 : CPU_AGE,
    };
    return staleness->sequels.count - 1;
}

void staleness_close(struct staleness *staleness)
{
    ARRAY_EACH(order, &staleness->orders)
        end_turn(staleness, order);
}

enum pattern sequel_pattern(const struct sequel *sequel, const struct group *predicate)
{
    const struct tally *tally = &predicate->tally;
    /* In a program that never ends a frame, a result that is used again may be of any age. */
    if (sequel->age == 0)
        return predicate->sample->process->last_frame || tally->regions == 1 ? PATTERN_LASTING
                                                                             : PATTERN_UNKNOWN;
    if (predicate->traits->is_pooled || predicate->traits->frames == 1)
        return sequel->by_place;
    if (sequel->by_slot == PATTERN_BRIEF || sequel->by_place != PATTERN_BRIEF)
        return sequel->by_slot;
    /* The place has changed, and the slot has not: slots take turns. But the next submission may as
     * well be for other objects of the same picture. */
    if (!predicate->program->counts_submissions)
        return PATTERN_BRIEF;
    uint64_t hidden = tally_hidden_commands(tally);
    return !hidden || hidden == tally_commands(tally, FATE_COUNT) ? sequel->by_slot
                                                                  : PATTERN_UNKNOWN;
}

void staleness_free(struct staleness *staleness)
{
    ARRAY_EACH(order, &staleness->orders) {
        free(order->uses[0].items);
        free(order->uses[1].items);
        free(order->followed.items);
    }
    map_free(&staleness->order_indices);
    map_free(&staleness->slot_uses);
    map_free(&staleness->slot_values);
    free(staleness->orders.items);
    free(staleness->sequels.items);
}
