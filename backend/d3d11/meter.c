#include "backend/d3d11/meter.h"

#include "backend/vtable.h"
#include "base/map.h"

enum {
    SLICES_BEFORE_ADDING_UP = 64
};

struct slice {
    struct ref ref;
    struct meter *meter;
    enum instrument counter;
    struct mark mark; /* has no query once it is read */
    struct witness witness;
    uint64_t counts[MOST_COUNTS];
    bool failed;
};

static void *create(struct meter *meter, enum instrument instrument)
{
    static const D3D11_QUERY types[] = {
        D3D11_QUERY_OCCLUSION,
        D3D11_QUERY_PIPELINE_STATISTICS,
        D3D11_QUERY_SO_STATISTICS_STREAM0,
        D3D11_QUERY_SO_STATISTICS_STREAM1,
        D3D11_QUERY_SO_STATISTICS_STREAM2,
        D3D11_QUERY_SO_STATISTICS_STREAM3,
        D3D11_QUERY_TIMESTAMP,
        D3D11_QUERY_TIMESTAMP_DISJOINT,
        D3D11_QUERY_EVENT,
    };
    static const D3D11_BUFFER_DESC staging = {INDIRECT_ARGUMENTS_SIZE, D3D11_USAGE_STAGING,
                                              .CPUAccessFlags = D3D11_CPU_ACCESS_READ};
    static const D3D11_BUFFER_DESC scratch = {SCRATCH_SIZE, D3D11_USAGE_DEFAULT,
                                              D3D11_BIND_VERTEX_BUFFER};
    const D3D11_BUFFER_DESC *buffer = instrument == STAGING_BUFFER ? &staging : &scratch;
    ID3D11Device *device = meter->device;
    void *object = NULL;
    HRESULT result = instrument >= STAGING_BUFFER
                         ? REAL(device)->CreateBuffer(device, buffer, NULL, (void *)&object)
                         : REAL(device)->CreateQuery(device, &(D3D11_QUERY_DESC){types[instrument]},
                                                     (void *)&object);
    return SUCCEEDED(result) ? object : NULL;
}

void meter_init(struct meter *meter, ID3D11Device *device, Context *context)
{
    meter->device = device;
    meter->context = context;
    /* A wrapper's count may be its own, with no child in it. Then we keep the device alive. */
    ULONG alone = REAL(device)->AddRef(device);
    void *child = create(meter, EVENT);
    meter->gives_up_references = child && REAL(device)->AddRef(device) == alone + 2;
    if (child)
        REAL(device)->Release(device);
    REAL(device)->Release(device);
    d3d11_release(child);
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
        if (meter->gives_up_references)
            REAL(meter->device)->Release(meter->device);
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
    meter_drop_gaps(meter);
    for (size_t i = 0; i < COUNTERS; i++) {
        ref_drop(meter->slices[i]);
        meter->slices[i] = NULL;
    }
    ARRAY_EACH(range, &meter->open)
        ref_drop(*range);
    meter->open.count = 0;
    /* One more than they will release, or the runtime would destroy the device a second time. */
    for (size_t i = 0; meter->gives_up_references && meter->made.count && i <= meter->made.count;
         i++)
        REAL(meter->device)->AddRef(meter->device);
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

void meter_note_reached(struct meter *meter, uint64_t ended)
{
    meter->reached = max_u64(meter->reached, ended);
}

void meter_note_copy(struct meter *meter, const void *resource)
{
    size_t i = hash_u64((uintptr_t)resource) % COPIES_NOTED;
    meter->copies[i].resource = resource;
    meter->copies[i].ended = meter->ended;
}

void meter_note_read(struct meter *meter, const void *resource)
{
    size_t i = hash_u64((uintptr_t)resource) % COPIES_NOTED;
    if (meter->copies[i].resource == resource)
        meter_note_reached(meter, meter->copies[i].ended);
}

void meter_note_present(struct meter *meter)
{
    uint64_t *oldest = &meter->ended_at_present[meter->presents++ % FRAMES_IN_FLIGHT];
    meter_note_reached(meter, *oldest);
    *oldest = meter->ended;
}

static void end_query(struct meter *meter, struct mark *mark)
{
    REAL(meter->context)->End(meter->context, (ID3D11Asynchronous *)mark->query);
    mark->number = ++meter->ended;
}

struct mark mark_end(struct meter *meter, enum instrument instrument)
{
    struct mark mark = {meter_take(meter, instrument)};
    if (mark.query)
        end_query(meter, &mark);
    if (mark.query && instrument == TIMESTAMP && meter->workarounds.timestamps_need_flush)
        REAL(meter->context)->Flush(meter->context);
    return mark;
}

HRESULT mark_read(struct meter *meter, struct mark mark, void *data, UINT size,
                  enum patience patience)
{
    if (patience == PEEK && meter->workarounds.polling_submits && mark.number > meter->reached)
        return S_FALSE;
    HRESULT result = REAL(meter->context)
                         ->GetData(meter->context, (ID3D11Asynchronous *)mark.query, data, size,
                                   patience == FLUSH ? 0 : D3D11_ASYNC_GETDATA_DONOTFLUSH);
    if (result == S_OK)
        meter_note_reached(meter, mark.number);
    return result;
}

static bool is_in(struct meter *meter, struct mark stamp, enum patience patience)
{
    uint64_t ticks;
    return stamp.query && mark_read(meter, stamp, &ticks, sizeof(ticks), patience) != S_FALSE;
}

/* The first is kept and the waits double, so that a GPU that is only slow is not chased for ever.
 */
bool witness_poll(struct meter *meter, struct witness *witness, enum patience patience)
{
    if (!witness->first.query || is_in(meter, witness->first, patience) ||
        is_in(meter, witness->fresh, patience))
        return true;
    if (patience == PEEK)
        return false;
    uint64_t now_ns = os_now_ns();
    if (!witness->renew_ns) {
        witness->asked_ns = now_ns;
        witness->renew_ns = now_ns + NS_PER_S;
    } else if (now_ns >= witness->renew_ns) {
        meter_give_back(meter, TIMESTAMP, witness->fresh.query);
        witness->fresh = mark_end(meter, TIMESTAMP);
        witness->renew_ns = now_ns + (now_ns - witness->asked_ns);
    }
    return false;
}

void witness_free(struct meter *meter, struct witness *witness)
{
    meter_give_back(meter, TIMESTAMP, witness->first.query);
    meter_give_back(meter, TIMESTAMP, witness->fresh.query);
    *witness = (struct witness){0};
}

static void destroy_slice(void *object)
{
    struct slice *slice = object;
    meter_give_back(slice->meter, slice->counter, slice->mark.query);
    witness_free(slice->meter, &slice->witness);
    free(slice);
}

static void start_slice(struct meter *meter, enum instrument counter)
{
    ID3D11Query *query = meter_take(meter, counter);
    struct slice *slice = mem_zeroed(1, sizeof(*slice));
    *slice = (struct slice){.meter = meter, .counter = counter, .mark.query = query};
    ref_init(&slice->ref, destroy_slice);
    /* A device without streams 1 to 3 cannot overflow them. */
    slice->failed = !query && counter <= STREAM_0;
    if (query)
        REAL(meter->context)->Begin(meter->context, (ID3D11Asynchronous *)query);
    meter->slices[counter] = slice;
}

static void end_slice(struct slice *slice)
{
    end_query(slice->meter, &slice->mark);
    if (slice->meter->workarounds.reports_queries_early)
        slice->witness.first = mark_end(slice->meter, TIMESTAMP);
}

static bool poll_slice(struct slice *slice, enum patience patience)
{
    if (!slice->mark.query)
        return true;
    if (!witness_poll(slice->meter, &slice->witness, patience))
        return false;
    UINT size = slice->counter == SAMPLES    ? sizeof(UINT64)
                : slice->counter == PIPELINE ? sizeof(D3D11_QUERY_DATA_PIPELINE_STATISTICS)
                                             : sizeof(D3D11_QUERY_DATA_SO_STATISTICS);
    HRESULT result = mark_read(slice->meter, slice->mark, slice->counts, size, patience);
    if (result == S_FALSE)
        return false;
    slice->failed = FAILED(result);
    meter_give_back(slice->meter, slice->counter, slice->mark.query);
    slice->mark.query = NULL;
    return true;
}

/* Adds up the range's slices from the first on, as far as they have ended and are in. */
static void add_up(struct range *range, enum patience patience)
{
    struct slice **slices = range->slices.items;
    size_t done = 0;
    for (; done < range->slices.count; done++) {
        struct slice *slice = slices[done];
        if (slice == range->meter->slices[slice->counter] || !poll_slice(slice, patience))
            break;
        for (size_t i = 0; i < MOST_COUNTS; i++)
            range->counts[i] += slice->counts[i];
        range->is_true |=
            slice->counter == SAMPLES ? slice->counts[0] > 0 : slice->counts[1] > slice->counts[0];
        range->failed |= slice->failed;
        ref_drop(slice);
    }
    range->slices.count -= done;
    if (done)
        memmove(slices, slices + done, range->slices.count * sizeof(*slices));
}

static void drop_abandoned(struct meter *meter)
{
    for (size_t i = meter->open.count; i--;) {
        struct range *range = meter->open.items[i];
        if (range->abandoned) {
            ARRAY_DROP(&meter->open, &meter->open.items[i]);
            ref_drop(range);
        }
    }
}

/* Ends the current slice of each counter, and starts a new one for the ranges that are open. */
static void cut(struct meter *meter, unsigned counters)
{
    drop_abandoned(meter);
    for (enum instrument counter = 0; counter < COUNTERS; counter++) {
        if (!(counters >> counter & 1))
            continue;
        struct slice *ended = meter->slices[counter];
        if (ended && ended->mark.query)
            end_slice(ended);
        ref_drop(ended);
        meter->slices[counter] = NULL;
        ARRAY_EACH(range, &meter->open) {
            if (!((*range)->counters >> counter & 1) || (*range)->is_paused ||
                (counter >= STREAM_0 && meter->streams_paused))
                continue;
            if (!meter->slices[counter])
                start_slice(meter, counter);
            *ARRAY_ADD(&(*range)->slices) = ref_take(meter->slices[counter]);
            /* One that stays open must not hold a query for every range inside it. */
            if ((*range)->slices.count % SLICES_BEFORE_ADDING_UP == 0)
                add_up(*range, PEEK);
        }
    }
}

static void destroy_range(void *object)
{
    struct range *range = object;
    range_give_up(range);
    free(range->slices.items);
    ARRAY_EACH(update, &range->skipped_updates)
        free(update->bytes);
    free(range->skipped_updates.items);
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

bool meter_feeds_predicate(const struct meter *meter)
{
    ARRAY_EACH(range, &meter->open)
        if ((*range)->is_occlusion_predicate && !(*range)->abandoned)
            return true;
    return false;
}

void meter_pause_ranges(struct meter *meter, bool paused)
{
    ARRAY_EACH(range, &meter->open)
        (*range)->is_paused = paused;
    cut(meter, ALL_COUNTERS);
}

bool range_poll(struct range *range, enum patience patience)
{
    add_up(range, patience);
    return !range->slices.count;
}

void range_give_up(struct range *range)
{
    ARRAY_EACH(slice, &range->slices)
        ref_drop(*slice);
    range->slices.count = 0;
    range->failed = true;
}
