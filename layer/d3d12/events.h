/* What a list does to buffers and queries. validation.c notes it as the list is recorded, and
 * submission.c judges it each time that the list is submitted. */
#pragma once

#include "d3dkit/d3d12_newer.h"
#include "layer/d3d12/objects.h"

enum event_kind {
    EVENT_PREDICATE,
    EVENT_READ,
    EVENT_COPY,         /* into the buffer */
    EVENT_ACCESS_CLEAR, /* through a UAV */
    EVENT_SHADER_WRITE, /* to whichever buffer has the GPU address in `offset` */
    EVENT_TRANSITION,
    EVENT_ACCESS_BARRIER, /* a UAV barrier that names the buffer */
    EVENT_BUFFER_BARRIER, /* an enhanced one, as is the next */
    EVENT_GLOBAL_BARRIER,
    EVENT_END_QUERY,
    EVENT_RESOLVE
};

struct event {
    enum event_kind kind;
    uint32_t site;
    const char *method;
    struct tracked_resource *buffer; /* both are counted references, or NULL */
    struct tracked_heap *heap;
    uint64_t offset, size;
    uint32_t first, count;  /* queries */
    uint32_t before, after; /* states or accesses; a read has only `after` */
    enum barrier_part part;
    uint32_t shader_runs; /* the list's count so far */
};
