#include "conformance/trials12_objects.h"

#include <string.h>

#include "conformance/trials12_inputs.h"

D3D12_TEXTURE_COPY_LOCATION trial_footprint(ID3D12Resource *buffer, uint64_t offset,
                                            ID3D12Resource *texture)
{
    return (D3D12_TEXTURE_COPY_LOCATION){
        .pResource = buffer,
        .Type = D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT,
        .PlacedFootprint = {offset, {d3d12_desc(texture).Format, SIDE, SIDE, 1, IMAGE_SIZE / SIDE}},
    };
}

D3D12_CPU_DESCRIPTOR_HANDLE trial_attachment(const struct trial_objects *objects,
                                             enum trial_resource which)
{
    return d3d12_cpu_handle(objects->attachment_views[which]);
}

static ID3D12Resource *make_inputs(struct rig12 *rig)
{
    struct trial_inputs inputs = {
        .indices = {0, 1, 2}, .draw = {3, 2}, .dispatch = {2, 3, 1}, .count = 1};
    for (size_t i = 0; i < IMAGE_SIZE / 4; i++)
        inputs.marks[i] = MARK_BITS;
    memcpy(inputs.vertices, &test_triangles[VISIBLE_TRIANGLE], sizeof(inputs.vertices));
    return rig12_keep(rig, d3d12_upload(rig->device, &inputs, sizeof(inputs)));
}

static ID3D12Resource *make_marked_texture(struct trial_objects *objects)
{
    struct rig12 *rig = objects->rig;
    ID3D12Resource *inputs = objects->resources[SOURCE_INPUTS];
    ID3D12Resource *texture = rig12_keep(
        rig, d3d12_texture(rig->device, DXGI_FORMAT_R32_FLOAT, SIDE, SIDE, 1, STATE(COPY_DEST)));
    if (!texture)
        return NULL;
    D3D12_TEXTURE_COPY_LOCATION to = {texture},
                                from = trial_footprint(inputs, INPUT_AT(marks), texture);
    ID3D12GraphicsCommandList_CopyTextureRegion(rig->list, &to, 0, 0, 0, &from, NULL);
    d3d12_transition(rig->list, texture, STATE(COPY_DEST), STATE(COPY_SOURCE));
    return texture;
}

static ID3D12Resource *make_attachment(struct trial_objects *objects, enum trial_resource which)
{
    struct rig12 *rig = objects->rig;
    bool is_depth = which == TARGET_DEPTH, is_source = which == SOURCE_MULTISAMPLED;
    D3D12_RESOURCE_STATES state = is_depth ? STATE(DEPTH_WRITE) : STATE(RENDER_TARGET);
    ID3D12Resource *texture = rig12_keep(
        rig, d3d12_texture(rig->device, is_depth ? DXGI_FORMAT_D32_FLOAT : DXGI_FORMAT_R32_FLOAT,
                           SIDE, SIDE, is_source ? 4 : 1, state));
    objects->attachment_views[which] =
        rig12_keep(rig, d3d12_descriptors(rig->device,
                                          is_depth ? D3D12_DESCRIPTOR_HEAP_TYPE_DSV
                                                   : D3D12_DESCRIPTOR_HEAP_TYPE_RTV,
                                          1, false));
    if (!texture || !objects->attachment_views[which])
        return NULL;

    D3D12_CPU_DESCRIPTOR_HANDLE view = trial_attachment(objects, which);
    if (is_depth)
        ID3D12Device_CreateDepthStencilView(rig->device, texture, NULL, view);
    else
        ID3D12Device_CreateRenderTargetView(rig->device, texture, NULL, view);
    if (is_source)
        ID3D12GraphicsCommandList_ClearRenderTargetView(rig->list, view, ((float[4]){MARK}), 0,
                                                        NULL);
    d3d12_transition(rig->list, texture, state,
                     is_source ? STATE(RESOLVE_SOURCE) : STATE(COPY_DEST));
    return texture;
}

static ID3D12Resource *make_writable_texture(struct rig12 *rig, DXGI_FORMAT format)
{
    ID3D12Resource *texture =
        rig12_keep(rig, d3d12_texture(rig->device, format, SIDE, SIDE, 1, STATE(UNORDERED_ACCESS)));
    if (texture)
        d3d12_transition(rig->list, texture, STATE(UNORDERED_ACCESS), STATE(COPY_DEST));
    return texture;
}

static ID3D12Resource *make_resource(struct trial_objects *objects, enum trial_resource which)
{
    struct rig12 *rig = objects->rig;
    switch (which) {
    case TARGET_BUFFER:
        return rig12_keep(rig, d3d12_buffer(rig->device, D3D12_HEAP_TYPE_DEFAULT,
                                            sizeof(struct trial_inputs),
                                            D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS));
    case TARGET_UINT_TEXTURE:
        return make_writable_texture(rig, DXGI_FORMAT_R32_UINT);
    case TARGET_FLOAT_TEXTURE:
        return make_writable_texture(rig, DXGI_FORMAT_R32_FLOAT);
    case SOURCE_INPUTS:
        return make_inputs(rig);
    case SOURCE_TEXTURE:
        return make_marked_texture(objects);
    default:
        return make_attachment(objects, which);
    }
}

ID3D12Resource *trial_resource(struct trial_objects *objects, enum trial_resource which)
{
    /* Nothing is of use without the inputs. */
    if (!objects->resources[SOURCE_INPUTS])
        objects->resources[SOURCE_INPUTS] = make_resource(objects, SOURCE_INPUTS);
    if (objects->resources[SOURCE_INPUTS] && !objects->resources[which])
        objects->resources[which] = make_resource(objects, which);
    return objects->resources[which];
}

/* The bits of a UAV's index in both heaps. */
enum {
    VIEW_FLOAT = 1,
    VIEW_TEXTURE = 2,
    VIEW_COUNT = 4
};

static size_t view_offset(ID3D12Device *device, unsigned index)
{
    return (size_t)index * ID3D12Device_GetDescriptorHandleIncrementSize(
                               device, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV);
}

static ID3D12DescriptorHeap *make_view_heap(struct rig12 *rig, bool shader_visible)
{
    return rig12_keep(rig, d3d12_descriptors(rig->device, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV,
                                             VIEW_COUNT, shader_visible));
}

static void write_views(const struct trial_objects *objects, ID3D12DescriptorHeap *heap)
{
    static const enum trial_resource viewed[VIEW_COUNT] = {
        TARGET_BUFFER, TARGET_BUFFER, TARGET_UINT_TEXTURE, TARGET_FLOAT_TEXTURE};
    ID3D12Device *device = objects->rig->device;
    for (unsigned i = 0; i < VIEW_COUNT; i++) {
        const D3D12_UNORDERED_ACCESS_VIEW_DESC of_buffer = {
            .Format = i & VIEW_FLOAT ? DXGI_FORMAT_R32_FLOAT : DXGI_FORMAT_R32_UINT,
            .ViewDimension = D3D12_UAV_DIMENSION_BUFFER,
            .Buffer.NumElements = SIDE,
        };
        D3D12_CPU_DESCRIPTOR_HANDLE handle = {d3d12_cpu_handle(heap).ptr + view_offset(device, i)};
        ID3D12Device_CreateUnorderedAccessView(device, objects->resources[viewed[i]], NULL,
                                               i & VIEW_TEXTURE ? NULL : &of_buffer, handle);
    }
}

static bool make_views(struct trial_objects *objects)
{
    struct rig12 *rig = objects->rig;
    if (!rig->visible_views)
        rig->visible_views = make_view_heap(rig, true);
    if (!rig->hidden_views)
        rig->hidden_views = make_view_heap(rig, false);
    if (!rig->visible_views || !rig->hidden_views || !trial_resource(objects, TARGET_BUFFER) ||
        !trial_resource(objects, TARGET_UINT_TEXTURE) ||
        !trial_resource(objects, TARGET_FLOAT_TEXTURE))
        return false;
    write_views(objects, rig->hidden_views);
    write_views(objects, rig->visible_views);
    return true;
}

bool trial_bind_views(struct trial_objects *objects)
{
    objects->has_views = objects->has_views || make_views(objects);
    if (!objects->has_views)
        return false;
    ID3D12GraphicsCommandList_SetDescriptorHeaps(objects->rig->list, 1,
                                                 &objects->rig->visible_views);
    return true;
}

struct trial_view trial_view(const struct trial_objects *objects, bool of_texture, bool as_float)
{
    size_t offset = view_offset(objects->rig->device,
                                (of_texture ? VIEW_TEXTURE : 0) | (as_float ? VIEW_FLOAT : 0));
    return (struct trial_view){{d3d12_gpu_handle(objects->rig->visible_views).ptr + offset},
                               {d3d12_cpu_handle(objects->rig->hidden_views).ptr + offset}};
}

ID3D12PipelineState *trial_pipeline(struct trial_objects *objects, bool with_colour)
{
    ID3D12PipelineState **pipeline = &objects->pipelines[with_colour];
    if (*pipeline)
        return *pipeline;
    D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = rig12_pipeline_desc(objects->rig);
    if (with_colour) {
        desc.NumRenderTargets = 1;
        desc.RTVFormats[0] = DXGI_FORMAT_R32_FLOAT;
    } else {
        desc.DSVFormat = DXGI_FORMAT_D32_FLOAT;
        desc.DepthStencilState = (D3D12_DEPTH_STENCIL_DESC){TRUE, D3D12_DEPTH_WRITE_MASK_ALL,
                                                            D3D12_COMPARISON_FUNC_ALWAYS};
    }
    return *pipeline = rig12_pipeline(objects->rig, &desc);
}

ID3D12CommandSignature *trial_signature(struct trial_objects *objects, bool dispatches)
{
    const D3D12_INDIRECT_ARGUMENT_DESC argument = {
        dispatches ? D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH : D3D12_INDIRECT_ARGUMENT_TYPE_DRAW};
    const D3D12_COMMAND_SIGNATURE_DESC desc = {
        dispatches ? sizeof(D3D12_DISPATCH_ARGUMENTS) : sizeof(D3D12_DRAW_ARGUMENTS), 1, &argument};
    if (!objects->signatures[dispatches]) {
        void *made = NULL;
        ID3D12Device_CreateCommandSignature(objects->rig->device, &desc, NULL,
                                            &IID_ID3D12CommandSignature, &made);
        objects->signatures[dispatches] = rig12_keep(objects->rig, made);
    }
    return objects->signatures[dispatches];
}
