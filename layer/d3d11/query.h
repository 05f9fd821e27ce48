/* The program's queries and predicates: making them, and what they say of themselves. */
#pragma once

#include "layer/d3d11/device.h"
#include "layer/d3d11/proxies.h"
#include "layer/d3d11/results.h"
#include "layer/messages.h"
#include "layer/names.h"

struct tracked_query {
    struct query base;
    struct device11 *device;
    void *interface10;
    struct name name;
    atomic_uint open_on_deferred; /* how many deferred contexts are inside a range of it */
    _Atomic uint32_t begin_site;  /* of its last Begin, on any context */
    bool has_gated;               /* any command, since it was set on the immediate context */
    struct proxy_history proxies;
    struct result_use result;
};

/* Finds it by its Direct3D 10 or 11 interface. */
static inline struct tracked_query *query_of(const void *object)
{
    return object ? registry_find(object, TRACKED_QUERIES) : NULL;
}

static inline struct quoted query_quote(struct query *query)
{
    return name_quote(&((struct tracked_query *)query)->name,
                      query_is_predicate(query->desc.Query) ? NOUN_PREDICATE : NOUN_QUERY);
}

static inline struct earlier_call query_last_begin(struct query *query)
{
    return (struct earlier_call){"Begin", ((struct tracked_query *)query)->begin_site};
}

/* GetDataSize, as Direct3D gives it. */
UINT STDMETHODCALLTYPE query_data_size(ID3D11Asynchronous *self);
UINT STDMETHODCALLTYPE query_data_size10(ID3D10Query *self);

extern const struct hook_set query_creation_hooks10, query_creation_hooks11;
