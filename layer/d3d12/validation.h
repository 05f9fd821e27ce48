/* The rules of a command list or a bundle, from Reset to Close. The hooks tell this module of each
 * call. Where a validate_ function gives false it has reported why, and the call must be dropped:
 * runtimes crash on several. The note_ functions keep what submission.h will judge, and are for
 * open lists, not bundles; a bundle's calls are noted on the list that executes it. */
#pragma once

#include "layer/d3d12/events.h"
#include "layer/frames.h"

/* A BeginQuery or an EndQuery, or the first query of a resolve. */
struct query_use {
    struct tracked_heap *heap; /* NULL if the program passed NULL */
    D3D12_QUERY_TYPE type;
    uint32_t index, site;
};

struct validation {
    struct device *device;
    D3D12_COMMAND_LIST_TYPE type;
    bool open;
    bool broken; /* a rule that fails Close has fired */
    ARRAY(struct query_use) open_queries;
    ARRAY(struct event) events;
    uint32_t shader_runs; /* draws and dispatches that may have written to a UAV unseen */

    /* A bound UAV need not be used. But a dispatch has no other output, so if it can reach only one
     * then it writes to that. */
    struct sole_view {
        uint64_t address; /* 0 if there is none */
        uint32_t parameter, site;
        bool has_rivals;
    } sole_view;
};

/* It starts closed. The caller keeps the device alive. */
void validation_init(struct validation *list, struct device *device, D3D12_COMMAND_LIST_TYPE type);
void validation_reset(struct validation *list);
void validation_free(struct validation *list);

/* At Close, while open_queries is not empty: reports one, and gives it for the caller to end. */
struct query_use validation_end_open_query(struct validation *list, uint32_t site);

/* Gives false if Close must fail. */
bool validation_close(struct validation *list);

/* Whether the list can take a predication or query call at all. The other validate_ functions ask
 * this themselves; it is for calls on a query heap that we do not track. */
bool validate_list(struct validation *list, const char *method, uint32_t site);

/* With no buffer, `site` is needed only if the list is closed or a bundle. */
bool validate_set_predication(struct validation *list, struct tracked_resource *buffer,
                              uint64_t offset, D3D12_PREDICATION_OP operation, uint32_t site);

bool validate_begin_query(struct validation *list, const struct query_use *query);

/* A query that is open is ended whatever the call's type, which becomes the one it began with. */
bool validate_end_query(struct validation *list, struct query_use *query);
bool validate_resolve(struct validation *list, const struct query_use *first, uint32_t count,
                      struct tracked_resource *target, uint64_t offset);

/* `caller` is the hook's CALLER. The site is looked up only if the call concerns a buffer. */
void note_barriers(struct validation *list, uint32_t count, const D3D12_RESOURCE_BARRIER *barriers,
                   const struct frame *caller);
void note_enhanced_barriers(struct validation *list, uint32_t count,
                            const struct barrier_group *groups, const struct frame *caller);

/* Either resource may be NULL or a texture. `size` is UINT64_MAX if the bytes are not known. */
void note_copy(struct validation *list, const char *method, struct tracked_resource *target,
               uint64_t offset, uint64_t size, struct tracked_resource *source,
               const struct frame *caller);
void note_access_clear(struct validation *list, const char *method, struct tracked_resource *target,
                       const struct frame *caller);

/* For SetComputeRootUnorderedAccessView. */
void note_root_access_view(struct validation *list, uint32_t parameter, uint64_t address,
                           const struct frame *caller);

/* For SetDescriptorHeaps, SetGraphicsRootUnorderedAccessView and ExecuteBundle, after which we
 * cannot tell which UAVs a shader uses. */
void note_unseen_views(struct validation *list);

/* For Dispatch. */
void note_dispatch(struct validation *list);

/* For every other call that runs shaders: draws, meshes, rays and graphs. */
static inline void note_draw(struct validation *list)
{
    list->shader_runs += list->sole_view.has_rivals;
}

/* For ExecuteIndirect. Either buffer may be NULL. */
void note_indirect(struct validation *list, struct tracked_resource *arguments,
                   struct tracked_resource *counter);

/* For calls that may write to any buffer: SOSetTargets, WriteBufferImmediate, the atomic copies. */
void note_unseen_write(struct validation *list);

/* For validation*.c. */

void validation_add_event(struct validation *list, struct event event);

/* The call that a message about `rule` is for. Notes if the rule always fails Close. */
struct call_info validation_fault(struct validation *list, enum rule rule, uint32_t site);

/* The same, for a case that the core runtime checks, and that therefore fails Close. */
struct call_info validation_core_fault(struct validation *list, enum rule rule, uint32_t site);

#define LIST_REPORT(list, rule, site, ...) \
    message_report(validation_fault(list, rule, site), rule, __VA_ARGS__)
