#include "conformance/trials12_commands.h"

#include "conformance/trials12_inputs.h"

/* For FORM_PART. One row, so that it suits a buffer too. */
static const D3D12_RECT PART = {0, 0, 2, 1};

static bool dispatches(enum command command, unsigned form)
{
    return command == COMMAND_Dispatch || (command == COMMAND_ExecuteIndirect && form & FORM_OTHER);
}

struct trial_target trial_target_of(enum command command, unsigned form)
{
    bool other = form & FORM_OTHER;
    if (dispatches(command, form))
        return (struct trial_target){TARGET_BUFFER, STATE(UNORDERED_ACCESS)};
    switch (command) {
    case COMMAND_ClearRenderTargetView:
        return (struct trial_target){TARGET_COLOUR, STATE(RENDER_TARGET)};
    case COMMAND_ClearUnorderedAccessViewUint:
        return (struct trial_target){other ? TARGET_UINT_TEXTURE : TARGET_BUFFER,
                                     STATE(UNORDERED_ACCESS)};
    case COMMAND_ClearUnorderedAccessViewFloat:
        return (struct trial_target){other ? TARGET_FLOAT_TEXTURE : TARGET_BUFFER,
                                     STATE(UNORDERED_ACCESS)};
    case COMMAND_CopyResource:
    case COMMAND_CopyBufferRegion:
        return (struct trial_target){other ? TARGET_COLOUR : TARGET_BUFFER, STATE(COPY_DEST)};
    case COMMAND_CopyTextureRegion:
        return (struct trial_target){TARGET_COLOUR, STATE(COPY_DEST)};
    case COMMAND_ResolveSubresource:
    case COMMAND_ResolveSubresourceRegion:
        return (struct trial_target){TARGET_COLOUR, STATE(RESOLVE_DEST)};
    default:
        return (struct trial_target){TARGET_DEPTH, STATE(DEPTH_WRITE)};
    }
}

static bool prepare_draw(struct trial_objects *objects, enum trial_resource target)
{
    static const D3D12_VIEWPORT viewport = {0, 0, SIDE, SIDE, 0, 1};
    static const D3D12_RECT scissor = {0, 0, SIDE, SIDE};
    CommandList *list = objects->rig->list;
    bool colour = target == TARGET_COLOUR;
    ID3D12PipelineState *pipeline = trial_pipeline(objects, colour);
    if (!pipeline)
        return false;

    D3D12_GPU_VIRTUAL_ADDRESS inputs =
        ID3D12Resource_GetGPUVirtualAddress(objects->resources[SOURCE_INPUTS]);
    const D3D12_VERTEX_BUFFER_VIEW vertices = {inputs + INPUT_AT(vertices),
                                               3 * sizeof(struct vertex), sizeof(struct vertex)};
    const D3D12_INDEX_BUFFER_VIEW indices = {inputs + INPUT_AT(indices), 3 * sizeof(uint32_t),
                                             DXGI_FORMAT_R32_UINT};
    const D3D12_CPU_DESCRIPTOR_HANDLE view = trial_attachment(objects, target);
    ID3D12GraphicsCommandList_OMSetRenderTargets(list, colour, colour ? &view : NULL, FALSE,
                                                 colour ? NULL : &view);
    ID3D12GraphicsCommandList_RSSetViewports(list, 1, &viewport);
    ID3D12GraphicsCommandList_RSSetScissorRects(list, 1, &scissor);
    ID3D12GraphicsCommandList_SetGraphicsRootSignature(list, objects->rig->graphics_root);
    ID3D12GraphicsCommandList_SetPipelineState(list, pipeline);
    ID3D12GraphicsCommandList_IASetPrimitiveTopology(list, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ID3D12GraphicsCommandList_IASetVertexBuffers(list, 0, 1, &vertices);
    ID3D12GraphicsCommandList_IASetIndexBuffer(list, &indices);
    stage12_set_constants(list, &plain_green);
    return true;
}

static bool has_region_resolve(CommandList *list)
{
    void *newer = NULL;
    HRESULT result =
        ID3D12GraphicsCommandList_QueryInterface(list, &IID_ID3D12GraphicsCommandList1, &newer);
    d3d12_release(newer);
    return SUCCEEDED(result);
}

bool trial_prepare(struct trial_objects *objects, enum command command, unsigned form)
{
    struct rig12 *rig = objects->rig;
    enum trial_resource target = trial_target_of(command, form).which;
    bool other = form & FORM_OTHER;
    if (command == COMMAND_ExecuteIndirect && !trial_signature(objects, other))
        return false;
    if (dispatches(command, form))
        return rig12_bind_store(rig, rig->list, objects->resources[target], 0, MARK_BITS);
    switch (command) {
    case COMMAND_ClearRenderTargetView:
    case COMMAND_ClearDepthStencilView:
        return !other || prepare_draw(objects, target);
    case COMMAND_ClearUnorderedAccessViewUint:
    case COMMAND_ClearUnorderedAccessViewFloat:
        return trial_bind_views(objects);
    case COMMAND_CopyBufferRegion:
        return true;
    case COMMAND_CopyResource:
        return !other || trial_resource(objects, SOURCE_TEXTURE);
    case COMMAND_CopyTextureRegion:
        return other || trial_resource(objects, SOURCE_TEXTURE);
    case COMMAND_ResolveSubresource:
        return trial_resource(objects, SOURCE_MULTISAMPLED);
    case COMMAND_ResolveSubresourceRegion:
        return has_region_resolve(rig->list) && trial_resource(objects, SOURCE_MULTISAMPLED);
    default:
        return prepare_draw(objects, target);
    }
}

void trial_prepare_bundle(const struct trial_objects *objects, enum command command,
                          CommandList *bundle)
{
    struct rig12 *rig = objects->rig;
    if (command == COMMAND_Dispatch) {
        /* It inherits nothing: vkd3d records a bundle as a list, which Vulkan would find unbound.
         */
        rig12_bind_store(rig, bundle, objects->resources[TARGET_BUFFER], 0, MARK_BITS);
    } else {
        ID3D12GraphicsCommandList_SetPipelineState(bundle, objects->pipelines[false]);
        ID3D12GraphicsCommandList_SetGraphicsRootSignature(bundle, rig->graphics_root);
        ID3D12GraphicsCommandList_IASetPrimitiveTopology(bundle,
                                                         D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    }
}

static void record_indirect(const struct trial_objects *objects, unsigned form, CommandList *list)
{
    ID3D12Resource *inputs = objects->resources[SOURCE_INPUTS];
    bool other = form & FORM_OTHER, counted = form & FORM_PART;
    ID3D12GraphicsCommandList_ExecuteIndirect(
        list, objects->signatures[other], 1, inputs, other ? INPUT_AT(dispatch) : INPUT_AT(draw),
        counted ? inputs : NULL, counted ? INPUT_AT(count) : 0);
}

static void record_clear(const struct trial_objects *objects, enum command command, unsigned form,
                         CommandList *list)
{
    static const float floats[4] = {MARK};
    static const UINT bits[4] = {MARK_BITS};
    enum trial_resource target = trial_target_of(command, form).which;
    UINT count = form & FORM_PART ? 1 : 0;
    const D3D12_RECT *rects = count ? &PART : NULL;

    if (target == TARGET_COLOUR || target == TARGET_DEPTH) {
        /* The draw is empty. It follows SetPredication, which may end vkd3d-proton's pass. */
        if (form & FORM_OTHER)
            ID3D12GraphicsCommandList_DrawInstanced(list, 0, 1, 0, 0);
        D3D12_CPU_DESCRIPTOR_HANDLE view = trial_attachment(objects, target);
        if (target == TARGET_COLOUR)
            ID3D12GraphicsCommandList_ClearRenderTargetView(list, view, floats, count, rects);
        else
            ID3D12GraphicsCommandList_ClearDepthStencilView(list, view, D3D12_CLEAR_FLAG_DEPTH,
                                                            MARK, 0, count, rects);
        return;
    }
    bool as_float = command == COMMAND_ClearUnorderedAccessViewFloat;
    ID3D12Resource *resource = objects->resources[target];
    struct trial_view view = trial_view(objects, form & FORM_OTHER, as_float);
    if (as_float)
        ID3D12GraphicsCommandList_ClearUnorderedAccessViewFloat(list, view.visible, view.hidden,
                                                                resource, floats, count, rects);
    else
        ID3D12GraphicsCommandList_ClearUnorderedAccessViewUint(list, view.visible, view.hidden,
                                                               resource, bits, count, rects);
}

static void record_texture_copy(const struct trial_objects *objects, unsigned form,
                                CommandList *list)
{
    const D3D12_BOX box = {0, 0, 0, PART.right, PART.bottom, 1};
    D3D12_TEXTURE_COPY_LOCATION to = {objects->resources[TARGET_COLOUR]};
    D3D12_TEXTURE_COPY_LOCATION from = {objects->resources[SOURCE_TEXTURE]};
    if (form & FORM_OTHER)
        from = trial_footprint(objects->resources[SOURCE_INPUTS], INPUT_AT(marks), to.pResource);
    ID3D12GraphicsCommandList_CopyTextureRegion(list, &to, 0, 0, 0, &from,
                                                form & FORM_PART ? &box : NULL);
}

void trial_record(const struct trial_objects *objects, enum command command, unsigned form,
                  CommandList *list)
{
    ID3D12Resource *const *resources = objects->resources;
    ID3D12Resource *target = resources[trial_target_of(command, form).which];
    D3D12_RECT part = PART;
    switch (command) {
    case COMMAND_DrawInstanced:
        ID3D12GraphicsCommandList_DrawInstanced(list, 3, 2, 0, 0);
        break;
    case COMMAND_DrawIndexedInstanced:
        ID3D12GraphicsCommandList_DrawIndexedInstanced(list, 3, 2, 0, 0, 0);
        break;
    case COMMAND_Dispatch:
        ID3D12GraphicsCommandList_Dispatch(list, 2, 3, 1);
        break;
    case COMMAND_ExecuteIndirect:
        record_indirect(objects, form, list);
        break;
    case COMMAND_CopyResource:
        ID3D12GraphicsCommandList_CopyResource(
            list, target, resources[form & FORM_OTHER ? SOURCE_TEXTURE : SOURCE_INPUTS]);
        break;
    case COMMAND_CopyBufferRegion:
        ID3D12GraphicsCommandList_CopyBufferRegion(list, target, 0, resources[SOURCE_INPUTS],
                                                   INPUT_AT(marks), 8);
        break;
    case COMMAND_CopyTextureRegion:
        record_texture_copy(objects, form, list);
        break;
    case COMMAND_ResolveSubresource:
        ID3D12GraphicsCommandList_ResolveSubresource(
            list, target, 0, resources[SOURCE_MULTISAMPLED], 0, DXGI_FORMAT_R32_FLOAT);
        break;
    case COMMAND_ResolveSubresourceRegion:
        ID3D12GraphicsCommandList1_ResolveSubresourceRegion(
            (ID3D12GraphicsCommandList1 *)list, target, 0, 0, 0, resources[SOURCE_MULTISAMPLED], 0,
            form & FORM_PART ? &part : NULL, DXGI_FORMAT_R32_FLOAT, D3D12_RESOLVE_MODE_AVERAGE);
        break;
    default:
        record_clear(objects, command, form, list);
    }
}
