/* Predication on the immediate context: decides whether each command runs, and delivers regions
 * once their values, arguments and times are in. Call it from wherever that context may be used. */
#pragma once

#include "backend/d3d11/meter.h"
#include "backend/outcome.h"
#include "capture/options.h"

/* The backend's side of one of the program's queries, first in the layer's struct. */
struct query {
    struct ref ref;
    ID3D11Asynchronous *object;
    D3D11_QUERY_DESC desc; /* as the program gave it */
    atomic_bool building;  /* on the immediate context */
    struct range *range;   /* the latest, if we measure this kind */
};

/* The counters behind a kind of query; none if it is left to the runtime. */
unsigned query_counters(D3D11_QUERY type);
bool query_is_predicate(D3D11_QUERY type);

/* `query` is NULL for no predicate. `object` and `site` are for the log. */
struct binding {
    struct query *query;
    BOOL value;
    uint32_t object, site;
};

struct issued_command {
    struct command_record record;
    enum api api;
    struct frame_stamp frame;
    ID3D11Buffer *arguments; /* of an indirect command */
    UINT arguments_offset;
};

struct player {
    struct meter meter;
    const struct options *options;
    enum treatment treatments[COMMAND_COUNT]; /* measured under `native` only */
    void (*deliver)(struct player *player, struct finished_region *region);

    struct binding binding;
    struct range *latched; /* NULL if the predicate had no result when it was set */
    bool has_gated;        /* any command since it was set */
    struct pending *first_pending, *last_pending, *open;
    size_t pending_count;
};

/* Measures what the runtime does with predicates, on a device that the program has not used yet. */
void player_probe(struct player *player);

void player_begin(struct player *player, struct query *query);
void player_end(struct player *player, struct query *query, uint32_t site);

/* For an ended query that we measure. `data` is NULL, or has room for the result. */
HRESULT player_get_data(struct player *player, struct query *query, void *data, bool may_flush);

void player_set(struct player *player, struct binding binding);

/* For a command while a predicate is set. Gives whether the runtime should have it. */
bool player_command(struct player *player, const struct issued_command *command);

/* Ends the region's current stretch, and delivers what is complete. */
void player_sync(struct player *player, enum patience patience);

/* Delivers all that is pending with what is known now, and makes no call on the context. */
void player_abandon(struct player *player);
