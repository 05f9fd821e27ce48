#include "layer/d3d12/pipelines.h"

#include "backend/d3d12/objects.h"
#include "layer/d3d12/device.h"

/* Debian's headers end before these. The last two are of ID3D12PipelineLibrary1. */
enum {
    SLOT_CreatePipelineLibrary = 44,
    SLOT_CreatePipelineState = 47,
    SLOT_LoadGraphicsPipeline = 9,
    SLOT_LoadPipeline = 13
};

/* A runtime may keep a pipeline past its last Release, until the device is being destroyed. That is
 * too late for the twin, so it goes here. */
static ULONG STDMETHODCALLTYPE release_pipeline(ID3D12PipelineState *self)
{
    struct pipeline *pipeline = registry_find(self, TRACKED_PIPELINE);
    if (!pipeline || !pipeline->twin)
        return REAL(self)->Release(self);
    ref_take(pipeline);
    ID3D12Device_AddRef(pipeline->gpu->device);
    ULONG count = REAL(self)->Release(self);
    if (!count)
        gpu_release(pipeline->gpu, atomic_exchange(&pipeline->twin, NULL));
    ID3D12Device_Release(pipeline->gpu->device);
    ref_drop(pipeline);
    return count;
}

static void destroy_pipeline(void *object)
{
    struct pipeline *pipeline = object;
    ref_drop(pipeline->gpu);
    free(pipeline);
}

/* Gives the pipeline if it needs a twin. A library may hand out the same one again. */
static struct pipeline *track(struct device *device, void *object, struct pipeline_effects effects)
{
    static const struct hook hooks[] = {HOOK(ID3D12PipelineState, Release, release_pipeline)};
    if (effects.has_side_effects)
        return NULL;
    struct pipeline *pipeline = mem_zeroed(1, sizeof(*pipeline));
    ref_init(&pipeline->ref, destroy_pipeline);
    pipeline->gpu = ref_take(&device->gpu);
    pipeline->effects = effects;
    vtable_patch(object, SLOTS_OF(ID3D12PipelineState), &(struct hook_set){hooks, COUNT_OF(hooks)},
                 1);
    pipeline = com_track(object, TRACKED_PIPELINE, pipeline, NULL);
    return pipeline && effects.writes_depth_stencil && !pipeline->twin ? pipeline : NULL;
}

static void give_twin(struct pipeline *pipeline, HRESULT result, ID3D12PipelineState *twin)
{
    ID3D12PipelineState *none = NULL;
    if (SUCCEEDED(result) &&
        !atomic_compare_exchange_strong(&pipeline->twin, &none, gpu_adopt(pipeline->gpu, twin)))
        gpu_release(pipeline->gpu, twin);
}

static void track_desc(struct device *device, void *object,
                       const D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc)
{
    D3D12_GRAPHICS_PIPELINE_STATE_DESC twin_desc;
    struct pipeline *pipeline = track(device, object, effects_of_desc(desc, &twin_desc));
    if (!pipeline)
        return;
    if (device->gpu.workarounds.write_masks_set_layout)
        twin_add_idle_write_mask(&twin_desc.DepthStencilState);
    void *twin = NULL;
    hooks_suspend();
    HRESULT result = ID3D12Device_CreateGraphicsPipelineState(device->gpu.device, &twin_desc,
                                                              &IID_ID3D12PipelineState, &twin);
    hooks_resume();
    give_twin(pipeline, result, twin);
}

static HRESULT STDMETHODCALLTYPE create_from_stream(ID3D12Device *self,
                                                    const struct pipeline_stream *stream,
                                                    REFIID iid, void **made);

static void track_stream(struct device *device, void *object, const struct pipeline_stream *stream)
{
    struct pipeline_stream twin_stream;
    struct pipeline *pipeline = track(device, object, effects_of_stream(stream, &twin_stream));
    if (pipeline) {
        void *twin = NULL;
        hooks_suspend();
        HRESULT result =
            create_from_stream(device->gpu.device, &twin_stream, &IID_ID3D12PipelineState, &twin);
        hooks_resume();
        give_twin(pipeline, result, twin);
    }
    free(twin_stream.subobjects);
}

static HRESULT STDMETHODCALLTYPE create_from_desc(ID3D12Device *self,
                                                  const D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc,
                                                  REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result = REAL(self)->CreateGraphicsPipelineState(self, desc, iid, made);
    hooks_resume();
    struct device *device = device_of_maker(self, result, made);
    if (device)
        track_desc(device, *made, desc);
    return result;
}

static HRESULT STDMETHODCALLTYPE create_from_stream(ID3D12Device *self,
                                                    const struct pipeline_stream *stream,
                                                    REFIID iid, void **made)
{
    hooks_suspend();
    HRESULT result =
        REAL_SLOT(self, SLOT_CreatePipelineState, create_from_stream)(self, stream, iid, made);
    hooks_resume();
    struct device *device = device_of_maker(self, result, made);
    if (device)
        track_stream(device, *made, stream);
    return result;
}

static struct device *device_of_library(ID3D12DeviceChild *library, HRESULT result, void **made)
{
    ID3D12Device *object = NULL;
    if (FAILED(ID3D12DeviceChild_GetDevice(library, &IID_ID3D12Device, (void **)&object)))
        return NULL;
    ID3D12Device_Release(object);
    return device_of_maker(object, result, made);
}

static HRESULT STDMETHODCALLTYPE load_from_desc(ID3D12DeviceChild *self, const void *name,
                                                const D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc,
                                                REFIID iid, void **made)
{
    HRESULT result =
        REAL_SLOT(self, SLOT_LoadGraphicsPipeline, load_from_desc)(self, name, desc, iid, made);
    struct device *device = device_of_library(self, result, made);
    if (device)
        track_desc(device, *made, desc);
    return result;
}

static HRESULT STDMETHODCALLTYPE load_from_stream(ID3D12DeviceChild *self, const void *name,
                                                  const struct pipeline_stream *stream, REFIID iid,
                                                  void **made)
{
    HRESULT result =
        REAL_SLOT(self, SLOT_LoadPipeline, load_from_stream)(self, name, stream, iid, made);
    struct device *device = device_of_library(self, result, made);
    if (device)
        track_stream(device, *made, stream);
    return result;
}

static HRESULT STDMETHODCALLTYPE create_library(ID3D12Device *self, const void *blob, size_t size,
                                                REFIID iid, void **made)
{
    static const IID LIBRARY1 = {
        0x80eabf42, 0x2568, 0x4e5e, {0xbd, 0x82, 0xc3, 0x7f, 0x86, 0x96, 0x1d, 0xc3}};
    static const struct hook hooks[] = {{SLOT_LoadGraphicsPipeline, load_from_desc},
                                        {SLOT_LoadPipeline, load_from_stream}};
    HRESULT result =
        REAL_SLOT(self, SLOT_CreatePipelineLibrary, create_library)(self, blob, size, iid, made);
    if (device_of_maker(self, result, made))
        vtable_patch(*made, SLOT_LoadPipeline + com_supports(*made, &LIBRARY1),
                     &(struct hook_set){hooks, COUNT_OF(hooks)}, 1);
    return result;
}

static const struct hook device_hooks[] = {
    HOOK(ID3D12Device, CreateGraphicsPipelineState, create_from_desc),
    {SLOT_CreatePipelineLibrary, create_library},
    {SLOT_CreatePipelineState, create_from_stream},
};

const struct hook_set pipeline_hooks = {device_hooks, COUNT_OF(device_hooks)};
