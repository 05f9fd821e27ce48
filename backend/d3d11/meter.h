/* Measures ranges of a device's work with queries of our own. Call it from wherever the immediate
 * context may be used; ranges may be dropped from any thread.
 *
 * The program's predicates cannot serve: wined3d gives no data for them and makes no overflow ones,
 * and a new Begin would lose a result that the log still waits for. OpenGL also allows only one
 * query of a kind at a time. So each Begin or End starts a new slice, and a range is the sum of its
 * slices. */
#pragma once

#include "base/os.h"
#include "base/ref.h"
#include "d3dkit/d3d11.h"

enum instrument {
    SAMPLES,
    STREAM_0, /* to STREAM_0 + 3 */
    COUNTERS = STREAM_0 + 4,
    TIMESTAMP = COUNTERS,
    CLOCK,
    STAGING_BUFFER,
    INSTRUMENTS,
};

enum {
    ALL_STREAMS = 15 << STREAM_0
};

enum patience {
    PEEK,
    FLUSH, /* do not wait, but make sure that the result will come */
    WAIT,
};

/* Drivers whose queries need help. */
enum driver {
    DRIVER_USUAL,
    /* Polled while its thread is between a query's start and end, it gives 0 as the result. So a
     * timestamp follows each query, and the query is not read before that is in. */
    DRIVER_LAVAPIPE,
    /* It takes timestamps when it rasterises, after the vertex work of all draws since the last
     * flush. So a flush follows each. */
    DRIVER_SOFTWARE_OPENGL,
};

struct meter {
    struct ref ref;
    ID3D11Device *device;
    Context *context;
    enum driver driver;

    struct os_mutex mutex; /* guards `spare` */
    ARRAY(void *) spare[INSTRUMENTS];
    ARRAY(void *) made;
    _Atomic ULONG device_references; /* that those hold */

    struct slice *slices[COUNTERS];
    ARRAY(struct range *) open;
    bool streams_paused;
    ID3D11Query *clock;
    uint64_t frequency;
};

/* Two timestamps. All zeroes is one that was never started. */
struct timer {
    ID3D11Query *stamps[2];
};

struct range {
    struct ref ref;
    struct meter *meter;
    unsigned counters;            /* a bit for each */
    ARRAY(struct slice *) slices; /* those not yet added up */
    uint64_t counts[2];           /* samples; or primitives written, and needed */
    bool is_true;                 /* as a predicate */
    bool failed;
    uint32_t end_site;
    struct timer timer; /* until a region has been charged with it */
};

/* These give NULL on failure. */
void *meter_take(struct meter *meter, enum instrument instrument);
void meter_give_back(struct meter *meter, enum instrument instrument, void *object);

/* Releases all our objects, and with them our references to the device. */
void meter_release_objects(struct meter *meter);
void meter_free(struct meter *meter);

struct range *range_begin(struct meter *meter, unsigned counters, bool timed);
void range_end(struct range *range);

/* OpenGL counts a draw with no stream-output target as primitives that did not fit. So while
 * streams are being counted, the counting pauses for such draws. */
bool meter_counts_streams(const struct meter *meter);
void meter_pause_streams(struct meter *meter, bool paused);

/* Whether an ended range has its result, or never will. */
bool range_poll(struct range *range, enum patience patience);

void timer_start(struct meter *meter, struct timer *timer);
void timer_stop(struct meter *meter, struct timer *timer);

/* Whether the time is in, or never will be. In that case `ns` is UINT64_MAX. */
bool timer_poll(struct meter *meter, const struct timer *timer, enum patience patience,
                uint64_t *ns);
void timer_free(struct meter *meter, struct timer *timer);
