/* What a recording holds. recording*.c write it; once it is closed, submissions only read it.
 *
 * Boundaries are numbered by the segment that they come before. */
#pragma once

#include "backend/d3d12/bindings.h"
#include "backend/d3d12/cuts.h"
#include "backend/d3d12/recording.h"
#include "backend/d3d12/transcript.h"
#include "base/map.h"

enum {
    NONE = -1
};

/* Bytes that are brought back to the CPU, as they were at some point of the list. That is done at
 * the earliest boundary after they were last written. If that is the next one the read is pending,
 * and the bytes are copied aside should anything be about to overwrite them. */
struct buffer_read {
    struct resource *buffer;
    uint64_t offset;
    uint32_t size;
    uint32_t boundary;
    uint32_t state;    /* that the buffer is in there */
    struct slice copy; /* where the bytes were copied aside, if anywhere */
    struct slice gate; /* where to put 0 or 1 for the runtime to predicate on, if anywhere */
    bool is_predicate, follows_shaders;
    bool is_handed; /* the runtime predicates on the bytes as they are */
    bool is_lost;   /* they were overwritten where no copy is allowed */
};

struct segment {
    CommandList *list; /* NULL for the end marker, which stands for the last boundary */
    bool borrowed;     /* the program's own list */
    bool has_work, has_draw, has_dispatch;
    int32_t round_trip; /* the region whose value decides whether it is submitted, or NONE */
    size_t first_step, first_span, first_measure;
    ARRAY(uint32_t) reads; /* made at the boundary before it */
};

/* The commands under one SetPredication. */
struct region {
    struct resource *buffer;
    uint64_t offset;
    D3D12_PREDICATION_OP operation;
    uint32_t object, site; /* for the log */
    int32_t read, timer;
    size_t first_command, first_step;
    uint64_t changes_at_start; /* of its buffer */
    bool may_be_stale;         /* under `native`, the runtime may read it too early */
};

/* What decides a command's outcome. It waits in the record's `verdict` until the value is known. */
enum gating {
    GATED_EXACTLY,
    GATED_BY_ROUND_TRIP,
    GATED_BY_RUNTIME, /* on the value as the runtime reads it */
    NEVER_GATED,
    NEVER_RUN, /* in a bundle that the runtime drops */
    GATING_UNKNOWN,
};

/* What only some commands have. */
struct command_extra {
    size_t command;
    int32_t arguments_read, counter_read; /* of ExecuteIndirect */
    uint32_t max_count, stride;
    int32_t live_read; /* the value by now, for a runtime that does not latch */
    bool overwritten;
};

struct query {
    struct query_heap *heap;
    D3D12_QUERY_TYPE type;
    uint32_t index;
};

/* Who carries out a ResolveQueryData. */
enum resolver {
    RESOLVED_BY_RUNTIME,
    RESOLVED_UNLESS_SPLIT, /* by the runtime, and again by us if the heap has split queries */
    RESOLVED_BY_US,        /* at the next boundary */
};

/* What happens to query results and to the buffers that hold them, in order. */
struct step {
    enum {
        STEP_SPLIT,
        STEP_END,
        STEP_RESOLVE,
        STEP_COPY,
        STEP_COPY_ASIDE,
        STEP_SHADERS /* may have written the target */
    } kind;
    struct query query;
    bool was_split;         /* SPLIT, END: the query has an earlier part */
    enum resolver resolver; /* RESOLVE */
    bool is_superseded;     /* RESOLVE: its queries are begun again within the segment */
    int32_t timer;          /* END */
    int32_t index;          /* END: the one region of all its draws, or NONE. COPY_ASIDE: a read */
    uint32_t site, draw_site; /* END */
    struct resource *target, *source;
    uint64_t offset, source_offset;
    uint64_t size; /* RESOLVE: in queries. COPY: in bytes */
};

/* The timers that every recording has. Those of its regions and queries follow. */
enum {
    TIMER_WHOLE_LIST,
    TIMER_EMPTY, /* each of its spans is a sample of what a timestamp costs */
    TIMER_AUDIT, /* each of its spans belongs to a measure */
    FIXED_TIMERS
};

/* Two timestamps within one segment. */
struct span {
    struct slice stamps;
    uint32_t timer;
    uint32_t timestamps; /* the recording's count at its start; once it has stopped, those since */
};

/* For --audit: a span, and an occlusion query that counts just what is in it. */
struct measure {
    int32_t span;
    struct slice query; /* ours, unless the measure has `part` */
    struct query part;  /* the program's, which is split at both ends of the segment */
    bool is_empty;
};

/* What a draw's samples are tested against. */
struct depth_test {
    bool is_on;
    struct resource *resource; /* NULL if it is off, or the view is not known */
};

struct audited_draw {
    int32_t forced, real;  /* measures, or NONE */
    size_t regions_before; /* the last of them is its own, if it is predicated */
    bool is_predicated, is_proxy;
    bool tests_elsewhere; /* than the queries known so far, which alone kept it from being forced */
    struct depth_test depth;      /* it holds a reference to the resource */
    size_t command;               /* if it is predicated */
    struct command_record record; /* if it is not */
};

/* For --audit: what one buffer and offset gate, over all the regions of a recording. */
struct predicate_use {
    struct resource *buffer;
    uint64_t offset;
    bool leaves_stale;     /* when it skips, something is left unwritten that a draw may read */
    uint32_t leading_site; /* of the first draw before any such command, or 0 */
};

struct open_query {
    struct query query;
    bool was_split, has_draw;
    int32_t timer, span;
    int32_t region; /* of all its draws so far, or NONE */
    uint32_t draw_site;
};

struct heap_use {
    struct query_heap *heap;
    bool is_split;  /* here */
    uint8_t *whole; /* a bit for each query that began and ended here, with no cut between */

    /* The queries that the open segment resolves, and that we may resolve at its end. */
    enum resolver resolver;
    uint32_t first, end;
};

/* What the recording has done to a buffer. */
struct buffer_use {
    struct resource *buffer;
    uint32_t state;           /* 0 until known */
    bool by_barrier;          /* that state is not a promotion */
    uint32_t start_state;     /* at the start of the last segment with a barrier on it */
    uint32_t barrier_until;   /* the boundary after that segment */
    uint32_t readable_from;   /* the first boundary that has its present bytes */
    uint32_t resolving_until; /* the boundary after its last resolve that may be ours */
    enum resolver resolver;   /* the most of ours among those */
    uint32_t pending_until;   /* the boundary of its pending reads */
    size_t first_pending;
    uint64_t changes;
    bool needed;        /* we read or write it at submission */
    bool written_early; /* in the first segment */
};

/* What only an open recording needs. All zeroes is a new list's, but for the indices. */
struct recorder {
    CommandList *list;
    enum pass pass;
    bool pass_suspends;
    unsigned unknown_queries; /* open, on heaps that we do not follow */
    bool queries_suspended;   /* ahead of a cut */
    bool bindings_stale;      /* the open list lacks some state */
    bool compute_stale;       /* it lacks only the compute root signature and its arguments */
    bool in_runtime_bundle;   /* calls are followed and not made, since the runtime makes them */
    int32_t region, region_span, list_span;
    uint32_t timestamps, regions_timed, own_measures;
    int32_t applied_region; /* the one whose predicate the open list has */
    bool applied_exactly;

    /* The first boundary after the last of these. */
    uint32_t after_writes, after_shaders, after_writes_by_address, after_null_uav_barrier;
    uint32_t all_readable_from, placed_readable_from;

    uint64_t changes; /* that may be to any buffer */
    size_t first_pending;
    enum resolver resolver; /* the most of ours in the open segment */

    /* For a runtime that moves reads: in the open segment. */
    bool stops_reads, has_unordered_write;

    /* For one that gates a clear only while it is drawing to the target. */
    enum finding is_drawing;
};

struct recording {
    struct ref ref;
    struct gpu *gpu;
    D3D12_COMMAND_LIST_TYPE type;
    ID3D12CommandAllocator *allocator;
    bool owns_allocator;
    HRESULT result;
    _Atomic unsigned holds;

    ARRAY(struct segment) segments;
    ARRAY(struct region) regions;
    ARRAY(struct command_record) commands;
    ARRAY(struct command_extra) extras;
    ARRAY(struct buffer_read) reads;
    ARRAY(struct step) steps;
    ARRAY(struct span) spans;
    ARRAY(struct buffer_use) uses;
    ARRAY(struct heap_use) heaps;
    struct map use_indices;
    uint32_t timer_count;
    struct arena device_memory, timestamps;

    bool resumes, suspends; /* a render pass, at its start and at its end */
    bool runs_shaders;
    bool all_written_early, placed_written_early; /* as in buffer_use */

    unsigned missed_cuts; /* a bit for each enum cut_reason */
    struct transcript transcript;
    struct recording *replacement;

    ARRAY(struct measure) measures;
    ARRAY(struct audited_draw) audited_draws;
    ARRAY(struct predicate_use) predicates;
    struct map predicate_indices;
    struct arena queries;
    struct recording *revision;   /* audited anew, with more known of which draws to force */
    struct recording *other_kind; /* audited if this one is not, and not if it is */
    enum finding is_audited;      /* unmeasured until it has something to audit */
    bool sets_first_layout;       /* so it must run once itself: see first_use_sets_layout */

    struct recorder now;
    struct bindings bindings;
    ARRAY(struct open_query) open_queries;
};

static inline uint32_t next_boundary(const struct recording *recording)
{
    return (uint32_t)recording->segments.count;
}

/* The state of the recording's device memory, which holds gates and what was copied aside. */
static inline uint32_t device_memory_state(const struct recording *recording)
{
    return recording->type == D3D12_COMMAND_LIST_TYPE_COPY ? D3D12_RESOURCE_STATE_COPY_SOURCE
                                                           : D3D12_RESOURCE_STATE_PREDICATION;
}

/* NULL if the recording does nothing to the buffer. */
const struct buffer_use *recording_find_use(const struct recording *recording,
                                            const struct resource *buffer);
