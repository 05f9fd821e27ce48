/* The meter's timers, and the gaps that they leave out. */
#include "backend/d3d11/meter.h"
#include "backend/vtable.h"

/* The meter has a reference to each until it is read, and one more to the last. */
struct gap {
    struct ref ref;
    struct gap *next;
    struct timer timer;
    bool is_released, is_read;
    uint64_t programs_ns;
    uint64_t total_ns; /* to be left out, of all gaps up to this one */
};

struct gap *gap_begin(struct meter *meter)
{
    struct gap *gap = mem_zeroed(1, sizeof(*gap));
    ref_init(&gap->ref, free);
    timer_start(meter, &gap->timer);
    return gap;
}

void gap_end(struct meter *meter, struct gap *gap)
{
    timer_stop(meter, &gap->timer);
    /* Their cost is in the gap's time, so it must not be taken out a second time. */
    if (gap->timer.stamps[0].query)
        meter->timestamps -= gap->timer.timestamps;
    *(meter->first_unread_gap ? &meter->last_gap->next : &meter->first_unread_gap) = ref_take(gap);
    ref_drop(meter->last_gap);
    meter->last_gap = ref_take(gap);
}

void gap_release(struct gap *gap, uint64_t programs_ns)
{
    gap->programs_ns = programs_ns;
    gap->is_released = true;
    ref_drop(gap);
}

static void finish_first_gap(struct meter *meter, uint64_t ns)
{
    struct gap *gap = meter->first_unread_gap;
    gap->total_ns = meter->gaps_ns += ns - min_u64(ns, gap->programs_ns);
    gap->is_read = true;
    meter->first_unread_gap = gap->next;
    timer_free(meter, &gap->timer);
    ref_drop(gap);
}

void meter_drop_gaps(struct meter *meter)
{
    while (meter->first_unread_gap)
        finish_first_gap(meter, 0);
    ref_drop(meter->last_gap);
    meter->last_gap = NULL;
}

void timer_start(struct meter *meter, struct timer *timer)
{
    if (!meter->clock && (meter->clock = meter_take(meter, CLOCK))) {
        REAL(meter->context)->Begin(meter->context, (ID3D11Asynchronous *)meter->clock);
        REAL(meter->context)->End(meter->context, (ID3D11Asynchronous *)meter->clock);
    }
    if (meter->clock)
        *timer = (struct timer){
            {mark_end(meter, TIMESTAMP)}, ++meter->timestamps, {ref_take(meter->last_gap)}};
}

void timer_stop(struct meter *meter, struct timer *timer)
{
    if (!timer->stamps[0].query)
        return;
    timer->stamps[1] = mark_end(meter, TIMESTAMP);
    timer->timestamps = ++meter->timestamps - timer->timestamps;
    timer->gaps[1] = ref_take(meter->last_gap);
}

/* For a stamp that is not in. It is lost once a later one has come, and one of those is issued for
 * the purpose at most once a second. */
static bool is_lost(struct meter *meter, struct mark stamp, enum patience patience)
{
    struct witness *witness = &meter->stamps_witness;
    if (stamp.number < meter->stamps_due)
        return true;
    if (!meter->missed_ns) {
        meter->missed_ns = os_now_ns();
    } else if (!witness->first.query) {
        if (os_now_ns() - meter->missed_ns >= NS_PER_S)
            witness->first = mark_end(meter, TIMESTAMP);
    } else if (witness_poll(meter, witness, patience)) {
        meter->stamps_due = witness->first.number;
        meter->missed_ns = 0;
        witness_free(meter, witness);
    }
    return false;
}

static HRESULT read_stamp(struct meter *meter, struct mark stamp, uint64_t *ticks,
                          enum patience patience)
{
    HRESULT result = mark_read(meter, stamp, ticks, sizeof(*ticks), patience);
    return result == S_FALSE && meter->workarounds.reports_queries_early &&
                   is_lost(meter, stamp, patience)
               ? E_FAIL
               : result;
}

bool timer_poll_whole(struct meter *meter, const struct timer *timer, enum patience patience,
                      uint64_t *ns)
{
    D3D11_QUERY_DATA_TIMESTAMP_DISJOINT clock = {meter->frequency};
    uint64_t ticks[2] = {0};
    HRESULT result = timer->stamps[1].query ? S_OK : E_FAIL;
    for (size_t i = 0; i < 2 && result == S_OK; i++)
        result = read_stamp(meter, timer->stamps[i], &ticks[i], patience);
    if (result == S_OK && !meter->frequency)
        result = mark_read(meter, (struct mark){meter->clock}, &clock, sizeof(clock), patience);
    meter->frequency = clock.Frequency;
    *ns = result == S_OK && meter->frequency ? ticks_to_ns(ticks, meter->frequency) : UINT64_MAX;
    return result != S_FALSE;
}

static bool read_gaps_up_to(struct meter *meter, const struct gap *last, enum patience patience)
{
    for (uint64_t ns; last && !last->is_read;) {
        const struct gap *gap = meter->first_unread_gap;
        if (!gap->is_released || !timer_poll_whole(meter, &gap->timer, patience, &ns))
            return false;
        finish_first_gap(meter, ns == UINT64_MAX ? 0 : ns);
    }
    return true;
}

static uint64_t total_up_to(const struct gap *gap)
{
    return gap ? gap->total_ns : 0;
}

bool timer_poll(struct meter *meter, const struct timer *timer, enum patience patience,
                uint64_t *ns)
{
    if (!timer_poll_whole(meter, timer, patience, ns) ||
        !read_gaps_up_to(meter, timer->gaps[1], patience))
        return false;
    if (*ns != UINT64_MAX) {
        *ns -= min_u64(*ns, total_up_to(timer->gaps[1]) - total_up_to(timer->gaps[0]));
        *ns = timestamp_cost_deduct(&meter->timestamp_cost, *ns, timer->timestamps);
    }
    return true;
}

bool timer_poll_empty(struct meter *meter, struct timer *timer, enum patience patience)
{
    uint64_t ns;
    if (!timer_poll_whole(meter, timer, patience, &ns))
        return false;
    if (ns != UINT64_MAX)
        timestamp_cost_add(&meter->timestamp_cost, ns);
    timer_free(meter, timer);
    return true;
}

void timer_free(struct meter *meter, struct timer *timer)
{
    meter_give_back(meter, TIMESTAMP, timer->stamps[0].query);
    meter_give_back(meter, TIMESTAMP, timer->stamps[1].query);
    ref_drop(timer->gaps[0]);
    ref_drop(timer->gaps[1]);
    *timer = (struct timer){0};
}
