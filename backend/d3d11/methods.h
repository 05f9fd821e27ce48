/* The methods of a device context that a command list can hold, in one table. The hooks, the copies
 * of their arguments and the calls that we make again on another context all follow from it. */
#pragma once

#include "backend/vtable.h"
#include "capture/commands.h"
#include "d3dkit/d3d11.h"

/* An array is as long as the nearest COUNT before it, or else the one after it. */
enum parameter {
    PARAMETER_NONE,
    PARAMETER_NUMBER,
    PARAMETER_COUNT,
    PARAMETER_OBJECT,
    PARAMETER_OBJECTS,
    PARAMETER_WORDS,
    PARAMETER_QUAD, /* 16 bytes: a colour, a rectangle, or a place or size in tiles */
    PARAMETER_QUADS,
    PARAMETER_BOX,
    PARAMETER_VIEWPORTS,
    PARAMETER_DATA, /* its size follows from the other arguments */
};

// clang-format off
#define STAGE_METHODS(X, stage) \
    X(stage##SetShader, OBJECT, OBJECTS, COUNT) \
    X(stage##SetConstantBuffers, WORD, COUNT, OBJECTS) \
    X(stage##SetConstantBuffers1, WORD, COUNT, OBJECTS, WORDS, WORDS) \
    X(stage##SetShaderResources, WORD, COUNT, OBJECTS) \
    X(stage##SetSamplers, WORD, COUNT, OBJECTS)

/* Those that predication does not touch. */
#define PLAIN_METHODS(X) \
    STAGE_METHODS(X, VS) STAGE_METHODS(X, HS) STAGE_METHODS(X, DS) \
    STAGE_METHODS(X, GS) STAGE_METHODS(X, PS) STAGE_METHODS(X, CS) \
    X(CSSetUnorderedAccessViews, WORD, COUNT, OBJECTS, WORDS) \
    X(IASetInputLayout, OBJECT) \
    X(IASetVertexBuffers, WORD, COUNT, OBJECTS, WORDS, WORDS) \
    X(IASetIndexBuffer, OBJECT, WORD, WORD) \
    X(IASetPrimitiveTopology, WORD) \
    X(SOSetTargets, COUNT, OBJECTS, WORDS) \
    X(RSSetState, OBJECT) \
    X(RSSetViewports, COUNT, VIEWPORTS) \
    X(RSSetScissorRects, COUNT, QUADS) \
    X(OMSetRenderTargets, COUNT, OBJECTS, OBJECT) \
    X(OMSetRenderTargetsAndUnorderedAccessViews, COUNT, OBJECTS, OBJECT, WORD, COUNT, OBJECTS, \
      WORDS) \
    X(OMSetBlendState, OBJECT, QUAD, WORD) \
    X(OMSetDepthStencilState, OBJECT, WORD) \
    X(SetResourceMinLOD, OBJECT, REAL32) \
    X(DiscardResource, OBJECT) \
    X(DiscardView, OBJECT) \
    X(DiscardView1, OBJECT, QUADS, COUNT) \
    X(ResizeTilePool, OBJECT, LONG_WORD) \
    X(TiledResourceBarrier, OBJECT, OBJECT)

/* The predicated commands that Direct3D 10 has too, with the same arguments. */
#define SHARED_COMMANDS(X) \
    X(Draw, WORD, WORD) \
    X(DrawAuto) \
    X(DrawIndexed, WORD, WORD, WORD) \
    X(DrawInstanced, WORD, WORD, WORD, WORD) \
    X(DrawIndexedInstanced, WORD, WORD, WORD, WORD, WORD) \
    X(CopyResource, OBJECT, OBJECT) \
    X(CopySubresourceRegion, OBJECT, WORD, WORD, WORD, WORD, OBJECT, WORD, BOX) \
    X(UpdateSubresource, OBJECT, WORD, BOX, DATA, WORD, WORD) \
    X(ClearRenderTargetView, OBJECT, QUAD) \
    X(ClearDepthStencilView, OBJECT, WORD, REAL32, WORD) \
    X(GenerateMips, OBJECT) \
    X(ResolveSubresource, OBJECT, WORD, OBJECT, WORD, WORD)

#define COMMAND_METHODS(X) \
    SHARED_COMMANDS(X) \
    X(DrawInstancedIndirect, OBJECT, WORD) \
    X(DrawIndexedInstancedIndirect, OBJECT, WORD) \
    X(Dispatch, WORD, WORD, WORD) \
    X(DispatchIndirect, OBJECT, WORD) \
    X(CopyStructureCount, OBJECT, WORD, OBJECT) \
    X(CopySubresourceRegion1, OBJECT, WORD, WORD, WORD, WORD, OBJECT, WORD, BOX, WORD) \
    X(UpdateSubresource1, OBJECT, WORD, BOX, DATA, WORD, WORD, WORD) \
    X(ClearUnorderedAccessViewUint, OBJECT, QUAD) \
    X(ClearUnorderedAccessViewFloat, OBJECT, QUAD) \
    X(ClearView, OBJECT, QUAD, QUADS, COUNT) \
    X(CopyTiles, OBJECT, QUAD, QUAD, OBJECT, LONG_WORD, WORD) \
    X(UpdateTiles, OBJECT, QUAD, QUAD, DATA, WORD) \
    X(UpdateTileMappings, OBJECT, COUNT, QUADS, QUADS, OBJECT, COUNT, WORDS, WORDS, WORDS, WORD) \
    X(CopyTileMappings, OBJECT, QUAD, OBJECT, QUAD, QUAD, WORD)

/* Those whose hooks have code of their own. */
#define CONTROL_METHODS(X) \
    X(Begin, OBJECT) \
    X(End, OBJECT) \
    X(SetPredication, OBJECT, WORD) \
    X(ClearState) \
    X(ExecuteCommandList, OBJECT, WORD) \
    X(Map, OBJECT, WORD, WORD, WORD, DATA)
// clang-format on

#define CONTEXT_METHODS(X) PLAIN_METHODS(X) COMMAND_METHODS(X) CONTROL_METHODS(X)

/* A method's number is its slot. */
enum method11 {
#define X(name, ...) CALL_##name = SLOT_OF(ID3D11DeviceContext2, name),
    CONTEXT_METHODS(X)
#undef X
    CALL_LIMIT = SLOTS_OF(ID3D11DeviceContext2)
};

enum {
    MAX_PARAMETERS = 10
};

struct method11_info {
    uint8_t parameters[MAX_PARAMETERS];
    uint8_t parameter_count;
};

extern const struct method11_info method11_table[CALL_LIMIT];

/* A call as data. In a log it has only as many arguments as its method. */
struct call11 {
    struct call11 *next;
    enum method11 method;
    uint32_t site, marker; /* where the capture may need them */
    bool is_kept_state;    /* a SetPredication that is ours: see state.h */
    union argument11 {
        uint32_t word;
        uint64_t long_word;
        float real;
        void *pointer;
    } arguments[MAX_PARAMETERS];
};

/* Expands `macro(parameter, member of argument11, index)` for each of a method's parameters. */
#define FOR_PARAMETERS(macro, ...) FOR_TEN(macro, __VA_ARGS__, , , , , , , , , , )
#define FOR_TEN(m, a, b, c, d, e, f, g, h, i, j, ...) \
    ON_##a(m, 0) ON_##b(m, 1) ON_##c(m, 2) ON_##d(m, 3) ON_##e(m, 4) ON_##f(m, 5) ON_##g(m, 6) \
        ON_##h(m, 7) ON_##i(m, 8) ON_##j(m, 9)
#define ON_(macro, index)
#define ON_WORD(macro, index) macro(PARAMETER_NUMBER, word, index)
#define ON_LONG_WORD(macro, index) macro(PARAMETER_NUMBER, long_word, index)
#define ON_REAL32(macro, index) macro(PARAMETER_NUMBER, real, index)
#define ON_COUNT(macro, index) macro(PARAMETER_COUNT, word, index)
#define ON_OBJECT(macro, index) macro(PARAMETER_OBJECT, pointer, index)
#define ON_OBJECTS(macro, index) macro(PARAMETER_OBJECTS, pointer, index)
#define ON_WORDS(macro, index) macro(PARAMETER_WORDS, pointer, index)
#define ON_QUAD(macro, index) macro(PARAMETER_QUAD, pointer, index)
#define ON_QUADS(macro, index) macro(PARAMETER_QUADS, pointer, index)
#define ON_BOX(macro, index) macro(PARAMETER_BOX, pointer, index)
#define ON_VIEWPORTS(macro, index) macro(PARAMETER_VIEWPORTS, pointer, index)
#define ON_DATA(macro, index) macro(PARAMETER_DATA, pointer, index)

/* CALL11(Begin, {.pointer = query}) */
#define CALL11(name, ...) ((struct call11){.method = CALL_##name, .arguments = {__VA_ARGS__}})

/* Makes the call on the runtime's own method, which for ID3D10Device is in another slot. Gives S_OK
 * for one that has no result. */
HRESULT call11_make_in_slot(void *object, size_t slot, const struct call11 *call);

static inline HRESULT call11_make(Context *context, const struct call11 *call)
{
    return call11_make_in_slot(context, call->method, call);
}

static inline bool call11_is_update(const struct call11 *call)
{
    return call->method == CALL_UpdateSubresource || call->method == CALL_UpdateSubresource1;
}

/* COMMAND_COUNT for a method that is not predicated. */
enum command call11_command(const struct call11 *call);

/* The work that a command asks for, in its unit. */
uint64_t call11_amount(const struct call11 *call);
