/* The recording methods of a list as data: a table of them, and calls that own their arguments. */
#pragma once

#include <stdatomic.h>

#include "tests/double12/runtime.h"

enum {
    BINDS = 0x1,
    DRAWS = 0x2,
    COMPUTES = 0x4,
    WORKS = 0x8, /* may not come between a suspended pass and its resumption */
    NOT_IN_PASS = 0x10,
    NOT_IN_BUNDLE = 0x20,

    DRAW_CALL = DRAWS | WORKS,
    DISPATCH_CALL = COMPUTES | WORKS | NOT_IN_PASS,
    QUERY_CALL = WORKS | NOT_IN_BUNDLE,
    TRANSFER_CALL = WORKS | NOT_IN_PASS | NOT_IN_BUNDLE,
};

/* In the order of their slots. A letter stands for each argument: u has 32 bits, q has 64, f is a
 * float, o an object, p points to data, and x is not looked at. Each {argument, size, count} that
 * follows says what a p points to: so many items as argument `count` says, or with ONE, one. */
// clang-format off
#define ONE (-1)
#define METHOD_TABLE(X) \
    X(ClearState, BINDS | NOT_IN_PASS | NOT_IN_BUNDLE, "o") \
    X(DrawInstanced, DRAW_CALL, "uuuu") \
    X(DrawIndexedInstanced, DRAW_CALL, "uuuuu") \
    X(Dispatch, DISPATCH_CALL, "uuu") \
    X(CopyBufferRegion, TRANSFER_CALL, "oqoqq") \
    X(CopyTextureRegion, TRANSFER_CALL, "puuupp", {0, sizeof(D3D12_TEXTURE_COPY_LOCATION), ONE}, \
      {4, sizeof(D3D12_TEXTURE_COPY_LOCATION), ONE}, {5, sizeof(D3D12_BOX), ONE}) \
    X(CopyResource, TRANSFER_CALL, "oo") \
    X(CopyTiles, TRANSFER_CALL, "oxxoqu") \
    X(ResolveSubresource, TRANSFER_CALL, "ououu") \
    X(IASetPrimitiveTopology, BINDS, "u") \
    X(RSSetViewports, BINDS | NOT_IN_BUNDLE, "up", {1, sizeof(D3D12_VIEWPORT), 0}) \
    X(RSSetScissorRects, BINDS | NOT_IN_BUNDLE, "up", {1, sizeof(D3D12_RECT), 0}) \
    X(OMSetBlendFactor, BINDS, "p", {0, sizeof(float[4]), ONE}) \
    X(OMSetStencilRef, BINDS, "u") \
    X(SetPipelineState, BINDS, "o") \
    X(ResourceBarrier, NOT_IN_BUNDLE, "up", {1, sizeof(D3D12_RESOURCE_BARRIER), 0}) \
    X(ExecuteBundle, NOT_IN_BUNDLE, "o") \
    X(SetDescriptorHeaps, BINDS, "up", {1, sizeof(void *), 0}) \
    X(SetComputeRootSignature, BINDS, "o") \
    X(SetGraphicsRootSignature, BINDS, "o") \
    X(SetComputeRootDescriptorTable, BINDS, "uq") \
    X(SetGraphicsRootDescriptorTable, BINDS, "uq") \
    X(SetComputeRoot32BitConstant, BINDS, "uuu") \
    X(SetGraphicsRoot32BitConstant, BINDS, "uuu") \
    X(SetComputeRoot32BitConstants, BINDS, "uupu", {2, sizeof(UINT), 1}) \
    X(SetGraphicsRoot32BitConstants, BINDS, "uupu", {2, sizeof(UINT), 1}) \
    X(SetComputeRootConstantBufferView, BINDS, "uq") \
    X(SetGraphicsRootConstantBufferView, BINDS, "uq") \
    X(SetComputeRootShaderResourceView, BINDS, "uq") \
    X(SetGraphicsRootShaderResourceView, BINDS, "uq") \
    X(SetComputeRootUnorderedAccessView, BINDS, "uq") \
    X(SetGraphicsRootUnorderedAccessView, BINDS, "uq") \
    X(IASetIndexBuffer, BINDS, "p", {0, sizeof(D3D12_INDEX_BUFFER_VIEW), ONE}) \
    X(IASetVertexBuffers, BINDS, "uup", {2, sizeof(D3D12_VERTEX_BUFFER_VIEW), 1}) \
    X(SOSetTargets, BINDS | NOT_IN_BUNDLE, "uup", {2, sizeof(D3D12_STREAM_OUTPUT_BUFFER_VIEW), 1}) \
    X(OMSetRenderTargets, BINDS | NOT_IN_PASS | NOT_IN_BUNDLE, "uxux") \
    X(ClearDepthStencilView, TRANSFER_CALL, "xufuup", {5, sizeof(D3D12_RECT), 4}) \
    X(ClearRenderTargetView, TRANSFER_CALL, "xpup", {1, sizeof(float[4]), ONE}, \
      {3, sizeof(D3D12_RECT), 2}) \
    X(ClearUnorderedAccessViewUint, TRANSFER_CALL, "qxopup", {3, sizeof(UINT[4]), ONE}, \
      {5, sizeof(D3D12_RECT), 4}) \
    X(ClearUnorderedAccessViewFloat, TRANSFER_CALL, "qxopup", {3, sizeof(float[4]), ONE}, \
      {5, sizeof(D3D12_RECT), 4}) \
    X(DiscardResource, TRANSFER_CALL, "ox") \
    X(BeginQuery, QUERY_CALL, "ouu") \
    X(EndQuery, QUERY_CALL, "ouu") \
    X(ResolveQueryData, TRANSFER_CALL, "ouuuoq") \
    X(SetPredication, NOT_IN_BUNDLE, "oqu") \
    X(SetMarker, 0, "upu", {1, 1, 2}) \
    X(BeginEvent, 0, "upu", {1, 1, 2}) \
    X(EndEvent, 0, "") \
    X(ExecuteIndirect, DRAW_CALL, "ouoqoq") \
    X(AtomicCopyBufferUINT, TRANSFER_CALL, "oqoquxx") \
    X(AtomicCopyBufferUINT64, TRANSFER_CALL, "oqoquxx") \
    X(OMSetDepthBounds, BINDS, "ff") \
    X(SetSamplePositions, BINDS, "uup") \
    X(ResolveSubresourceRegion, TRANSFER_CALL, "ouuuoupuu", {6, sizeof(D3D12_RECT), ONE}) \
    X(SetViewInstanceMask, BINDS, "u") \
    X(WriteBufferImmediate, WORKS, "upp", {1, sizeof(D3D12_WRITEBUFFERIMMEDIATE_PARAMETER), 0}, \
      {2, sizeof(UINT), 0}) \
    X(SetProtectedResourceSession, NOT_IN_PASS | NOT_IN_BUNDLE, "o") \
    X(BeginRenderPass, BINDS | TRANSFER_CALL, "uppu", {1, sizeof(struct pass_colour), 0}, \
      {2, sizeof(struct pass_depth), ONE}) \
    X(EndRenderPass, NOT_IN_BUNDLE, "") \
    X(InitializeMetaCommand, TRANSFER_CALL, "oxq") \
    X(ExecuteMetaCommand, TRANSFER_CALL, "oxq") \
    X(BuildRaytracingAccelerationStructure, TRANSFER_CALL, "xux") \
    X(EmitRaytracingAccelerationStructurePostbuildInfo, TRANSFER_CALL, "xux") \
    X(CopyRaytracingAccelerationStructure, TRANSFER_CALL, "qqu") \
    X(SetPipelineState1, BINDS, "o") \
    X(DispatchRays, DISPATCH_CALL, "p", {0, sizeof(struct dispatch_rays), ONE}) \
    X(RSSetShadingRate, BINDS, "up", {1, sizeof(UINT[2]), ONE}) \
    X(RSSetShadingRateImage, BINDS, "o") \
    X(DispatchMesh, DRAW_CALL, "uuu") \
    X(Barrier, NOT_IN_BUNDLE, "ux") \
    X(OMSetFrontAndBackStencilRef, BINDS, "uu") \
    X(RSSetDepthBias, BINDS, "fff") \
    X(IASetIndexBufferStripCutValue, BINDS, "u") \
    X(SetProgram, BINDS, "p", {0, sizeof(struct set_program), ONE}) \
    X(DispatchGraph, DISPATCH_CALL | NOT_IN_BUNDLE, "x")

#define X(name, ...) CALL_##name,
enum method { METHOD_TABLE(X) METHOD_COUNT };
#undef X
// clang-format on

enum {
    FIRST_SLOT = offsetof(ID3D12GraphicsCommandListVtbl, ClearState) / sizeof(void *),
    MAX_ARGUMENTS = 9
};

extern const struct method_info {
    const char *name;
    const char *letters;
    unsigned traits;
    struct extent {
        int argument, size, count;
    } extents[3];
} methods[METHOD_COUNT];

struct call {
    enum method method;
    union argument {
        uint64_t q;
        uint32_t u;
        float f;
        void *p;
    } arguments[MAX_ARGUMENTS];
    size_t sizes[MAX_ARGUMENTS]; /* of what each p points to */
    bool leads_to_predication;   /* a barrier that vkd3d-proton would notice */
    uint32_t records;            /* of a graph */
};

/* What a list was told between Reset and Close. A queue may hold it for longer than the list. */
struct recording {
    atomic_uint references;
    ID3D12Device *device;
    ARRAY(struct call) calls;
    ARRAY(void *) copies;
};

struct recording *recording_create(ID3D12Device *device);
void recording_release(struct recording *recording);

/* Copies all that the call points to, and the CPU descriptors that it consumes. */
const struct call *recording_add(struct recording *recording, struct call call);

/* Makes the call again, through whatever is in the list's method table. */
void call_invoke(const struct call *call, CommandList *list);

static inline bool call_has(const struct call *call, unsigned traits)
{
    return methods[call->method].traits & traits;
}

/* Whether it sets a work graph and initializes its memory. */
bool call_initializes_graph(const struct call *call);
