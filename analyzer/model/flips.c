#include "analyzer/model/flips.h"

enum {
    ENOUGH_HANDOVERS = 4
};

/* Gives whether the value differs from the one at this place in the turn before. */
static bool take_place(struct use_order *order, const struct row *row)
{
    if (!order->turn || order->frame != row->frame) {
        order->frame = row->frame;
        order->values[++order->turn % 2].count = 0;
    }
    __typeof__(&order->values[0]) now = &order->values[order->turn % 2],
                                  before = &order->values[(order->turn + 1) % 2];
    size_t place = now->count;
    *ARRAY_ADD(now) = row->value != 0;
    return place < before->count && before->items[place] != (row->value != 0);
}

bool flips_follow(struct slot_history *slot, struct use_order *order, const struct row *row)
{
    bool is_first_use = !slot->order || slot->frame != row->frame;
    if (!row->has_value || !(is_first_use || (row->verdict & VERDICT_OPENS_REGION)))
        return false;
    bool order_differs = take_place(order, row), value = row->value != 0;
    if (!is_first_use)
        return false;

    uint64_t work = hash_pair(row->amount, row->call->command);
    /* Submissions stand in for frames, and several may make one: so a ring looks like a flicker. */
    bool is_comparable =
        row->call->process->presented || slot->order != order || slot->turn + 1 == order->turn;
    bool differs = slot->order && slot->value != value;
    bool flipped = differs && order_differs && is_comparable && work == slot->work;
    order->flips += flipped;
    order->handovers += differs && !flipped;
    *slot = (struct slot_history){order, row->frame,       order->turn,          work,
                                  value, slot->frames + 1, slot->flips + flipped};
    return flipped;
}

bool flips_is_pooled(const struct slot_history *slot)
{
    return slot->order && slot->order->handovers >= ENOUGH_HANDOVERS &&
           slot->order->handovers * 2 > slot->order->flips;
}

void use_order_free(struct use_order *order)
{
    free(order->values[0].items);
    free(order->values[1].items);
}
