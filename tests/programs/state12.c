/* Sets every kind of state and does every kind of work, in a list that the layer has no reason to
 * touch. Then it does the same from a bundle, or with a cut before each command. The test compares
 * the two in the double's trace, on the queues "reference" and "subject". */
#include "tests/programs/steps12.h"

enum {
    ROOT_CBV = ROOT_SRV + 1,
    ROOT_TABLE
};

static ID3D12RootSignature *root;
static ID3D12DescriptorHeap *descriptors;
static ID3D12Resource *scratch, *inputs;
static ID3D12CommandSignature *signature;

static ID3D12RootSignature *root_with_every_parameter(void)
{
    const D3D12_DESCRIPTOR_RANGE range = {D3D12_DESCRIPTOR_RANGE_TYPE_CBV, 1, 2};
    const D3D12_ROOT_PARAMETER parameters[] = {
        [ROOT_CONSTANTS] = {D3D12_ROOT_PARAMETER_TYPE_32BIT_CONSTANTS,
                            .Constants.Num32BitValues = sizeof(plain_green) / 4},
        [ROOT_UAV] = {D3D12_ROOT_PARAMETER_TYPE_UAV},
        [ROOT_SRV] = {D3D12_ROOT_PARAMETER_TYPE_SRV},
        [ROOT_CBV] = {D3D12_ROOT_PARAMETER_TYPE_CBV, .Descriptor.ShaderRegister = 1},
        [ROOT_TABLE] = {D3D12_ROOT_PARAMETER_TYPE_DESCRIPTOR_TABLE, .DescriptorTable = {1, &range}},
    };
    const D3D12_ROOT_SIGNATURE_DESC desc = {
        COUNT_OF(parameters), parameters,
        .Flags = D3D12_ROOT_SIGNATURE_FLAG_ALLOW_INPUT_ASSEMBLER_INPUT_LAYOUT};
    ID3DBlob *blob;
    void *made = NULL;
    D3D12SerializeRootSignature(&desc, D3D_ROOT_SIGNATURE_VERSION_1_0, &blob, NULL);
    ON(rig.device, CreateRootSignature, 0, ID3D10Blob_GetBufferPointer(blob),
       ID3D10Blob_GetBufferSize(blob), &IID_ID3D12RootSignature, &made);
    d3d12_release(blob);
    return named(rig12_keep(&rig, made), "root");
}

static void set_up(void)
{
    static const uint32_t indices_then_arguments[64] = {0, 1, 2, 0, 3, 7};
    rig.graphics_root = rig.compute_root = root = root_with_every_parameter();
    EXPECT(stage12_init(&stage, &rig, stage.width, stage.height));
    named(stage.solid, "solid");
    scratch = uav_buffer(256);
    inputs =
        named(rig12_keep(&rig, d3d12_upload(rig.device, indices_then_arguments, 256)), "inputs");
    descriptors = rig12_keep(
        &rig, d3d12_descriptors(rig.device, D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, 1, true));
    ON(rig.device, CreateConstantBufferView,
       &(D3D12_CONSTANT_BUFFER_VIEW_DESC){ID3D12Resource_GetGPUVirtualAddress(inputs), 256},
       d3d12_cpu_handle(descriptors));
    signature = new_signature(D3D12_INDIRECT_ARGUMENT_TYPE_DRAW, sizeof(D3D12_DRAW_ARGUMENTS));
    rig12_bind_store(&rig, rig.list, scratch, 0, 0);
    named(rig.store, "store");
}

static CommandList *list_with_what_a_bundle_cannot_set(void)
{
    CommandList *list = new_list(rig.type);
    ON(list, SetDescriptorHeaps, 1, &descriptors);
    ON(list, OMSetRenderTargets, 1, &stage.colour_view, FALSE, &stage.depth_view);
    ON(list, RSSetViewports, 1, &(D3D12_VIEWPORT){0, 0, 4, 4, 0, 1});
    ON(list, RSSetScissorRects, 1, &(D3D12_RECT){0, 0, 3, 2});
    ON(list, SOSetTargets, 0, 1, &(D3D12_STREAM_OUTPUT_BUFFER_VIEW){0});
    return list;
}

static void set_graphics(CommandList *list)
{
    D3D12_GPU_VIRTUAL_ADDRESS address = ID3D12Resource_GetGPUVirtualAddress(inputs);
    ON(list, SetDescriptorHeaps, 1, &descriptors);
    ON(list, SetGraphicsRootSignature, root);
    stage12_set_constants(list, &plain_green);
    ON(list, SetGraphicsRoot32BitConstant, ROOT_CONSTANTS, 1, 16);
    ON(list, SetGraphicsRootUnorderedAccessView, ROOT_UAV,
       ID3D12Resource_GetGPUVirtualAddress(scratch));
    ON(list, SetGraphicsRootShaderResourceView, ROOT_SRV, address);
    ON(list, SetGraphicsRootConstantBufferView, ROOT_CBV, address);
    ON(list, SetGraphicsRootDescriptorTable, ROOT_TABLE, d3d12_gpu_handle(descriptors));
    ON(list, IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    ON(list, IASetVertexBuffers, 0, 1, &stage.vertices);
    ON(list, IASetIndexBuffer, &(D3D12_INDEX_BUFFER_VIEW){address, 12, DXGI_FORMAT_R32_UINT});
    ON(list, OMSetBlendFactor, (const float[]){0.1F, 0.2F, 0.3F, 0.4F});
    ON(list, OMSetStencilRef, 5);
    ON(list, SetPipelineState, stage.solid);
    ON10(list, OMSetDepthBounds, 0.25F, 0.75F);
    ON10(list, SetSamplePositions, 2, 1, (const D3D12_SAMPLE_POSITION[]){{1, 2}, {3, 4}});
    ON10(list, SetViewInstanceMask, 3);
    ON10(list, RSSetShadingRate, 4, (const UINT[]){1, 2});
    ON10(list, RSSetShadingRateImage, inputs);
    ON10(list, RSSetDepthBias, 1, 2, 3);
    ON10(list, IASetIndexBufferStripCutValue, 2);
}

static void set_compute(CommandList *list)
{
    D3D12_GPU_VIRTUAL_ADDRESS address = ID3D12Resource_GetGPUVirtualAddress(inputs);
    rig12_bind_store(&rig, list, scratch, 4, 0);
    ON(list, SetComputeRoot32BitConstant, ROOT_CONSTANTS, TOKEN, 1);
    ON(list, SetComputeRootShaderResourceView, ROOT_SRV, address);
    ON(list, SetComputeRootConstantBufferView, ROOT_CBV, address);
    ON(list, SetComputeRootDescriptorTable, ROOT_TABLE, d3d12_gpu_handle(descriptors));
}

/* Both ways to set the stencil reference take a turn at being the later one. */
static CommandList *do_everything(CommandList *list, void (*interrupt)(CommandList *))
{
    set_graphics(list);
    interrupt(list);
    ON(list, DrawInstanced, 3, 7, 0, 0);
    ON10(list, OMSetFrontAndBackStencilRef, 6, 7);
    interrupt(list);
    ON(list, DrawIndexedInstanced, 3, 7, 0, 0, 0);
    ON(list, OMSetStencilRef, 8);
    interrupt(list);
    ON(list, ExecuteIndirect, signature, 1, inputs, 16, NULL, 0);
    ON(list, SetPipelineState, stage.invisible);
    interrupt(list);
    ON10(list, DispatchMesh, 7, 1, 1);
    set_compute(list);
    interrupt(list);
    ON(list, Dispatch, 7, 1, 1);
    ON10(list, SetPipelineState1, rig.store);
    interrupt(list);
    ON10(list, DispatchRays, &(struct dispatch_rays){.width = 7, 1, 1});
    write_immediately(list, results, 0, TOKEN);
    return closed(list);
}

static void go_on(CommandList *list)
{
}

static void run_on(const char *queue_name, CommandList *list)
{
    ID3D12CommandQueue *queue = new_queue(rig.type, queue_name);
    ID3D12Fence *done = new_fence("done");
    seen[0] = 0;
    submit(queue, list);
    ON(queue, Signal, done, 1);
    await_value(done, 1);
    EXPECT(seen[0] == TOKEN);
}

static void run_reference(void)
{
    set_up();
    run_on("reference", do_everything(list_with_what_a_bundle_cannot_set(), go_on));
}

static void in_a_bundle(void)
{
    run_reference();
    CommandList *list = list_with_what_a_bundle_cannot_set();
    ON(list, ExecuteBundle, do_everything(new_list(D3D12_COMMAND_LIST_TYPE_BUNDLE), go_on));
    run_on("subject", closed(list));
}

static void across_cuts(void)
{
    run_reference();
    run_on("subject", do_everything(list_with_what_a_bundle_cannot_set(), force_cut));
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {SCENARIO(in_a_bundle), SCENARIO(across_cuts)};
    return steps_main(scenarios, COUNT_OF(scenarios), argc, argv);
}
