/* A list's life. */
#include "layer/d3d12/list.h"

#include "layer/log.h"
static void open_bundle(struct list *bundle, ID3D12PipelineState *pipeline)
{
    call_log_clear(&bundle->calls);
    if (pipeline)
        call_log_add(&bundle->calls,
                     &(struct call){METHOD_SetPipelineState, .arguments = {{.ptr = pipeline}}});
}

static void open_list(struct list *list, bool in_place, ID3D12CommandAllocator *allocator,
                      ID3D12PipelineState *pipeline)
{
    list->open = true;
    validation_reset(&list->validation);
    if (list->type == D3D12_COMMAND_LIST_TYPE_BUNDLE) {
        open_bundle(list, pipeline);
        return;
    }
    struct recording *used = list->previous;
    list->previous = list->recording;
    if (in_place)
        ref_drop(list->occupant);
    list->recording = recording_begin(used, &list->device->gpu, list->type,
                                      in_place ? list->object : NULL, allocator, pipeline);
    if (in_place)
        list->occupant = ref_take(list->recording);
}

static HRESULT STDMETHODCALLTYPE reset(CommandList *self, ID3D12CommandAllocator *allocator,
                                       ID3D12PipelineState *pipeline)
{
    struct list *list = list_of(self);
    if (!list || !allocator)
        return REAL(self)->Reset(self, allocator, pipeline);
    /* After a cut the real list is closed, so the runtime would not object. */
    if (list->open)
        return E_FAIL;
    bool in_place = !list->occupant || !recording_is_held(list->occupant);
    list->in_call = true;
    HRESULT result = in_place ? REAL(self)->Reset(self, allocator, pipeline) : S_OK;
    list->in_call = false;
    if (SUCCEEDED(result))
        open_list(list, in_place, allocator, pipeline);
    return result;
}

static void end_open_queries(struct list *list, uint32_t site)
{
    while (list->validation.open_queries.count) {
        struct query_use query = validation_end_open_query(&list->validation, site);
        recording_add(list->recording,
                      &(struct call){METHOD_EndQuery, query.site,
                                     .arguments = {{.ptr = query.heap->base.object},
                                                   {.u32 = query.type},
                                                   {.u32 = query.index}}});
    }
}

static void log_single_resolves(struct list *list)
{
    enum {
        WORTH_A_BATCH = 4
    };
    if (list->single_resolves.count >= WORTH_A_BATCH)
        log_habit(API_D3D12, HABIT_SINGLE_RESOLVES, list->single_resolves.site,
                  list->single_resolves.count, 0);
    list->single_resolves.count = 0;
}

static HRESULT STDMETHODCALLTYPE close_list(CommandList *self)
{
    struct list *list = list_of(self);
    if (!list || !list->open)
        return REAL(self)->Close(self);
    list->in_call = true;
    if (list->validation.open_queries.count)
        end_open_queries(list, site_at(CALLER));
    HRESULT result = list->recording ? recording_close(list->recording) : REAL(self)->Close(self);
    list->open = list->in_call = false;
    log_single_resolves(list);
    return validation_close(&list->validation) ? result : E_INVALIDARG;
}

void list_keep(CommandList *object, bool keeps)
{
    struct list *list = list_of(object);
    if (keeps)
        REAL(object)->AddRef(object);
    if (list)
        list->kept += keeps ? 1 : -1;
    if (!keeps)
        REAL(object)->Release(object);
}

static ULONG without_ours(CommandList *self, ULONG(STDMETHODCALLTYPE *method)(CommandList *))
{
    const struct list *list = list_of(self);
    ULONG ours = list ? list->kept : 0, count = method(self);
    return count - (ULONG)min_u64(count, ours);
}

static ULONG STDMETHODCALLTYPE add_ref(CommandList *self)
{
    return without_ours(self, REAL(self)->AddRef);
}

static ULONG STDMETHODCALLTYPE release(CommandList *self)
{
    return without_ours(self, REAL(self)->Release);
}

static size_t slot_count_of(CommandList *object)
{
    static const struct version {
        IID iid;
        enum method last;
    } versions[] = {
        {{0x553103fb, 0x1fe7, 0x4557, {0xbb, 0x38, 0x94, 0x6d, 0x7d, 0x0e, 0x7c, 0xa7}},
         METHOD_SetViewInstanceMask},
        {{0x38c3e585, 0xff17, 0x412c, {0x91, 0x50, 0x4f, 0xc6, 0xf9, 0xd7, 0x2a, 0x28}},
         METHOD_WriteBufferImmediate},
        {{0x6fda83a7, 0xb84c, 0x4e38, {0x9a, 0xc8, 0xc7, 0xbd, 0x22, 0x01, 0x6b, 0x3d}},
         METHOD_SetProtectedResourceSession},
        {{0x8754318e, 0xd3a9, 0x4541, {0x98, 0xcf, 0x64, 0x5b, 0x50, 0xdc, 0x48, 0x74}},
         METHOD_DispatchRays},
        {{0x55050859, 0x4024, 0x474c, {0x87, 0xf5, 0x64, 0x72, 0xea, 0xee, 0x44, 0xea}},
         METHOD_RSSetShadingRateImage},
        {{0xc3827890, 0xe548, 0x4cfa, {0x96, 0xcf, 0x56, 0x89, 0xa9, 0x37, 0x0f, 0x80}},
         METHOD_DispatchMesh},
        {{0xdd171223, 0x8b61, 0x4769, {0x90, 0xe3, 0x16, 0x0c, 0xcd, 0xe4, 0xe2, 0xc1}},
         METHOD_Barrier},
        {{0xee936ef9, 0x599d, 0x4d28, {0x93, 0x8e, 0x23, 0xc4, 0xad, 0x05, 0xce, 0x51}},
         METHOD_OMSetFrontAndBackStencilRef},
        {{0x34ed2808, 0xffe6, 0x4c2b, {0xb1, 0x1a, 0xca, 0xbd, 0x2b, 0x0c, 0x59, 0xe1}},
         METHOD_IASetIndexBufferStripCutValue},
        {{0x7013c015, 0xd161, 0x4b63, {0xa0, 0x8c, 0x23, 0x85, 0x52, 0xdd, 0x8a, 0xcc}},
         METHOD_DispatchGraph},
    };
    size_t slots = SLOTS_OF(ID3D12GraphicsCommandList);
    for (size_t i = 0; i < COUNT_OF(versions) && com_supports(object, &versions[i].iid); i++)
        slots = versions[i].last + 1;
    return slots;
}

static void hook_list(CommandList *object)
{
    static const struct hook hooks[] = {
        HOOK(ID3D12GraphicsCommandList, Reset, reset),
        HOOK(ID3D12GraphicsCommandList, Close, close_list),
        HOOK(ID3D12GraphicsCommandList, AddRef, add_ref),
        HOOK(ID3D12GraphicsCommandList, Release, release),
    };
    const struct hook_set sets[] = {{hooks, COUNT_OF(hooks)}, list_call_hooks};
    if (!vtable_is_patched(object))
        vtable_patch(object, slot_count_of(object), sets, COUNT_OF(sets));
}

static void list_destroyed(void *state)
{
    struct list *list = state;
    validation_free(&list->validation);
    ref_drop(list->occupant);
    ref_drop(list->recording);
    ref_drop(list->previous);
    gpu_remove_user(&list->device->gpu);
    ref_drop(list->device);
    call_log_free(&list->calls);
}

void list_track(struct device *device, void *unknown, D3D12_COMMAND_LIST_TYPE type,
                ID3D12CommandAllocator *allocator, ID3D12PipelineState *pipeline)
{
    /* Video lists come from the same call. */
    if ((int)type >= LIST_TYPES)
        return;
    struct list *list = mem_zeroed(1, sizeof(*list));
    ref_init(&list->ref, free);
    list->device = ref_take(device);
    list->object = unknown;
    list->type = type;
    validation_init(&list->validation, device, type);
    gpu_add_user(&device->gpu);
    hook_list(list->object);
    if (allocator)
        open_list(list, true, allocator, pipeline);
    com_track(list->object, TRACKED_RECORDER, list, list_destroyed);
}
