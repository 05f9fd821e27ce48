/* The APIs and their predicated commands. Journals hold these numbers: only ever append. */
#pragma once

#include <stdint.h>

enum api {
    API_D3D10,
    API_D3D11,
    API_D3D12,
    API_COUNT
};

extern const char *const api_names[API_COUNT];

enum command_kind {
    KIND_DRAW,
    KIND_DISPATCH,
    KIND_INDIRECT,
    KIND_COPY,
    KIND_UPDATE,
    KIND_CLEAR,
    KIND_RESOLVE
};

/* What a command's amount of work counts. */
enum unit {
    UNIT_VERTICES,
    UNIT_THREAD_GROUPS,
    UNIT_BYTES,
    UNIT_COUNT
};

extern const char *const unit_names[UNIT_COUNT];

#define AMOUNT_UNKNOWN UINT64_MAX

enum {
    IN_10 = 1 << API_D3D10,
    IN_11 = 1 << API_D3D11,
    IN_12 = 1 << API_D3D12,
};

#define COMMAND_TABLE(X) \
    X(Draw, KIND_DRAW, IN_10 | IN_11) \
    X(DrawAuto, KIND_DRAW, IN_10 | IN_11) \
    X(DrawIndexed, KIND_DRAW, IN_10 | IN_11) \
    X(DrawInstanced, KIND_DRAW, IN_10 | IN_11 | IN_12) \
    X(DrawIndexedInstanced, KIND_DRAW, IN_10 | IN_11 | IN_12) \
    X(DrawInstancedIndirect, KIND_DRAW, IN_11) \
    X(DrawIndexedInstancedIndirect, KIND_DRAW, IN_11) \
    X(Dispatch, KIND_DISPATCH, IN_11 | IN_12) \
    X(DispatchIndirect, KIND_DISPATCH, IN_11) \
    X(ExecuteIndirect, KIND_INDIRECT, IN_12) \
    X(CopyResource, KIND_COPY, IN_10 | IN_11 | IN_12) \
    X(CopyBufferRegion, KIND_COPY, IN_12) \
    X(CopyTextureRegion, KIND_COPY, IN_12) \
    X(CopySubresourceRegion, KIND_COPY, IN_10 | IN_11) \
    X(CopySubresourceRegion1, KIND_COPY, IN_11) \
    X(CopyStructureCount, KIND_COPY, IN_11) \
    X(CopyTiles, KIND_COPY, IN_11 | IN_12) \
    X(CopyTileMappings, KIND_COPY, IN_11) \
    X(UpdateSubresource, KIND_UPDATE, IN_10 | IN_11) \
    X(UpdateSubresource1, KIND_UPDATE, IN_11) \
    X(UpdateTiles, KIND_UPDATE, IN_11) \
    X(UpdateTileMappings, KIND_UPDATE, IN_11) \
    X(ClearRenderTargetView, KIND_CLEAR, IN_10 | IN_11 | IN_12) \
    X(ClearDepthStencilView, KIND_CLEAR, IN_10 | IN_11 | IN_12) \
    X(ClearUnorderedAccessViewUint, KIND_CLEAR, IN_11 | IN_12) \
    X(ClearUnorderedAccessViewFloat, KIND_CLEAR, IN_11 | IN_12) \
    X(ClearView, KIND_CLEAR, IN_11) \
    X(GenerateMips, KIND_RESOLVE, IN_10 | IN_11) \
    X(ResolveSubresource, KIND_RESOLVE, IN_10 | IN_11 | IN_12) \
    X(ResolveSubresourceRegion, KIND_RESOLVE, IN_12) \
    X(DispatchMesh, KIND_DISPATCH, IN_12) \
    X(DispatchRays, KIND_DISPATCH, IN_12) \
    X(DispatchGraph, KIND_DISPATCH, IN_12)

enum command {
#define X(name, kind, apis) COMMAND_##name,
    COMMAND_TABLE(X)
#undef X
    COMMAND_COUNT
};

struct command_info {
    const char *name;
    enum command_kind kind;
    unsigned apis;
};

extern const struct command_info command_table[COMMAND_COUNT];

/* ExecuteIndirect's unit comes from its command signature instead. */
enum unit command_unit(enum command command);
