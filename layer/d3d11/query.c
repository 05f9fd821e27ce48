#include "layer/d3d11/query.h"

#include "layer/d3d11/context.h"

static const char *type_name(D3D11_QUERY type)
{
    static const char *const names[] = {"EVENT", "OCCLUSION", "TIMESTAMP", "TIMESTAMP_DISJOINT",
                                        "PIPELINE_STATISTICS"};
    if ((size_t)type < COUNT_OF(names))
        return names[type];
    return query_is_predicate(type)                            ? "SO_OVERFLOW_PREDICATE"
           : (size_t)type <= D3D11_QUERY_SO_STATISTICS_STREAM3 ? "SO_STATISTICS"
                                                               : "unknown";
}

static bool is_legal(struct call_info call, const D3D11_QUERY_DESC *desc, bool as_predicate)
{
    const char *method = as_predicate ? "CreatePredicate" : "CreateQuery";
    if (as_predicate && !query_is_predicate(desc->Query))
        message_report(call, RULE_NOT_A_PREDICATE, "%s: a query of type %s is not a predicate",
                       method, type_name(desc->Query));
    else if (as_predicate && desc->Query > D3D11_QUERY_SO_OVERFLOW_PREDICATE)
        message_report(call, RULE_NOT_A_PREDICATE,
                       "%s: the overflow predicate of stream %d comes from CreateQuery alone",
                       method, (int)(desc->Query - D3D11_QUERY_SO_OVERFLOW_PREDICATE_STREAM0) / 2);
    else if ((desc->MiscFlags & D3D11_QUERY_MISC_PREDICATEHINT) &&
             desc->Query != D3D11_QUERY_OCCLUSION_PREDICATE)
        message_report(call, RULE_HINT_NOT_ALLOWED, "%s: a query of type %s cannot be a hint",
                       method, type_name(desc->Query));
    else
        return true;
    return false;
}

static HRESULT STDMETHODCALLTYPE set_private_data(ID3D11Query *self, REFGUID guid, UINT size,
                                                  const void *data)
{
    struct tracked_query *query = query_of(self);
    if (query)
        name_set_from_private_data(&query->name, guid, data, size, sizeof(WCHAR));
    return REAL(self)->SetPrivateData(self, guid, size, data);
}

static bool is_our_predicate(const void *object)
{
    const struct tracked_query *query = query_of(object);
    return query && query_is_predicate(query->base.desc.Query);
}

static void correct_desc(const void *object, void *desc)
{
    const struct tracked_query *query = query_of(object);
    if (query)
        memcpy(desc, &query->base.desc, sizeof(query->base.desc));
}

UINT STDMETHODCALLTYPE query_data_size(ID3D11Asynchronous *self)
{
    return is_our_predicate(self) ? sizeof(BOOL) : REAL(self)->GetDataSize(self);
}

UINT STDMETHODCALLTYPE query_data_size10(ID3D10Query *self)
{
    return is_our_predicate(self) ? sizeof(BOOL) : REAL(self)->GetDataSize(self);
}

static void STDMETHODCALLTYPE get_desc(ID3D11Query *self, D3D11_QUERY_DESC *desc)
{
    REAL(self)->GetDesc(self, desc);
    correct_desc(self, desc);
}

static void STDMETHODCALLTYPE get_desc1(ID3D11Query1 *self, D3D11_QUERY_DESC1 *desc)
{
    REAL(self)->GetDesc1(self, desc);
    correct_desc(self, desc);
}

static void STDMETHODCALLTYPE get_desc10(ID3D10Query *self, D3D10_QUERY_DESC *desc)
{
    REAL(self)->GetDesc(self, desc);
    correct_desc(self, desc);
}

static void hook_query(ID3D11Query *object, ID3D10Query *interface10)
{
    static const struct hook shared[] = {HOOK(ID3D11Query, SetPrivateData, set_private_data)};
    static const struct hook hooks11[] = {
        HOOK(ID3D11Asynchronous, GetDataSize, query_data_size),
        HOOK(ID3D11Query, GetDesc, get_desc),
        HOOK(ID3D11Query1, GetDesc1, get_desc1),
    };
    static const struct hook hooks10[] = {HOOK(ID3D10Query, GetDataSize, query_data_size10),
                                          HOOK(ID3D10Query, GetDesc, get_desc10)};
    if (interface10)
        vtable_patch(interface10, SLOTS_OF(ID3D10Query),
                     (struct hook_set[]){
                         {hooks10, COUNT_OF(hooks10)}, {shared, COUNT_OF(shared)}, range_hooks10},
                     3);
    vtable_remember(interface10);
    vtable_patch(object,
                 d3d11_serves_as(object, &IID_ID3D11Query1) ? SLOTS_OF(ID3D11Query1)
                                                            : SLOTS_OF(ID3D11Query),
                 (struct hook_set[]){{hooks11, COUNT_OF(hooks11)}, {shared, COUNT_OF(shared)}}, 2);
}

static void destroy(void *object)
{
    struct tracked_query *query = object;
    ref_drop(query->base.range);
    witness_free(&query->device->player.meter, &query->base.witness);
    ref_drop(query->device);
    name_free(&query->name);
    free(query);
}

/* On any thread, so a range that is left open is only marked. */
static void query_destroyed(void *state)
{
    struct tracked_query *query = state;
    registry_remove(query->interface10, TRACKED_QUERIES);
    vtable_forget(query->interface10);
    result_drop(&query->result);
    if (query->base.building && query->base.range)
        query->base.range->abandoned = true;
}

static void track(struct device11 *device, void *made, const D3D11_QUERY_DESC *desc)
{
    ID3D11Query *object = d3d11_as(made, &IID_ID3D11Query);
    if (!object)
        return;
    struct tracked_query *query = mem_zeroed(1, sizeof(*query));
    ref_init(&query->base.ref, destroy);
    query->base.object = (ID3D11Asynchronous *)object;
    query->base.desc = *desc;
    query->base.counters = player_counters(&device->player, desc->Query);
    query->device = ref_take(device);
    query->interface10 = d3d11_as(object, &IID_ID3D10Query);
    if (query->interface10)
        registry_add(query->interface10, TRACKED_QUERIES, query);
    hook_query(object, query->interface10);
    com_track(object, TRACKED_QUERIES, query, query_destroyed);
}

struct creation {
    enum api api;
    size_t slot;
    bool as_predicate;
    size_t desc_size;
};

/* Every predicate is a plain occlusion predicate to the runtime, which may have no other kind. */
static HRESULT create(void *self, const D3D11_QUERY_DESC *desc, void **made,
                      struct creation creation, const struct frame *caller)
{
    HRESULT(STDMETHODCALLTYPE *const *methods)
    (void *, const void *, void **) = vtable_original(self);
    struct device11 *device = desc && !hooks_suspended() ? device11_of(self) : NULL;
    if (!device)
        return methods[creation.slot](self, desc, made);
    if (!is_legal((struct call_info){creation.api, site_at(caller), device->info_queue.store}, desc,
                  creation.as_predicate)) {
        if (made)
            *made = NULL;
        return E_INVALIDARG;
    }
    D3D11_QUERY_DESC1 plain = {0};
    memcpy(&plain, desc, creation.desc_size);
    if (query_is_predicate(desc->Query)) {
        plain.Query = D3D11_QUERY_OCCLUSION_PREDICATE;
        plain.MiscFlags &= ~(UINT)D3D11_QUERY_MISC_PREDICATEHINT;
    }
    hooks_suspend();
    HRESULT result = methods[creation.slot](self, &plain, made);
    if (result == S_OK && made)
        track(device, *made, desc);
    hooks_resume();
    return result;
}

#define CREATION_HOOK(api, interface, method, as_predicate, desc_type) \
    static HRESULT STDMETHODCALLTYPE interface##_##method##_hook(void *self, const void *desc, \
                                                                 void **made) \
    { \
        return create( \
            self, desc, made, \
            (struct creation){api, SLOT_OF(interface, method), as_predicate, sizeof(desc_type)}, \
            CALLER); \
    }

CREATION_HOOK(API_D3D10, ID3D10Device, CreateQuery, false, D3D10_QUERY_DESC)
CREATION_HOOK(API_D3D10, ID3D10Device, CreatePredicate, true, D3D10_QUERY_DESC)
CREATION_HOOK(API_D3D11, ID3D11Device, CreateQuery, false, D3D11_QUERY_DESC)
CREATION_HOOK(API_D3D11, ID3D11Device, CreatePredicate, true, D3D11_QUERY_DESC)
CREATION_HOOK(API_D3D11, ID3D11Device3, CreateQuery1, false, D3D11_QUERY_DESC1)

static const struct hook creation10[] = {
    {SLOT_OF(ID3D10Device, CreateQuery), ID3D10Device_CreateQuery_hook},
    {SLOT_OF(ID3D10Device, CreatePredicate), ID3D10Device_CreatePredicate_hook},
};

static const struct hook creation11[] = {
    {SLOT_OF(ID3D11Device, CreateQuery), ID3D11Device_CreateQuery_hook},
    {SLOT_OF(ID3D11Device, CreatePredicate), ID3D11Device_CreatePredicate_hook},
    {SLOT_OF(ID3D11Device3, CreateQuery1), ID3D11Device3_CreateQuery1_hook},
};

const struct hook_set query_creation_hooks10 = {creation10, COUNT_OF(creation10)};
const struct hook_set query_creation_hooks11 = {creation11, COUNT_OF(creation11)};
