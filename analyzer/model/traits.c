#include "analyzer/model/traits.h"

static void add_lateness(struct lateness *sum, struct lateness other)
{
    if (other.commands)
        *sum = (struct lateness){
            sum->commands + other.commands,
            (uint32_t)min_u64(sum->commands ? sum->nearest : UINT32_MAX, other.nearest),
            (uint32_t)max_u64(sum->farthest, other.farthest),
            (uint32_t)max_u64(sum->needed, other.needed),
        };
}

/* Under `ready` a hint is also missed when our own thread was slow, which no GPU would be. A
 * capture with no distances cannot tell the two apart. */
static void note_missed_hint(struct traits *traits, const struct row *row)
{
    uint32_t needed = (uint32_t)row->call->process->hint_distance, found = row->lead.distance;
    if (row->lead.boundary != BOUNDARY_UNKNOWN && !hint_is_in_time(row->lead, needed))
        add_lateness(&traits->late, (struct lateness){1, found, found, needed});
}

static void note_value(struct traits *traits, uint64_t value)
{
    traits->high_word_varies |= traits->valued_uses++ && traits->high_word != value >> 32;
    traits->high_word = (uint32_t)(value >> 32);
    traits->low_word_zero_uses += !(uint32_t)value;
}

void traits_add_row(struct traits *traits, const struct row *row)
{
    const struct call *call = row->call;
    if (verdict_reason(row->verdict) == REASON_HINT_NOT_READY)
        note_missed_hint(traits, row);
    *(call->skip_if_nonzero ? &traits->skips_on_nonzero : &traits->skips_on_zero) = true;
    if (!(row->verdict & VERDICT_OPENS_REGION) && traits->valued_uses)
        return;
    if (call->query_site->count)
        traits->query_site = call->query_site;
    traits->uses_by_source[call->source]++;
    traits->half_written_uses += call->is_half_written;
    if (row->has_value)
        note_value(traits, row->value);
}

void traits_add(struct traits *sum, const struct traits *other)
{
    sum->frame_steps += other->frame_steps;
    sum->flips += other->flips;
    sum->half_written_uses += other->half_written_uses;
    add_lateness(&sum->late, other->late);
    if (traits_has_stuck_word(other))
        sum->low_word_zero_uses += other->low_word_zero_uses;
}

enum source traits_source(const struct traits *traits)
{
    const uint64_t *uses = traits->uses_by_source;
    enum source most = SOURCE_UNKNOWN;
    for (enum source source = SOURCE_COUNT; source-- > SOURCE_OCCLUSION;)
        if (uses[source] && uses[source] >= uses[most])
            most = source;
    return most;
}

bool traits_has_stuck_word(const struct traits *traits)
{
    return traits->high_word && !traits->high_word_varies && traits->low_word_zero_uses &&
           traits->low_word_zero_uses < traits->valued_uses;
}
