#include "tests/double12/list.h"

#include <stdio.h>

static void refuse(struct list *list, const char *method, const char *why)
{
    fprintf(stderr, "double12: %s %s, so Close fails\n", method, why);
    list->progress.refused = true;
}

static D3D12_COMMAND_LIST_TYPE STDMETHODCALLTYPE get_type(struct list *list)
{
    return INNER(list->translator.list, GetType);
}

static const char *objection(struct list *list, const struct call *call)
{
    const struct progress *progress = &list->progress;
    if (progress->in_pass && call_has(call, NOT_IN_PASS))
        return "is inside a render pass";
    if (!progress->in_pass && call->method == CALL_EndRenderPass)
        return "is outside a render pass";
    if (get_type(list) == D3D12_COMMAND_LIST_TYPE_BUNDLE && call_has(call, NOT_IN_BUNDLE))
        return "is in a bundle";
    if (call->method == CALL_DispatchRays && progress->pipeline_set_by != CALL_SetPipelineState1)
        return "has no state object";
    if (call->method == CALL_DispatchGraph && progress->pipeline_set_by != CALL_SetProgram)
        return "has no program";
    return NULL;
}

static void follow(struct progress *progress, const struct call *call)
{
    switch (call->method) {
    case CALL_BeginRenderPass:
    case CALL_EndRenderPass:
        progress->in_pass = call->method == CALL_BeginRenderPass;
        break;
    case CALL_BeginQuery:
        progress->open_queries++;
        break;
    case CALL_EndQuery:
        progress->open_queries -= call->arguments[1].u != D3D12_QUERY_TYPE_TIMESTAMP;
        break;
    case CALL_ClearState:
    case CALL_SetPipelineState:
    case CALL_SetPipelineState1:
    case CALL_SetProgram:
        progress->pipeline_set_by = call->method;
        break;
    default:
        break;
    }
}

static void record(struct list *list, struct call call)
{
    if (list->progress.closed)
        double_fail("%s on a closed list", methods[call.method].name);
    const char *why = objection(list, &call);
    if (why) {
        refuse(list, methods[call.method].name, why);
        return;
    }
    follow(&list->progress, &call);
    if (call.method == CALL_ExecuteBundle && vkd3d.like_proton) {
        ARRAY_EACH(held, &((struct list *)call.arguments[0].p)->recording->calls)
            call_invoke(held, &list->outer);
        return;
    }
    const struct call *kept = recording_add(list->recording, call);
    if (get_type(list) != D3D12_COMMAND_LIST_TYPE_BUNDLE)
        translate(&list->translator, kept);
}

/* See call_invoke for why one body can serve every method without a float. */
#define X(name, traits, letters, ...) \
    static void STDMETHODCALLTYPE record_##name(struct list *list, ...) \
    { \
        struct call call = {CALL_##name}; \
        __builtin_ms_va_list given; \
        __builtin_ms_va_start(given, list); \
        memcpy(call.arguments, given, strlen(letters) * sizeof(*call.arguments)); \
        __builtin_ms_va_end(given); \
        record(list, call); \
    }
METHOD_TABLE(X)
#undef X

static void STDMETHODCALLTYPE set_depth_bounds(struct list *list, float min, float max)
{
    record(list, (struct call){CALL_OMSetDepthBounds, {{.f = min}, {.f = max}}});
}

static void STDMETHODCALLTYPE set_depth_bias(struct list *list, float bias, float clamp,
                                             float slope)
{
    record(list, (struct call){CALL_RSSetDepthBias, {{.f = bias}, {.f = clamp}, {.f = slope}}});
}

static void STDMETHODCALLTYPE clear_depth(struct list *list, uint64_t view, UINT flags, float depth,
                                          UINT8 stencil, UINT count, void *rects)
{
    record(list, (struct call){CALL_ClearDepthStencilView,
                               {{view}, {flags}, {.f = depth}, {stencil}, {count}, {.p = rects}}});
}

static void begin(struct list *list, ID3D12PipelineState *pipeline)
{
    list->recording = recording_create(list->translator.device);
    list->progress = (struct progress){0};
    list->translator.predication = (struct call){0};
    if (pipeline)
        record(list, (struct call){CALL_SetPipelineState, {{.p = pipeline}}});
}

static HRESULT STDMETHODCALLTYPE reset(struct list *list, ID3D12CommandAllocator *allocator,
                                       ID3D12PipelineState *pipeline)
{
    HRESULT result = INNER(list->translator.list, Reset, allocator, NULL);
    if (SUCCEEDED(result)) {
        recording_release(list->recording);
        begin(list, pipeline);
    }
    return result;
}

static HRESULT STDMETHODCALLTYPE close_list(struct list *list)
{
    if (list->progress.in_pass)
        refuse(list, "Close", "is inside a render pass");
    if (list->progress.open_queries)
        refuse(list, "Close", "is inside a query");
    list->progress.closed = true;
    HRESULT result = INNER(list->translator.list, Close);
    return list->progress.refused ? E_FAIL : result;
}

static ULONG STDMETHODCALLTYPE add_reference(struct list *list)
{
    return INNER(list->translator.list, AddRef);
}

/* vkd3d's list may be the last to hold the device, which the translator's buffer needs. */
static ULONG STDMETHODCALLTYPE release(struct list *list)
{
    ID3D12Device *device = list->translator.device;
    vkd3d.device.AddRef(device);
    ULONG left = INNER(list->translator.list, Release);
    if (!left) {
        translator_free(&list->translator);
        recording_release(list->recording);
        free(list);
    }
    vkd3d.device.Release(device);
    return left;
}

static HRESULT STDMETHODCALLTYPE query_interface(struct list *list, REFIID iid, void **object)
{
    const IID *known = iid;
    for (size_t i = 0; i < COUNT_OF(newer_list_ids); i++)
        if (IsEqualGUID(iid, &newer_list_ids[i]))
            known = &IID_IUnknown;
    HRESULT result = INNER(list->translator.list, QueryInterface, known, object);
    if (SUCCEEDED(result))
        *object = list;
    return result;
}

/* The other methods of an object take at most three arguments, and those are in registers. */
#define FORWARD(name) \
    static HRESULT STDMETHODCALLTYPE forward_##name(struct list *list, void *a, void *b, void *c) \
    { \
        void *method = list->translator.list->lpVtbl->name; \
        return ((HRESULT(STDMETHODCALLTYPE *)(CommandList *, ...))method)(list->translator.list, \
                                                                          a, b, c); \
    }
FORWARD(GetPrivateData)
FORWARD(SetPrivateData)
FORWARD(SetPrivateDataInterface)
FORWARD(SetName)
FORWARD(GetDevice)

// clang-format off
#pragma GCC diagnostic ignored "-Woverride-init"
#define X(name, ...) record_##name,
static void *table[FIRST_SLOT + METHOD_COUNT] = {
    query_interface, add_reference, release,
    forward_GetPrivateData, forward_SetPrivateData, forward_SetPrivateDataInterface,
    forward_SetName, forward_GetDevice, get_type, close_list, reset,
    METHOD_TABLE(X)
    [FIRST_SLOT + CALL_OMSetDepthBounds] = set_depth_bounds,
    [FIRST_SLOT + CALL_RSSetDepthBias] = set_depth_bias,
    [FIRST_SLOT + CALL_ClearDepthStencilView] = clear_depth,
};
#undef X
// clang-format on

HRESULT STDMETHODCALLTYPE list_create(ID3D12Device *device, UINT node_mask,
                                      D3D12_COMMAND_LIST_TYPE type,
                                      ID3D12CommandAllocator *allocator,
                                      ID3D12PipelineState *pipeline, REFIID iid, void **made)
{
    CommandList *inner;
    HRESULT result = vkd3d.device.CreateCommandList(
        device, node_mask, type, allocator, NULL, &IID_ID3D12GraphicsCommandList, (void **)&inner);
    if (FAILED(result))
        return result;
    struct list *list = mem_zeroed(1, sizeof(*list));
    *list = (struct list){{(void *)table}, {device, inner}};
    begin(list, pipeline);
    result = query_interface(list, iid, made);
    release(list);
    return result;
}
