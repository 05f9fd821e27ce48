/* The methods of ID3D12GraphicsCommandList, through version 10, in one table. The hooks, the calls
 * that we make again on another list, and what may be done around each all follow from it. */
#pragma once

#include "backend/vtable.h"
#include "base/memory.h"
#include "capture/commands.h"
#include "d3dkit/d3d12_newer.h"

enum method_kind {
    STATE,   /* sets state, which is set again after a cut */
    COMMAND, /* work that predication gates */
    WORK,    /* work that it does not */
    ORDER,   /* barriers, queries and markers: they keep their place, and write no memory */
    CONTROL, /* changes what later calls mean, and has code of its own */
};

enum {
    BUNDLE = 1 << 0,   /* a bundle may hold it */
    PASS = 1 << 1,     /* it is legal in a render pass */
    BINDINGS = 1 << 2, /* it uses the list's state */
    SHADERS = 1 << 3,  /* it may write to any buffer that shaders can */
    ANYWHERE = 1 << 4, /* it may write to any buffer at all */
    FLEETING = 1 << 5, /* its arguments cannot be kept for later */
    AMBIENT = 1 << 6,  /* state that copies, clears and barriers use too */
    COMPUTE = 1 << 7,  /* state that belongs to a pipeline's root signature */
    GRAPHICS = 1 << 8,
    ATTACHES = 1 << 9,   /* state for which a runtime may end its Vulkan render pass */
    PIPELINE = 1 << 10,  /* it sets the pipeline, of whatever kind */
    OVERRIDES = 1 << 11, /* state that lasts until the next pipeline is set */

    ANY = BUNDLE | PASS,
    RUNS = BINDINGS | SHADERS,
    KEY_SHIFT = 16,
};

/* For state: a bit for each argument that picks which state is set. */
#define KEY(arguments) ((arguments) << KEY_SHIFT)

/* Name, parameters, kind and flags, in the order of the slots. Then {argument, length, size} for
 * each array that the call points to: arguments count from 1, and a length of 0 is one item. */
// clang-format off
#define LIST_METHODS(X) \
    X(ClearState,               (ptr),                          CONTROL, 0) \
    X(DrawInstanced,            (u32, u32, u32, u32),           COMMAND, ANY | RUNS) \
    X(DrawIndexedInstanced,     (u32, u32, u32, u32, u32),      COMMAND, ANY | RUNS) \
    X(Dispatch,                 (u32, u32, u32),                COMMAND, BUNDLE | RUNS) \
    X(CopyBufferRegion,         (ptr, u64, ptr, u64, u64),      COMMAND, 0) \
    X(CopyTextureRegion,        (ptr, u32, u32, u32, ptr, ptr), COMMAND, 0, \
      {1, 0, sizeof(D3D12_TEXTURE_COPY_LOCATION)}, {5, 0, sizeof(D3D12_TEXTURE_COPY_LOCATION)}, \
      {6, 0, sizeof(D3D12_BOX)}) \
    X(CopyResource,             (ptr, ptr),                     COMMAND, 0) \
    X(CopyTiles,                (ptr, ptr, ptr, ptr, u64, u32), COMMAND, FLEETING) \
    X(ResolveSubresource,       (ptr, u32, ptr, u32, u32),      COMMAND, 0) \
    X(IASetPrimitiveTopology,   (u32),                          STATE, ANY) \
    X(RSSetViewports,           (u32, ptr),                     STATE, PASS, {2, 1, 24}) \
    X(RSSetScissorRects,        (u32, ptr),                     STATE, PASS, {2, 1, 16}) \
    X(OMSetBlendFactor,         (ptr),                          STATE, ANY, {1, 0, 16}) \
    X(OMSetStencilRef,          (u32),                          STATE, ANY) \
    X(SetPipelineState,         (ptr),                          STATE, ANY | PIPELINE) \
    X(ResourceBarrier,          (u32, ptr),                     ORDER, PASS, \
      {2, 1, sizeof(D3D12_RESOURCE_BARRIER)}) \
    X(ExecuteBundle,            (ptr),                          CONTROL, PASS) \
    X(SetDescriptorHeaps,       (u32, ptr),                     STATE, ANY, {2, 1, sizeof(void *)}) \
    X(SetComputeRootSignature,            (ptr),                STATE, ANY | COMPUTE) \
    X(SetGraphicsRootSignature,           (ptr),                STATE, ANY | GRAPHICS) \
    X(SetComputeRootDescriptorTable,      (u32, u64),           STATE, ANY | COMPUTE | KEY(1)) \
    X(SetGraphicsRootDescriptorTable,     (u32, u64),           STATE, ANY | GRAPHICS | KEY(1)) \
    X(SetComputeRoot32BitConstant,        (u32, u32, u32),      STATE, ANY | COMPUTE | KEY(5)) \
    X(SetGraphicsRoot32BitConstant,       (u32, u32, u32),      STATE, ANY | GRAPHICS | KEY(5)) \
    X(SetComputeRoot32BitConstants,       (u32, u32, ptr, u32), STATE, ANY | COMPUTE | KEY(11), \
      {3, 2, 4}) \
    X(SetGraphicsRoot32BitConstants,      (u32, u32, ptr, u32), STATE, ANY | GRAPHICS | KEY(11), \
      {3, 2, 4}) \
    X(SetComputeRootConstantBufferView,   (u32, u64),           STATE, ANY | COMPUTE | KEY(1)) \
    X(SetGraphicsRootConstantBufferView,  (u32, u64),           STATE, ANY | GRAPHICS | KEY(1)) \
    X(SetComputeRootShaderResourceView,   (u32, u64),           STATE, ANY | COMPUTE | KEY(1)) \
    X(SetGraphicsRootShaderResourceView,  (u32, u64),           STATE, ANY | GRAPHICS | KEY(1)) \
    X(SetComputeRootUnorderedAccessView,  (u32, u64),           STATE, ANY | COMPUTE | KEY(1)) \
    X(SetGraphicsRootUnorderedAccessView, (u32, u64),           STATE, ANY | GRAPHICS | KEY(1)) \
    X(IASetIndexBuffer,         (ptr),                          STATE, ANY, {1, 0, 16}) \
    X(IASetVertexBuffers,       (u32, u32, ptr),                STATE, ANY | KEY(3), {3, 2, 16}) \
    X(SOSetTargets,             (u32, u32, ptr),                STATE, PASS | ATTACHES | KEY(3), \
      {3, 2, 24}) \
    X(OMSetRenderTargets,       (u32, ptr, u32, ptr),           CONTROL, 0, \
      {2, 1, sizeof(SIZE_T)}, {4, 0, sizeof(SIZE_T)}) \
    X(ClearDepthStencilView,    (cpu, u32, f32, u32, u32, ptr), COMMAND, 0, {6, 5, 16}) \
    X(ClearRenderTargetView,    (cpu, ptr, u32, ptr),           COMMAND, 0, {2, 0, 16}, {4, 3, 16}) \
    X(ClearUnorderedAccessViewUint,  (u64, cpu, ptr, ptr, u32, ptr), COMMAND, RUNS | FLEETING) \
    X(ClearUnorderedAccessViewFloat, (u64, cpu, ptr, ptr, u32, ptr), COMMAND, RUNS | FLEETING) \
    X(DiscardResource,          (ptr, ptr),                     WORK, FLEETING) \
    X(BeginQuery,               (ptr, u32, u32),                ORDER, PASS) \
    X(EndQuery,                 (ptr, u32, u32),                ORDER, PASS) \
    X(ResolveQueryData,         (ptr, u32, u32, u32, ptr, u64), WORK, 0) \
    X(SetPredication,           (ptr, u64, u32),                CONTROL, PASS) \
    X(SetMarker,                (u32, ptr, u32),                ORDER, PASS, {2, 3, 1}) \
    X(BeginEvent,               (u32, ptr, u32),                ORDER, PASS, {2, 3, 1}) \
    X(EndEvent,                 (none),                         ORDER, PASS) \
    X(ExecuteIndirect,          (ptr, u32, ptr, u64, ptr, u64), COMMAND, ANY | RUNS) \
    X(AtomicCopyBufferUINT,     (ptr, u64, ptr, u64, u32, ptr, ptr), WORK, ANYWHERE | FLEETING) \
    X(AtomicCopyBufferUINT64,   (ptr, u64, ptr, u64, u32, ptr, ptr), WORK, ANYWHERE | FLEETING) \
    X(OMSetDepthBounds,         (f32, f32),                     STATE, ANY) \
    X(SetSamplePositions,       (u32, u32, ptr),                STATE, ANY | AMBIENT, {3, 1, 2}) \
    X(ResolveSubresourceRegion, (ptr, u32, u32, u32, ptr, u32, ptr, u32, u32), COMMAND, 0, \
      {7, 0, 16}) \
    X(SetViewInstanceMask,      (u32),                          STATE, ANY | ATTACHES) \
    X(WriteBufferImmediate,     (u32, ptr, ptr),                WORK, ANY | ANYWHERE, \
      {2, 1, 16}, {3, 1, 4}) \
    X(SetProtectedResourceSession, (ptr),                       STATE, AMBIENT) \
    X(BeginRenderPass,          (u32, ptr, ptr, u32),           CONTROL, PASS, \
      {2, 1, sizeof(struct pass_colour)}, {3, 0, sizeof(struct pass_depth)}) \
    X(EndRenderPass,            (none),                         CONTROL, PASS) \
    X(InitializeMetaCommand,    (ptr, ptr, ptr),                WORK, RUNS | FLEETING) \
    X(ExecuteMetaCommand,       (ptr, ptr, ptr),                WORK, RUNS | FLEETING) \
    X(BuildRaytracingAccelerationStructure,             (ptr, u32, ptr), WORK, SHADERS | FLEETING) \
    X(EmitRaytracingAccelerationStructurePostbuildInfo, (ptr, u32, ptr), WORK, SHADERS | FLEETING) \
    X(CopyRaytracingAccelerationStructure,              (u64, u64, u32), WORK, SHADERS) \
    X(SetPipelineState1,        (ptr),                          STATE, ANY | PIPELINE) \
    X(DispatchRays,             (ptr),                          COMMAND, BUNDLE | RUNS, \
      {1, 0, sizeof(struct dispatch_rays)}) \
    X(RSSetShadingRate,         (u32, ptr),                     STATE, ANY, {2, 0, 8}) \
    X(RSSetShadingRateImage,    (ptr),                          STATE, ANY | ATTACHES) \
    X(DispatchMesh,             (u32, u32, u32),                COMMAND, ANY | RUNS) \
    X(Barrier,                  (u32, ptr),                     ORDER, PASS, \
      {2, 1, sizeof(struct barrier_group)}) \
    X(OMSetFrontAndBackStencilRef, (u32, u32),                  STATE, ANY) \
    X(RSSetDepthBias,           (f32, f32, f32),                STATE, ANY | OVERRIDES) \
    X(IASetIndexBufferStripCutValue, (u32),                     STATE, ANY | OVERRIDES) \
    X(SetProgram,               (ptr),                          STATE, ANY | PIPELINE, \
      {1, 0, sizeof(struct set_program)}) \
    X(DispatchGraph,            (ptr),                          COMMAND, RUNS | FLEETING)
// clang-format on

/* A method's number is its slot. Close and Reset give a result, and are hooked apart. */
enum method {
    METHOD_Reset = SLOT_OF(ID3D12GraphicsCommandList, Reset),
#define X(name, ...) METHOD_##name,
    LIST_METHODS(X)
#undef X
    METHOD_END
};

struct method_info {
    const char *name;
    enum method_kind kind;
    unsigned flags;
    struct array_info {
        uint16_t argument, length, size;
    } arrays[3];
};

extern const struct method_info method_table[METHOD_END];

/* A call as data. A parameter's type in the table names the member that holds it. */
struct call {
    enum method method;
    uint32_t site, marker; /* for the log, where it may need them */
    uint32_t object;       /* of SetPredication: its buffer's number in the log */
    union argument {
        uint64_t u64;
        uint32_t u32;
        float f32;
        void *ptr;
        D3D12_CPU_DESCRIPTOR_HANDLE cpu;
    } arguments[9];
};

#define ARGUMENT_TYPE(type) __typeof__(((union argument *)0)->type)

/* Expands `macro(type, index)` for each of a method's parameters. */
#define EACH_PARAMETER(macro, types) EACH_LISTED(macro, UNWRAPPED types)
#define UNWRAPPED(...) __VA_ARGS__
#define EACH_LISTED(macro, ...) \
    EACH_OF_NINE(macro, __VA_ARGS__, none, none, none, none, none, none, none, none, none)
#define EACH_OF_NINE(macro, a, b, c, d, e, f, g, h, i, ...) \
    IF_##a(macro(a, 0)) IF_##b(macro(b, 1)) IF_##c(macro(c, 2)) IF_##d(macro(d, 3)) \
        IF_##e(macro(e, 4)) IF_##f(macro(f, 5)) IF_##g(macro(g, 6)) IF_##h(macro(h, 7)) \
            IF_##i(macro(i, 8))
#define IF_none(...)
#define IF_u64 UNWRAPPED
#define IF_u32 UNWRAPPED
#define IF_f32 UNWRAPPED
#define IF_ptr UNWRAPPED
#define IF_cpu UNWRAPPED

static inline bool call_is(const struct call *call, unsigned flags)
{
    return method_table[call->method].flags & flags;
}

/* What an argument points to. A pointer into the first pages, which are never mapped, is for the
 * runtime to trip over and not us, so it reads as NULL. */
static inline const void *call_data(const struct call *call, size_t index)
{
    return (uintptr_t)call->arguments[index].ptr >> 16 ? call->arguments[index].ptr : NULL;
}

/* The length of an array, which is 0 if there is none. */
static inline uint32_t call_length(const struct call *call, size_t length, size_t array)
{
    return call_data(call, array) ? call->arguments[length].u32 : 0;
}

/* Makes the call on the runtime's own method. */
void call_make(CommandList *list, const struct call *call);
