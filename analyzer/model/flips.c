#include "analyzer/model/flips.h"

enum {
    ENOUGH_DOUBTS = 4
};

/* Gives its place in this turn. */
static size_t take_place(struct use_order *order, const struct row *row)
{
    if (!order->turn || order->frame != row->frame) {
        order->frame = row->frame;
        order->values[++order->turn % 2].count = 0;
    }
    *ARRAY_ADD(&order->values[order->turn % 2]) = row->value != 0;
    return order->values[order->turn % 2].count - 1;
}

static bool differs_from_last_turn(const struct use_order *order, size_t place, bool value)
{
    size_t before = (order->turn + 1) % 2;
    return place < order->values[before].count && order->values[before].items[place] != value;
}

bool flips_follow(struct slot_history *slot, struct use_order *order, const struct row *row)
{
    bool is_first_use = !slot->order || slot->frame != row->frame;
    if (!row->has_value || !(is_first_use || (row->verdict & VERDICT_OPENS_REGION)))
        return false;
    size_t place = take_place(order, row);
    if (!is_first_use)
        return false;

    bool value = row->value != 0, slot_differs = slot->order && slot->value != value;
    bool order_differs = differs_from_last_turn(order, place, value);
    bool sat_out = slot->order == order && slot->turn + 1 != order->turn;
    uint64_t work = hash_pair(row->amount, row->call->command);

    /* Slots that take turns at one place are one object's, for as many frames in flight. But where
     * submissions stand in for frames, several may make one, and then they may be a ring. */
    bool is_buffered = sat_out && slot->place == place;
    bool changed = is_buffered ? order_differs : slot_differs;
    bool flipped = changed && order_differs && work == slot->work &&
                   (!sat_out || row->call->process->presented);
    order->flips += flipped;
    order->handovers += changed && !order_differs;
    *slot = (struct slot_history){order,
                                  row->frame,
                                  order->turn,
                                  place,
                                  work,
                                  value,
                                  slot->frames + 1,
                                  slot->flips + flipped,
                                  slot->doubts + (changed && !flipped)};
    return flipped;
}

static bool outweighs(uint64_t doubts, uint64_t flips)
{
    return doubts >= ENOUGH_DOUBTS && doubts * 2 > flips;
}

bool flips_is_pooled(const struct slot_history *slot)
{
    return slot->order && (outweighs(slot->doubts, slot->flips) ||
                           outweighs(slot->order->handovers, slot->order->flips));
}

void use_order_free(struct use_order *order)
{
    free(order->values[0].items);
    free(order->values[1].items);
}
