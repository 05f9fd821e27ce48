/* Predication on the immediate context: decides whether each command runs, and delivers regions
 * once their values, arguments and times are in. Call it from wherever that context may be used. */
#pragma once

#include "backend/d3d11/audit.h"
#include "backend/d3d11/frame_times.h"
#include "backend/d3d11/hints.h"
#include "backend/d3d11/meter.h"
#include "backend/outcome.h"
#include "capture/sampling.h"

/* The backend's side of one of the program's queries, first in the layer's struct. */
struct query {
    struct ref ref;
    ID3D11Asynchronous *object;
    D3D11_QUERY_DESC desc; /* as the program gave it */
    unsigned counters;     /* see player_counters */
    atomic_bool building;  /* on the immediate context */
    bool issued;
    uint64_t ended;         /* the meter's count at its last End */
    struct moment moment;   /* of that End */
    struct range *range;    /* the latest, if we measure this kind */
    struct witness witness; /* after one that is left to the runtime */
};

static inline bool query_is_hint(const struct query *query)
{
    return query->desc.MiscFlags & D3D11_QUERY_MISC_PREDICATEHINT;
}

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

    /* For player_audit. */
    const struct call11 *call;
    bool streams; /* a draw whose shaders declare stream output */
};

struct player {
    struct meter meter;
    const struct options *options;
    enum treatment treatments[COMMAND_COUNT]; /* measured under `native` only */
    void (*deliver)(struct player *player, struct finished_region *region);

    /* Lets go of all locks for a moment, in which other threads may use the context. Our only waits
     * for the GPU are made of these. */
    void (*pause)(struct player *player);

    struct timeline timeline;
    struct binding binding;
    uint64_t bindings;     /* so far */
    struct range *latched; /* NULL if the predicate had no result when it was set */
    struct moment latched_end;
    bool has_gated;        /* any command since it was set */
    struct hint_lead lead; /* at the first of those */
    uint64_t wait_ns;      /* not yet charged to a command */
    struct pending *first_pending, *last_pending, *open;
    atomic_size_t pending_count;
    uint64_t regions_timed;
    struct frame_times frame_times;
    struct auditor auditor;
};

/* Measures what the runtime does with predicates, on a device that the program has not used yet. */
void player_probe(struct player *player);

/* The counters behind a kind of query; none if it is left to the runtime. */
unsigned player_counters(const struct player *player, D3D11_QUERY type);

void player_begin(struct player *player, struct query *query);
void player_end(struct player *player, struct query *query, uint32_t site,
                struct frame_stamp frame);

/* For a query that we do not measure, once the runtime has been given its End, or a list with one.
 */
void player_note_issued(struct player *player, struct query *query);

/* Whether the runtime may be asked for the result of one that we do not measure. */
bool player_may_ask(struct player *player, struct query *query, bool may_flush);

/* For an ended query that we measure. `size` is 0, or that of the result. */
HRESULT player_get_data(struct player *player, struct query *query, void *data, UINT size,
                        bool may_flush);

void player_set(struct player *player, struct binding binding);

/* Waits until the next command can be decided. Another thread may change the binding meanwhile. */
void player_await(struct player *player);

/* The same, for a command that this predicate is going to gate. */
void player_await_query(struct player *player, const struct query *query);

/* For a command while a predicate is set. Gives whether the runtime should have it. */
bool player_command(struct player *player, const struct issued_command *command);

/* With --audit, for every command, after player_command if a predicate is set. `runs` is what that
 * gave. Gives whether the runtime should have the command, after which comes player_end_command. */
bool player_audit(struct player *player, const struct issued_command *command, bool runs);

static inline void player_end_command(struct player *player)
{
    if (player->auditor.open)
        audit_end(&player->auditor, &player->meter);
}

/* Whether draws with no predicate are measured in this frame. */
static inline bool player_audits_all(const struct player *player, struct frame_stamp frame)
{
    return player->options->audit == AUDIT_ALL && sampling_audits(player->options, frame);
}

/* Before any command, predicated or not, once nothing is left to wait for. */
static inline void player_time_frame(struct player *player, enum api api, struct frame_stamp frame)
{
    if (player->options->timing)
        frame_times_start(&player->frame_times, &player->meter, api, frame);
}

/* Stops timing the current region and the frame, ahead of a wait or a submission. */
void player_interrupt(struct player *player);

static inline bool player_has_pending(const struct player *player)
{
    return player->pending_count || player->frame_times.count;
}

/* Delivers what is complete. With `may_map` that includes indirect commands, whose arguments must
 * be mapped, which on wined3d waits for its thread. */
void player_deliver(struct player *player, enum patience patience, bool may_map);

/* Waits for all that is pending, and delivers it. */
void player_finish(struct player *player);

/* Delivers all that is pending with what is known now, and makes no call on the context. */
void player_abandon(struct player *player);
