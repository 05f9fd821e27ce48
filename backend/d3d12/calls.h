/* Command-list calls as data, so that they can be made again on another list: the state after a
 * cut, and a bundle's contents. In the Microsoft convention every integer, pointer and handle
 * argument takes one 64-bit word, so one struct and one table serve all the methods. */
#pragma once

#include "backend/vtable.h"
#include "base/memory.h"
#include "d3dkit/d3d12.h"

#define LIST_SLOT(method) SLOT_OF(ID3D12GraphicsCommandList2, method)

/* Through ID3D12GraphicsCommandList10. Slots past version 2 are given by number, since Debian's
 * headers end there. */
enum {
    LIST_SLOTS = 86,
    MAX_CALL_WORDS = 6
};

enum pipeline {
    NO_PIPELINE,
    COMPUTE,
    GRAPHICS
};

/* The methods that set state. Arguments count from 1, and 0 is none.
 *   array, length, size: the argument that points to an array, the one with its length, and the
 *       bytes in an item. With no length there is one item.
 *   key: a bit for each argument that picks which state is set.
 *   root: the pipeline whose root signature the state belongs to. */
// clang-format off
#define STATE_METHODS(X) \
    /* name                              array length size key    root */ \
    X(IASetPrimitiveTopology,                0, 0,  0, 0x0, NO_PIPELINE) \
    X(RSSetViewports,                        2, 1, 24, 0x0, NO_PIPELINE) \
    X(RSSetScissorRects,                     2, 1, 16, 0x0, NO_PIPELINE) \
    X(OMSetBlendFactor,                      1, 0, 16, 0x0, NO_PIPELINE) \
    X(OMSetStencilRef,                       0, 0,  0, 0x0, NO_PIPELINE) \
    X(SetPipelineState,                      0, 0,  0, 0x0, NO_PIPELINE) \
    X(SetDescriptorHeaps,                    2, 1,  8, 0x0, NO_PIPELINE) \
    X(SetComputeRootSignature,               0, 0,  0, 0x0, COMPUTE) \
    X(SetGraphicsRootSignature,              0, 0,  0, 0x0, GRAPHICS) \
    X(SetComputeRootDescriptorTable,         0, 0,  0, 0x1, COMPUTE) \
    X(SetGraphicsRootDescriptorTable,        0, 0,  0, 0x1, GRAPHICS) \
    X(SetComputeRoot32BitConstant,           0, 0,  0, 0x5, COMPUTE) \
    X(SetGraphicsRoot32BitConstant,          0, 0,  0, 0x5, GRAPHICS) \
    X(SetComputeRoot32BitConstants,          3, 2,  4, 0xb, COMPUTE) \
    X(SetGraphicsRoot32BitConstants,         3, 2,  4, 0xb, GRAPHICS) \
    X(SetComputeRootConstantBufferView,      0, 0,  0, 0x1, COMPUTE) \
    X(SetGraphicsRootConstantBufferView,     0, 0,  0, 0x1, GRAPHICS) \
    X(SetComputeRootShaderResourceView,      0, 0,  0, 0x1, COMPUTE) \
    X(SetGraphicsRootShaderResourceView,     0, 0,  0, 0x1, GRAPHICS) \
    X(SetComputeRootUnorderedAccessView,     0, 0,  0, 0x1, COMPUTE) \
    X(SetGraphicsRootUnorderedAccessView,    0, 0,  0, 0x1, GRAPHICS) \
    X(IASetIndexBuffer,                      1, 0, 16, 0x0, NO_PIPELINE) \
    X(IASetVertexBuffers,                    3, 2, 16, 0x3, NO_PIPELINE) \
    X(SOSetTargets,                          3, 2, 24, 0x3, NO_PIPELINE) \
    X(SetViewInstanceMask,                   0, 0,  0, 0x0, NO_PIPELINE)

#define NEWER_STATE_METHODS(X) \
    X(67, SetProtectedResourceSession,       0, 0,  0) \
    X(75, SetPipelineState1,                 0, 0,  0) \
    X(77, RSSetShadingRate,                  2, 0,  8) \
    X(78, RSSetShadingRateImage,             0, 0,  0) \
    X(81, OMSetFrontAndBackStencilRef,       0, 0,  0) \
    X(83, IASetIndexBufferStripCutValue,     0, 0,  0)
// clang-format on

enum {
    SLOT_RSSetDepthBias = 82
};

struct call {
    uint32_t slot;
    uint32_t site;
    uint64_t words[MAX_CALL_WORDS]; /* a float is kept as its bits */
};

/* Calls in order, with copies of the arrays that they point to. All zeroes is empty. */
struct call_log {
    ARRAY(struct call) calls;
    ARRAY(uint64_t) arrays;
};

void call_make(CommandList *list, const struct call *call);

void call_log_add(struct call_log *log, const struct call *call);

/* The call's pointer is good until the log next changes. */
struct call call_log_get(const struct call_log *log, size_t index);

/* Drops the state calls that later ones have made void, and puts the rest in an order in which they
 * can be made on a new list. */
void call_log_compact(struct call_log *log);
void call_log_clear(struct call_log *log);
void call_log_free(struct call_log *log);

static inline uint64_t word_of_float(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof(bits));
    return bits;
}
