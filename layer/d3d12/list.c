/* A list's life, its event markers, SetPredication and barriers. */
#include "layer/d3d12/list.h"

#include "layer/log.h"

void bundle_add_call(struct list *bundle, const struct call *call)
{
    call_log_add(&bundle->calls, call);
    *ARRAY_ADD(&bundle->call_markers) = bundle->markers.current;
    if (device_is_native(bundle->device))
        call_make(bundle->object, call);
}

static void forget_contents(struct list *list)
{
    list->call_markers.count = 0;
    call_log_clear(&list->calls);
}

static void open_list(struct list *list, bool in_place, ID3D12CommandAllocator *allocator,
                      ID3D12PipelineState *pipeline)
{
    forget_contents(list);
    list->open = true;
    validation_reset(&list->validation);
    if (list->type == D3D12_COMMAND_LIST_TYPE_BUNDLE) {
        if (pipeline)
            bundle_add_call(list, &(struct call){.slot = LIST_SLOT(SetPipelineState),
                                                 .words = {(uintptr_t)pipeline}});
        return;
    }
    if (in_place)
        ref_drop(list->occupant);
    list->recording = recording_begin(list->recording, &list->device->gpu, list->type,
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
    HRESULT result = in_place ? REAL(self)->Reset(self, allocator, pipeline) : S_OK;
    if (SUCCEEDED(result))
        open_list(list, in_place, allocator, pipeline);
    return result;
}

static HRESULT STDMETHODCALLTYPE close_list(CommandList *self)
{
    struct list *list = list_of(self);
    if (!list || !list->open)
        return REAL(self)->Close(self);
    if (list->validation.open_queries.count)
        list_end_open_queries(list, site_at(CALLER));
    list->open = false;
    HRESULT result = list->recording ? recording_close(list->recording) : REAL(self)->Close(self);
    return validation_close(&list->validation) ? result : E_INVALIDARG;
}

static void STDMETHODCALLTYPE set_predication(CommandList *self, ID3D12Resource *buffer,
                                              UINT64 offset, D3D12_PREDICATION_OP operation)
{
    struct list *list = list_of(self);
    if (!list) {
        REAL(self)->SetPredication(self, buffer, offset, operation);
        return;
    }
    bool needs_site = buffer || !list->open || !list->recording;
    struct predication_call call = {
        .offset = offset, .operation = operation, .site = needs_site ? site_at(CALLER) : 0};
    struct tracked_resource *resource = resource_of(list->device, buffer);
    if (!validate_set_predication(&list->validation, resource, offset, operation, call.site))
        return;
    if (resource) {
        call.buffer = &resource->base;
        call.object = name_publish(&resource->name, NOUN_BUFFER);
        if (recording_repeats_predication(list->recording, &call))
            log_habit(API_D3D12, HABIT_REDUNDANT_SET, call.site, 1, 0);
    }
    recording_set_predication(list->recording, &call);
}

static struct resource *transitioned_buffer(struct list *list,
                                            const D3D12_RESOURCE_BARRIER *barrier)
{
    if (barrier->Type != D3D12_RESOURCE_BARRIER_TYPE_TRANSITION)
        return NULL;
    struct tracked_resource *resource = resource_of(list->device, barrier->Transition.pResource);
    return resource && resource_is_buffer(&resource->base) ? &resource->base : NULL;
}

static void STDMETHODCALLTYPE resource_barrier(CommandList *self, UINT count,
                                               const D3D12_RESOURCE_BARRIER *barriers)
{
    struct list *list = recording_list_of(self);
    if (!list) {
        REAL(self)->ResourceBarrier(self, count, barriers);
        return;
    }
    struct resource *few[16],
        **buffers = count <= COUNT_OF(few) ? few : mem_zeroed(count, sizeof(*buffers));
    for (UINT i = 0; i < count; i++)
        buffers[i] = transitioned_buffer(list, &barriers[i]);
    note_barriers(&list->validation, count, barriers, CALLER);
    recording_barriers(list->recording, count, barriers, buffers);
    if (buffers != few)
        free(buffers);
}

static CommandList *list_for_marker(CommandList *self)
{
    struct list *list = recording_list_of(self);
    return list ? recording_list(list->recording) : self;
}

static void STDMETHODCALLTYPE begin_event(CommandList *self, UINT metadata, const void *data,
                                          UINT size)
{
    struct list *list = list_of(self);
    if (list)
        marker_push(&list->markers, device_event_name(list->device, metadata, data, size));
    if ((self = list_for_marker(self)))
        REAL(self)->BeginEvent(self, metadata, data, size);
}

static void STDMETHODCALLTYPE set_marker(CommandList *self, UINT metadata, const void *data,
                                         UINT size)
{
    if ((self = list_for_marker(self)))
        REAL(self)->SetMarker(self, metadata, data, size);
}

static void STDMETHODCALLTYPE end_event(CommandList *self)
{
    struct list *list = list_of(self);
    if (list)
        marker_pop(&list->markers);
    if ((self = list_for_marker(self)))
        REAL(self)->EndEvent(self);
}

static size_t slot_count_of(CommandList *object)
{
    static const struct version {
        IID iid;
        size_t slots;
    } versions[] = {
        {{0x553103fb, 0x1fe7, 0x4557, {0xbb, 0x38, 0x94, 0x6d, 0x7d, 0x0e, 0x7c, 0xa7}}, 66},
        {{0x38c3e585, 0xff17, 0x412c, {0x91, 0x50, 0x4f, 0xc6, 0xf9, 0xd7, 0x2a, 0x28}}, 67},
        {{0x6fda83a7, 0xb84c, 0x4e38, {0x9a, 0xc8, 0xc7, 0xbd, 0x22, 0x01, 0x6b, 0x3d}}, 68},
        {{0x8754318e, 0xd3a9, 0x4541, {0x98, 0xcf, 0x64, 0x5b, 0x50, 0xdc, 0x48, 0x74}}, 77},
        {{0x55050859, 0x4024, 0x474c, {0x87, 0xf5, 0x64, 0x72, 0xea, 0xee, 0x44, 0xea}}, 79},
        {{0xc3827890, 0xe548, 0x4cfa, {0x96, 0xcf, 0x56, 0x89, 0xa9, 0x37, 0x0f, 0x80}}, 80},
        {{0xdd171223, 0x8b61, 0x4769, {0x90, 0xe3, 0x16, 0x0c, 0xcd, 0xe4, 0xe2, 0xc1}}, 81},
        {{0xee936ef9, 0x599d, 0x4d28, {0x93, 0x8e, 0x23, 0xc4, 0xad, 0x05, 0xce, 0x51}}, 82},
        {{0x34ed2808, 0xffe6, 0x4c2b, {0xb1, 0x1a, 0xca, 0xbd, 0x2b, 0x0c, 0x59, 0xe1}}, 84},
        {{0x7013c015, 0xd161, 0x4b63, {0xa0, 0x8c, 0x23, 0x85, 0x52, 0xdd, 0x8a, 0xcc}},
         LIST_SLOTS},
    };
    size_t slots = SLOTS_OF(ID3D12GraphicsCommandList);
    for (size_t i = 0; i < COUNT_OF(versions) && com_supports(object, &versions[i].iid); i++)
        slots = versions[i].slots;
    return slots;
}

static void hook_list(CommandList *object)
{
    static const struct hook hooks[] = {
        LIST_HOOK(SetPredication, set_predication),
        LIST_HOOK(Reset, reset),
        LIST_HOOK(Close, close_list),
        LIST_HOOK(ResourceBarrier, resource_barrier),
        LIST_HOOK(BeginEvent, begin_event),
        LIST_HOOK(SetMarker, set_marker),
        LIST_HOOK(EndEvent, end_event),
    };
    const struct hook_set sets[] = {{hooks, COUNT_OF(hooks)},
                                    list_command_hooks,
                                    list_copy_hooks,
                                    list_query_hooks,
                                    list_state_hooks};
    if (REAL(object) == object->lpVtbl)
        vtable_patch(object, slot_count_of(object), sets, COUNT_OF(sets));
}

static void list_destroyed(void *state)
{
    struct list *list = state;
    forget_contents(list);
    validation_free(&list->validation);
    ref_drop(list->occupant);
    ref_drop(list->recording);
    gpu_remove_user(&list->device->gpu);
    ref_drop(list->device);
    call_log_free(&list->calls);
    free(list->call_markers.items);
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
