/* Measures ranges of a device's work with queries of our own. Call it from wherever the immediate
 * context may be used; ranges may be dropped from any thread.
 *
 * The program's predicates cannot serve: wined3d gives no data for them and makes no overflow ones,
 * and a new Begin would lose a result that the log still waits for. OpenGL also allows only one
 * query of a kind at a time. So each Begin or End starts a new slice, and a range is the sum of its
 * slices. */
#pragma once

#include "backend/d3d11/workarounds.h"
#include "backend/outcome.h"
#include "base/os.h"
#include "base/ref.h"
#include "d3dkit/d3d11.h"

enum instrument {
    SAMPLES,
    PIPELINE,
    STREAM_0, /* to STREAM_0 + 3 */
    COUNTERS = STREAM_0 + 4,
    TIMESTAMP = COUNTERS,
    CLOCK,
    EVENT,
    STAGING_BUFFER,
    SCRATCH_BUFFER,
    INSTRUMENTS,
};

enum {
    ALL_STREAMS = 15 << STREAM_0,
    ALL_COUNTERS = (1 << COUNTERS) - 1,
    MOST_COUNTS = sizeof(D3D11_QUERY_DATA_PIPELINE_STATISTICS) / sizeof(uint64_t),
};

/* None of them waits. */
enum patience {
    PEEK,  /* make the runtime submit nothing */
    POLL,  /* as GetData with DONOTFLUSH */
    FLUSH, /* make sure that the result will come */
};

enum {
    COPIES_NOTED = 64,
    SCRATCH_SIZE = 4 * 65536, /* four constant buffers of the most that a shader can see */
    /* DXGI keeps a program within 16 frames of the GPU. */
    FRAMES_IN_FLIGHT = DXGI_MAX_SWAP_CHAIN_BUFFERS + 1,
};

/* A timestamp or an event. All zeroes is none. */
struct mark {
    ID3D11Query *query;
    uint64_t number;
};

/* The timestamp behind a query: see reports_queries_early. All zeroes is none. */
struct witness {
    struct mark first;
    struct mark fresh;           /* the latest that was issued in case the first is lost */
    uint64_t asked_ns, renew_ns; /* when it was first found missing, and when the next is due */
};

struct meter {
    struct ref ref;
    ID3D11Device *device;
    Context *context;
    struct workarounds11 workarounds;

    /* Each object holds a reference to its device. For ours we give that up at once, so that the
     * device dies with the program's last, and take it back as we release them. */
    bool gives_up_references;
    struct os_mutex mutex; /* guards `spare` */
    ARRAY(void *) spare[INSTRUMENTS];
    ARRAY(void *) made;

    struct slice *slices[COUNTERS];
    ARRAY(struct range *) open;
    bool streams_paused;
    ID3D11Query *clock;
    uint64_t frequency;
    uint64_t timestamps; /* that timers have taken */
    struct timestamp_cost timestamp_cost;
    struct gap *first_unread_gap, *last_gap;
    uint64_t gaps_ns; /* of those that have been read */

    /* For timers' stamps that are lost: see reports_queries_early. */
    uint64_t missed_ns; /* when one was found missing, or 0 */
    struct witness stamps_witness;
    uint64_t stamps_due; /* those with a lower number are in, or never will be */

    /* Our queries are numbered as they end. The GPU is known to be past number `reached`. */
    uint64_t ended, reached;
    uint64_t presents, ended_at_present[FRAMES_IN_FLIGHT];
    struct {
        const void *resource;
        uint64_t ended;
    } copies[COPIES_NOTED];
};

/* All zeroes is one that was never started. */
struct timer {
    struct mark stamps[2];
    uint64_t timestamps; /* the meter's count at its start; once it has stopped, those since */
    struct gap *gaps[2]; /* the last before each stamp, with a reference */
};

/* See audit_keep_update. */
struct skipped_update {
    const void *buffer; /* with no reference */
    uint64_t binding;
    UINT start, end;
    unsigned method;
    bool has_box;
    void *bytes;
};

struct range {
    struct ref ref;
    struct meter *meter;
    unsigned counters;            /* a bit for each */
    ARRAY(struct slice *) slices; /* those not yet added up */
    uint64_t counts[MOST_COUNTS]; /* as GetData gives them for the counter's kind of query */
    bool is_true;                 /* as a predicate */
    bool failed;
    bool is_paused;
    bool is_occlusion_predicate;
    bool has_skipped_writes; /* with --audit: a command that it skipped cannot be made up for */
    bool is_used;            /* it has gated a command, or the program has asked for it */
    atomic_bool abandoned;   /* its query is gone, so it will never be ended */
    ARRAY(struct skipped_update) skipped_updates;
    const void *tested_depth; /* with --audit: see audit_note_draw */
    uint32_t end_site;
    struct frame_stamp end_frame;
    struct timer timer; /* until a region has been charged with it */
};

/* For a device that the program has not been given yet. */
void meter_init(struct meter *meter, ID3D11Device *device, Context *context);

/* Gives NULL on failure. */
void *meter_take(struct meter *meter, enum instrument instrument);
void meter_give_back(struct meter *meter, enum instrument instrument, void *object);

/* Releases all our objects. Call it while the runtime is destroying the device. */
void meter_release_objects(struct meter *meter);
void meter_free(struct meter *meter);

/* These tell how far the GPU has got, from what the program has seen: the result of a query that
 * ended when `ended` had that value, or the bytes of a copy. */
void meter_note_reached(struct meter *meter, uint64_t ended);
void meter_note_copy(struct meter *meter, const void *resource);
void meter_note_read(struct meter *meter, const void *resource);
void meter_note_present(struct meter *meter);

struct mark mark_end(struct meter *meter, enum instrument instrument);

/* Gives S_FALSE only if the result may yet come. */
HRESULT mark_read(struct meter *meter, struct mark mark, void *data, UINT size,
                  enum patience patience);

/* Whether the GPU is past it. */
bool witness_poll(struct meter *meter, struct witness *witness, enum patience patience);
void witness_free(struct meter *meter, struct witness *witness);

struct range *range_begin(struct meter *meter, unsigned counters, bool timed);
void range_end(struct range *range);

/* OpenGL counts a draw whose shaders declare no stream output as primitives that did not fit. So
 * while streams are being counted, the counting pauses for such draws. */
bool meter_counts_streams(const struct meter *meter);
void meter_pause_streams(struct meter *meter, bool paused);

/* Whether a draw now would count in one of the program's occlusion predicates. */
bool meter_feeds_predicate(const struct meter *meter);

/* The ranges that are open now count nothing until they are resumed. */
void meter_pause_ranges(struct meter *meter, bool paused);

/* Whether an ended range has its result, or never will. */
bool range_poll(struct range *range, enum patience patience);
void range_give_up(struct range *range);

void timer_start(struct meter *meter, struct timer *timer);
void timer_stop(struct meter *meter, struct timer *timer);

/* Whether the time is in, or never will be. In that case `ns` is UINT64_MAX. Gaps and the cost
 * of our timestamps are taken out. */
bool timer_poll(struct meter *meter, const struct timer *timer, enum patience patience,
                uint64_t *ns);

/* The same, with nothing taken out. */
bool timer_poll_whole(struct meter *meter, const struct timer *timer, enum patience patience,
                      uint64_t *ns);

/* The same, for a timer with nothing in it, which tells that cost. It is then freed. */
bool timer_poll_empty(struct meter *meter, struct timer *timer, enum patience patience);
void timer_free(struct meter *meter, struct timer *timer);

/* A gap holds work of ours, which the timers around it leave out. They have no time until it is
 * released, with the part of its time that was the program's own work. */
struct gap *gap_begin(struct meter *meter);
void gap_end(struct meter *meter, struct gap *gap);
void gap_release(struct gap *gap, uint64_t programs_ns);
void meter_drop_gaps(struct meter *meter);
