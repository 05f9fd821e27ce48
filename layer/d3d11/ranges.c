/* Begin, End and GetData, with their rules. Direct3D 11 has them on the context, and Direct3D 10 on
 * the query. */
#include "layer/d3d11/context.h"
#include "layer/d3d11/recording.h"
#include "layer/log.h"

enum {
    POLLS_IN_A_SPIN = 3
};

static bool has_range(const struct query *query)
{
    return query->desc.Query != D3D11_QUERY_EVENT && query->desc.Query != D3D11_QUERY_TIMESTAMP;
}

static struct query **find_open(struct context *context, const struct query *query)
{
    ARRAY_EACH(open, &context->open_queries)
        if (*open == query)
            return open;
    return NULL;
}

bool context_is_building(struct context *context, const struct query *query)
{
    return context_is_deferred(context) ? find_open(context, query) != NULL : query->building;
}

/* The runtime gets the queries that we do not measure, for a list that is left to it. */
static void record(struct context *context, enum method11 method, const struct query *query,
                   uint32_t site)
{
    const struct call11 call = {
        .method = method, .site = site, .arguments[0].pointer = query->object};
    if (!query->counters)
        call11_make(context->object, &call);
    recording11_add(context, &call);
}

static struct call_info call_since_set(const struct visit *visit)
{
    return call_after(visit_call(visit),
                      (struct earlier_call){"SetPredication", visit->context->binding.site});
}

static void begin(const struct visit *visit, struct tracked_query *tracked)
{
    struct context *context = visit->context;
    struct query *query = &tracked->base;
    bool building = context_is_building(context, query);
    if (!has_range(query)) {
        message_report(visit_call(visit), RULE_QUERY_BEGIN_UNSUPPORTED,
                       "Begin: %s is %s, which has no range", query_quote(query).text,
                       query->desc.Query == D3D11_QUERY_EVENT ? "an event" : "a timestamp");
        return;
    }
    if (query == context->binding.query)
        message_report(call_since_set(visit), RULE_BEGIN_WHILE_PREDICATING,
                       "Begin: %s is the predicate that is set", query_quote(query).text);
    else if (building)
        message_report(
            call_after(visit_call(visit), query_last_begin(query)), RULE_QUERY_BEGIN_TWICE,
            "Begin: %s has already begun, so its range starts again", query_quote(query).text);

    tracked->begin_site = visit->site;
    if (!context_is_deferred(context)) {
        proxies_begin(context, query);
        return;
    }
    if (!building) {
        *ARRAY_ADD(&context->open_queries) = ref_take(query);
        tracked->open_on_deferred++;
    }
    record(context, CALL_Begin, query, visit->site);
}

static void end_deferred(struct context *context, struct query *query, uint32_t site)
{
    struct query **open = find_open(context, query);
    record(context, CALL_End, query, site);
    if (open) {
        ARRAY_DROP(&context->open_queries, open);
        ((struct tracked_query *)query)->open_on_deferred--;
        ref_drop(query);
    }
}

void context_end_open_ranges(struct context *context, uint32_t site)
{
    while (context->open_queries.count)
        end_deferred(context, context->open_queries.items[0], site);
}

static void end(const struct visit *visit, struct tracked_query *tracked)
{
    struct context *context = visit->context;
    struct query *query = &tracked->base;
    bool unmatched = has_range(query) && !context_is_building(context, query);
    if (query == context->binding.query)
        message_report(call_since_set(visit), RULE_END_WHILE_PREDICATING,
                       "End: %s is the predicate that is set", query_quote(query).text);
    else if (unmatched && visit->api == API_D3D11 && (query->building || tracked->open_on_deferred))
        message_report(call_after(visit_call(visit), query_last_begin(query)),
                       RULE_QUERY_CROSSES_CONTEXTS, "End: %s began on another context",
                       query_quote(query).text);
    else if (unmatched)
        message_report(visit_call(visit), RULE_QUERY_END_WITHOUT_BEGIN,
                       "End: %s has not begun, so its range is empty", query_quote(query).text);

    if (context_is_deferred(context))
        end_deferred(context, query, visit->site);
    else
        proxies_end(context, query, query_is_predicate(query->desc.Query) ? visit->site : 0);
}

static HRESULT check_get_data(const struct visit *visit, struct query *query, const void *data,
                              UINT size, UINT right_size)
{
    if (context_is_deferred(visit->context)) {
        message_report(visit_call(visit), RULE_GETDATA_INVALID,
                       "GetData: a deferred context cannot read %s", query_quote(query).text);
    } else if (size && query_is_hint(query)) {
        message_report(visit_call(visit), RULE_GETDATA_ON_HINT,
                       "GetData: %s is a hint, and has no data", query_quote(query).text);
    } else if (size && (size != right_size || !data)) {
        struct call_info call = visit_call(visit);
        call.message_id = ID_GETDATA_INVALID_DATASIZE;
        message_report(call, RULE_GETDATA_INVALID, "GetData: %s has %u bytes of data, not %u%s",
                       query_quote(query).text, right_size, size, data ? "" : " at NULL");
        return E_INVALIDARG;
    } else if (query->building && visit->context->device->is_replaying) {
        return S_FALSE; /* in another thread's list, which programs get away with */
    } else if (query->building) {
        message_report(call_after(visit_call(visit), query_last_begin(query)), RULE_GETDATA_INVALID,
                       "GetData: %s has begun and not ended", query_quote(query).text);
    } else if (!query->issued) {
        message_report(visit_call(visit), RULE_GETDATA_NEVER_ISSUED,
                       "GetData: %s has never been issued", query_quote(query).text);
    } else {
        return S_OK;
    }
    return DXGI_ERROR_INVALID_CALL;
}

static void follow_spin(const struct visit *visit, const struct query *query, HRESULT result)
{
    struct spin *spin = &visit->context->spin;
    if (spin->query != query)
        *spin = (struct spin){query, 0, os_now_ns()};
    if (result == S_FALSE) {
        spin->polls++;
        return;
    }
    if (spin->polls >= POLLS_IN_A_SPIN && query->counters == 1U << SAMPLES)
        log_habit(visit->api, HABIT_GETDATA_SPIN, visit->site, spin->polls + 1,
                  os_now_ns() - spin->start_ns);
    spin->query = NULL;
}

/* Gives whether we have answered. If not, the runtime should. */
static bool answer(const struct visit *visit, struct query *query, void *data, UINT size,
                   UINT right_size, UINT flags, HRESULT *result)
{
    struct player *player = &visit->context->device->player;
    bool may_flush = !(flags & D3D11_ASYNC_GETDATA_DONOTFLUSH);
    *result = check_get_data(visit, query, data, size, right_size);
    if (*result == S_OK && !player_may_ask(player, query, may_flush))
        *result = S_FALSE;
    if (*result != S_OK || !query->counters)
        return *result != S_OK;
    *result = player_get_data(player, query, data, size, may_flush);
    /* Advice must not depend on --audit, which alone has us count these. */
    if (query->counters == 1U << PIPELINE)
        return true;
    follow_spin(visit, query, *result);
    result_note_poll(&((struct tracked_query *)query)->result,
                     &visit->context->device->results_read, visit->api, visit->site,
                     *result != S_FALSE);
    return true;
}

static HRESULT end_get_data(const struct visit *visit, const struct tracked_query *query,
                            UINT flags, HRESULT result)
{
    struct player *player =
        query && visit->context && SUCCEEDED(result) ? &visit->context->device->player : NULL;
    if (player)
        timeline_note_poll(&player->timeline, query->base.moment,
                           !(flags & D3D11_ASYNC_GETDATA_DONOTFLUSH), result == S_OK);
    if (player && result == S_FALSE && player->options->timing)
        player_interrupt(player);
    /* The program has seen the GPU get this far, so the log should too. */
    if (player && result == S_OK) {
        meter_note_reached(&player->meter, query->base.ended);
        player_interrupt(player);
        player_deliver(player, PEEK, false);
    }
    visit_end(visit);
    return result;
}

/* A counter, say. */
static void pass_on(const struct visit *visit, Context *self, struct call11 call)
{
    call11_make(self, &call);
    if (visit->context && context_is_deferred(visit->context))
        recording11_add(visit->context, &call);
}

static Context *context_of(const struct tracked_query *query)
{
    return query ? query->device->player.meter.context : NULL;
}

static void STDMETHODCALLTYPE begin11(Context *self, ID3D11Asynchronous *object)
{
    struct tracked_query *query = query_of(object);
    struct visit visit = visit_begin(self, API_D3D11, query ? CALLER : NULL);
    if (query && visit.context)
        begin(&visit, query);
    else
        pass_on(&visit, self, CALL11(Begin, {.pointer = object}));
    visit_end(&visit);
}

static void STDMETHODCALLTYPE end11(Context *self, ID3D11Asynchronous *object)
{
    struct tracked_query *query = query_of(object);
    struct visit visit = visit_begin(self, API_D3D11, query ? CALLER : NULL);
    if (query && visit.context)
        end(&visit, query);
    else
        pass_on(&visit, self, CALL11(End, {.pointer = object}));
    visit_end(&visit);
}

static HRESULT STDMETHODCALLTYPE get_data11(Context *self, ID3D11Asynchronous *object, void *data,
                                            UINT size, UINT flags)
{
    struct tracked_query *query = query_of(object);
    struct visit visit = visit_begin(self, API_D3D11, query ? CALLER : NULL);
    HRESULT result;
    if (!query || !visit.context ||
        !answer(&visit, &query->base, data, size, query_data_size(object), flags, &result))
        result = REAL(self)->GetData(self, object, data, size, flags);
    return end_get_data(&visit, query, flags, result);
}

static void STDMETHODCALLTYPE begin10(ID3D10Query *self)
{
    struct tracked_query *query = query_of(self);
    struct visit visit = visit_begin(context_of(query), API_D3D10, CALLER);
    if (query && visit.context)
        begin(&visit, query);
    else
        REAL(self)->Begin(self);
    visit_end(&visit);
}

static void STDMETHODCALLTYPE end10(ID3D10Query *self)
{
    struct tracked_query *query = query_of(self);
    struct visit visit = visit_begin(context_of(query), API_D3D10, CALLER);
    if (query && visit.context)
        end(&visit, query);
    else
        REAL(self)->End(self);
    visit_end(&visit);
}

static HRESULT STDMETHODCALLTYPE get_data10(ID3D10Query *self, void *data, UINT size, UINT flags)
{
    struct tracked_query *query = query_of(self);
    struct visit visit = visit_begin(context_of(query), API_D3D10, CALLER);
    /* DXVK reports Direct3D 11's size for these, which does not make the program wrong. */
    bool is_statistics = query && query->base.desc.Query == D3D11_QUERY_PIPELINE_STATISTICS &&
                         size == sizeof(D3D10_QUERY_DATA_PIPELINE_STATISTICS);
    HRESULT result;
    if (!query || !visit.context ||
        !answer(&visit, &query->base, data, size, is_statistics ? size : query_data_size10(self),
                flags, &result))
        result = REAL(self)->GetData(self, data, size, flags);
    return end_get_data(&visit, query, flags, result);
}

static const struct hook hooks10[] = {
    HOOK(ID3D10Query, Begin, begin10),
    HOOK(ID3D10Query, End, end10),
    HOOK(ID3D10Query, GetData, get_data10),
};

static const struct hook hooks11[] = {
    HOOK(ID3D11DeviceContext, Begin, begin11),
    HOOK(ID3D11DeviceContext, End, end11),
    HOOK(ID3D11DeviceContext, GetData, get_data11),
};

const struct hook_set range_hooks10 = {hooks10, COUNT_OF(hooks10)};
const struct hook_set range_hooks11 = {hooks11, COUNT_OF(hooks11)};
