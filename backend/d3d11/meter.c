#include "backend/d3d11/meter.h"

#include "backend/outcome.h"

enum {
    WAIT_STEP_US = 50,
    WAIT_LIMIT_S = 60
};

struct slice {
    struct ref ref;
    struct meter *meter;
    enum instrument counter;
    ID3D11Query *query;   /* NULL once read */
    ID3D11Query *witness; /* the timestamp after it, on DRIVER_LAVAPIPE */
    uint64_t counts[2];
    bool failed;
};

static void *create(struct meter *meter, enum instrument instrument)
{
    static const D3D11_QUERY types[] = {
        D3D11_QUERY_OCCLUSION,
        D3D11_QUERY_SO_STATISTICS_STREAM0,
        D3D11_QUERY_SO_STATISTICS_STREAM1,
        D3D11_QUERY_SO_STATISTICS_STREAM2,
        D3D11_QUERY_SO_STATISTICS_STREAM3,
        D3D11_QUERY_TIMESTAMP,
        D3D11_QUERY_TIMESTAMP_DISJOINT,
    };
    if (instrument == STAGING_BUFFER)
        return d3d11_buffer(meter->device, INDIRECT_ARGUMENTS_SIZE, 0, 0, NULL);
    return d3d11_query(meter->device, types[instrument]);
}

void *meter_take(struct meter *meter, enum instrument instrument)
{
    os_lock(&meter->mutex);
    void *object = meter->spare[instrument].count
                       ? meter->spare[instrument].items[--meter->spare[instrument].count]
                       : NULL;
    os_unlock(&meter->mutex);
    if (!object && (object = create(meter, instrument))) {
        *ARRAY_ADD(&meter->made) = object;
        meter->device_references++;
    }
    return object;
}

void meter_give_back(struct meter *meter, enum instrument instrument, void *object)
{
    if (!object)
        return;
    os_lock(&meter->mutex);
    *ARRAY_ADD(&meter->spare[instrument]) = object;
    os_unlock(&meter->mutex);
}

void meter_release_objects(struct meter *meter)
{
    for (size_t i = 0; i < COUNTERS; i++) {
        ref_drop(meter->slices[i]);
        meter->slices[i] = NULL;
    }
    ARRAY_EACH(range, &meter->open)
        ref_drop(*range);
    meter->open.count = 0;
    meter->device_references = 0;
    while (meter->made.count)
        d3d11_release(meter->made.items[--meter->made.count]);
}

void meter_free(struct meter *meter)
{
    for (size_t i = 0; i < INSTRUMENTS; i++)
        free(meter->spare[i].items);
    free(meter->made.items);
    free(meter->open.items);
}

/* Gives S_FALSE only if the result may yet come. */
static HRESULT read_query(struct meter *meter, ID3D11Query *query, void *data, UINT size,
                          enum patience patience)
{
    UINT flags = patience == PEEK ? D3D11_ASYNC_GETDATA_DONOTFLUSH : 0;
    for (uint64_t start = 0;; os_sleep_us(WAIT_STEP_US)) {
        HRESULT result = ID3D11DeviceContext_GetData(meter->context, (ID3D11Asynchronous *)query,
                                                     data, size, flags);
        if (result != S_FALSE || patience != WAIT)
            return result;
        if (!start) {
            ID3D11DeviceContext_Flush(meter->context);
            start = os_now_ns();
        }
        if (os_now_ns() - start > (uint64_t)WAIT_LIMIT_S * NS_PER_S)
            return E_FAIL;
    }
}

static void stamp(struct meter *meter, ID3D11Query **query)
{
    if (!(*query = meter_take(meter, TIMESTAMP)))
        return;
    ID3D11DeviceContext_End(meter->context, (ID3D11Asynchronous *)*query);
    if (meter->driver == DRIVER_SOFTWARE_OPENGL)
        ID3D11DeviceContext_Flush(meter->context);
}

static void destroy_slice(void *object)
{
    struct slice *slice = object;
    meter_give_back(slice->meter, slice->counter, slice->query);
    meter_give_back(slice->meter, TIMESTAMP, slice->witness);
    free(slice);
}

static void start_slice(struct meter *meter, enum instrument counter)
{
    struct slice *slice = mem_zeroed(1, sizeof(*slice));
    *slice =
        (struct slice){.meter = meter, .counter = counter, .query = meter_take(meter, counter)};
    ref_init(&slice->ref, destroy_slice);
    /* A device without streams 1 to 3 cannot overflow them. */
    slice->failed = !slice->query && counter <= STREAM_0;
    if (slice->query)
        ID3D11DeviceContext_Begin(meter->context, (ID3D11Asynchronous *)slice->query);
    meter->slices[counter] = slice;
}

static void end_slice(struct slice *slice)
{
    ID3D11DeviceContext_End(slice->meter->context, (ID3D11Asynchronous *)slice->query);
    if (slice->meter->driver == DRIVER_LAVAPIPE)
        stamp(slice->meter, &slice->witness);
}

/* Ends the current slice of each counter, and starts a new one for the ranges that are open. */
static void cut(struct meter *meter, unsigned counters)
{
    for (enum instrument counter = 0; counter < COUNTERS; counter++) {
        if (!(counters >> counter & 1))
            continue;
        struct slice *ended = meter->slices[counter];
        if (ended && ended->query)
            end_slice(ended);
        ref_drop(ended);
        meter->slices[counter] = NULL;
        ARRAY_EACH(range, &meter->open) {
            if (!((*range)->counters >> counter & 1) ||
                (counter != SAMPLES && meter->streams_paused))
                continue;
            if (!meter->slices[counter])
                start_slice(meter, counter);
            *ARRAY_ADD(&(*range)->slices) = ref_take(meter->slices[counter]);
        }
    }
}

static void destroy_range(void *object)
{
    struct range *range = object;
    ARRAY_EACH(slice, &range->slices)
        ref_drop(*slice);
    free(range->slices.items);
    timer_free(range->meter, &range->timer);
    ref_drop(range->meter);
    free(range);
}

struct range *range_begin(struct meter *meter, unsigned counters, bool timed)
{
    struct range *range = mem_zeroed(1, sizeof(*range));
    *range = (struct range){.meter = ref_take(meter), .counters = counters};
    ref_init(&range->ref, destroy_range);
    if (timed)
        timer_start(meter, &range->timer);
    *ARRAY_ADD(&meter->open) = ref_take(range);
    cut(meter, counters);
    return range;
}

void range_end(struct range *range)
{
    struct meter *meter = range->meter;
    ARRAY_EACH(open, &meter->open)
        if (*open == range)
            ARRAY_DROP(&meter->open, open);
    cut(meter, range->counters);
    timer_stop(meter, &range->timer);
    ref_drop(range);
}

bool meter_counts_streams(const struct meter *meter)
{
    ARRAY_EACH(range, &meter->open)
        if ((*range)->counters & ALL_STREAMS)
            return true;
    return false;
}

void meter_pause_streams(struct meter *meter, bool paused)
{
    if (meter->streams_paused != paused) {
        meter->streams_paused = paused;
        cut(meter, ALL_STREAMS);
    }
}

static bool poll_slice(struct slice *slice, enum patience patience)
{
    if (!slice->query)
        return true;
    uint64_t ticks;
    if (slice->witness &&
        read_query(slice->meter, slice->witness, &ticks, sizeof(ticks), patience) == S_FALSE)
        return false;
    HRESULT result = read_query(slice->meter, slice->query, slice->counts,
                                slice->counter == SAMPLES ? 8 : 16, patience);
    if (result == S_FALSE)
        return false;
    slice->failed = FAILED(result);
    meter_give_back(slice->meter, slice->counter, slice->query);
    slice->query = NULL;
    return true;
}

bool range_poll(struct range *range, enum patience patience)
{
    for (; range->slices.count; range->slices.count--) {
        struct slice *slice = *ARRAY_LAST(&range->slices);
        if (!poll_slice(slice, patience))
            return false;
        range->counts[0] += slice->counts[0];
        range->counts[1] += slice->counts[1];
        range->is_true |=
            slice->counter == SAMPLES ? slice->counts[0] > 0 : slice->counts[1] > slice->counts[0];
        range->failed |= slice->failed;
        ref_drop(slice);
    }
    return true;
}

void timer_start(struct meter *meter, struct timer *timer)
{
    if (!meter->clock && (meter->clock = meter_take(meter, CLOCK))) {
        ID3D11DeviceContext_Begin(meter->context, (ID3D11Asynchronous *)meter->clock);
        ID3D11DeviceContext_End(meter->context, (ID3D11Asynchronous *)meter->clock);
    }
    if (meter->clock)
        stamp(meter, &timer->stamps[0]);
}

void timer_stop(struct meter *meter, struct timer *timer)
{
    if (timer->stamps[0])
        stamp(meter, &timer->stamps[1]);
}

bool timer_poll(struct meter *meter, const struct timer *timer, enum patience patience,
                uint64_t *ns)
{
    D3D11_QUERY_DATA_TIMESTAMP_DISJOINT clock = {meter->frequency};
    uint64_t ticks[2] = {0};
    HRESULT result = timer->stamps[1] ? S_OK : E_FAIL;
    if (result == S_OK && !meter->frequency)
        result = read_query(meter, meter->clock, &clock, sizeof(clock), patience);
    for (size_t i = 0; i < 2 && result == S_OK; i++)
        result = read_query(meter, timer->stamps[i], &ticks[i], sizeof(*ticks), patience);
    meter->frequency = clock.Frequency;
    *ns = result == S_OK && meter->frequency ? ticks_to_ns(ticks, meter->frequency) : UINT64_MAX;
    return result != S_FALSE;
}

void timer_free(struct meter *meter, struct timer *timer)
{
    meter_give_back(meter, TIMESTAMP, timer->stamps[0]);
    meter_give_back(meter, TIMESTAMP, timer->stamps[1]);
    *timer = (struct timer){0};
}
