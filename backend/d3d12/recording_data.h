/* What a recording holds. recording*.c write it; once it is closed, executions only read it. */
#pragma once

#include "backend/d3d12/bindings.h"
#include "backend/d3d12/recording.h"
#include "base/map.h"

enum {
    NONE = -1
};

/* Bytes that an interlude brings back to the CPU. */
struct buffer_read {
    ID3D12Resource *buffer;
    uint64_t offset;
    uint32_t size;
    D3D12_RESOURCE_STATES state; /* that the buffer is in by then */
    uint32_t interlude;
    struct slice gate; /* where to put 0 or 1 for the runtime to predicate on, if anywhere */
};

struct segment {
    CommandList *list; /* NULL for the end marker, which only has an interlude */
    bool borrowed;     /* the program's own list */
    bool has_work, has_draw, has_dispatch;
    int32_t gate; /* the region whose value decides whether it is submitted, or NONE */
    size_t first_step, first_span;
    ARRAY(uint32_t) reads; /* made by the interlude before it */
};

struct region {
    struct predication_call call;
    int32_t read, timer;
    size_t first_command;
    size_t first_step;
    uint64_t writes_at_start; /* of its buffer */
};

/* What only some commands have. */
struct command_extra {
    size_t command;
    int32_t arguments_read, counter_read; /* of ExecuteIndirect */
    uint32_t max_count, stride;
    int32_t live_read; /* the value by now, for a runtime that does not latch */
    bool overwritten, in_bundle;
};

/* What happens to query results, in order. */
struct step {
    enum {
        STEP_PIECE,
        STEP_END,
        STEP_RESOLVE,
        STEP_COPY
    } kind;
    struct query_call query;
    bool follows_piece; /* PIECE, END */
    bool fixable;       /* RESOLVE: the next interlude may still rewrite its output */
    int32_t timer;      /* END */
    struct resource *target, *source;
    uint64_t offset, source_offset;
    uint64_t size; /* RESOLVE: in queries. COPY: in bytes */
};

/* Two timestamps around a stretch of one segment. */
struct span {
    struct slice stamps;
    uint32_t timer;
};

struct open_query {
    struct query_call call;
    bool follows_piece;
    int32_t timer, span;
};

/* What the recording has done to a buffer. */
struct buffer_use {
    struct resource *buffer;
    D3D12_RESOURCE_STATES state; /* 0 until known */
    uint32_t settled_from;       /* the first interlude after its last write or barrier */
    uint32_t unfixed_until;      /* likewise, after its last fixable resolve */
    uint64_t writes;
    bool needed; /* we read or write it at submission */
};

/* The queries of one heap that fixable resolves in the open segment have read. */
struct unfixed_range {
    struct query_heap *heap;
    uint32_t first, end;
};

struct recording {
    struct ref ref;
    struct gpu *gpu;
    D3D12_COMMAND_LIST_TYPE type;
    ID3D12CommandAllocator *allocator;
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
    ARRAY(struct query_heap *) heaps;
    uint32_t timer_count;
    struct arena device_memory, timestamps;

    /* Only while it is open. */
    CommandList *list;
    struct bindings bindings;
    bool bindings_stale;
    int32_t region, applied_region, region_span;
    uint32_t all_settled_from; /* as in buffer_use, for writes that name no buffer */
    struct map use_indices;
    ARRAY(struct open_query) open_queries;
    ARRAY(struct unfixed_range) unfixed;
};

/* Shared by recording*.c. */

static inline uint32_t next_interlude(const struct recording *recording)
{
    return (uint32_t)recording->segments.count;
}

/* Ends the open segment and starts another. */
void recording_cut(struct recording *recording);

/* Gives the list of a segment with this gate, after a cut if the open one has another. */
CommandList *recording_segment_for(struct recording *recording, int32_t gate);

/* The pointer is good until the next buffer is first used. */
struct buffer_use *recording_use(struct recording *recording, struct resource *buffer);

int32_t recording_start_span(struct recording *recording, uint32_t timer);
void recording_stop_span(struct recording *recording, int32_t *span);

void recording_suspend_queries(struct recording *recording);
void recording_resume_queries(struct recording *recording);
