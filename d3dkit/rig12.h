/* What a small Direct3D 12 program needs to record, draw, wait and read back. */
#pragma once

#include "d3dkit/d3d12.h"
#include "d3dkit/kept.h"
#include "d3dkit/shaders.h"

/* A queue and an open list. */
struct rig12 {
    ID3D12Device *device;
    D3D12_COMMAND_LIST_TYPE type;
    ID3D12CommandQueue *queue;
    ID3D12CommandAllocator *allocator;
    CommandList *list;
    ID3D12RootSignature *compute_root, *graphics_root;
    ID3D12PipelineState *store; /* made on first use */
    ID3D12Fence *fence;
    uint64_t fence_value;

    /* For the trials' UAVs, made on first use. All trials share them, since vkd3d-proton on
     * lavapipe takes over a second to make any heap of this type. */
    ID3D12DescriptorHeap *visible_views, *hidden_views;

    /* Without these, waits poll the fence. */
    HANDLE event;
    void (*await_event)(HANDLE event);

    struct kept kept;
    bool failed; /* something could not be made */
};

bool rig12_init(struct rig12 *rig, ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type);
void rig12_free(struct rig12 *rig);

/* Has the rig release an object in the end, and gives it back. NULL sets `failed`. */
void *rig12_keep(struct rig12 *rig, void *object);

/* Closes and submits the list. */
HRESULT rig12_submit(struct rig12 *rig);

/* Gives false if the device is removed. */
bool rig12_wait(struct rig12 *rig);

/* Submits, waits, and opens the list anew. */
HRESULT rig12_run(struct rig12 *rig);
void rig12_reopen(struct rig12 *rig);

/* Runs the list with a copy of the resource added, and fills `out` from its start. The resource is
 * in `state` before and after. A texture has 4 bytes a texel. */
void rig12_read(struct rig12 *rig, ID3D12Resource *resource, D3D12_RESOURCE_STATES state, void *out,
                size_t size);
uint32_t rig12_read_word(struct rig12 *rig, ID3D12Resource *resource, D3D12_RESOURCE_STATES state);

/* Records a copy of `data` into a new buffer on the default heap, which it leaves in `state`. */
ID3D12Resource *rig12_filled_buffer(struct rig12 *rig, const void *data, size_t size,
                                    D3D12_RESOURCE_FLAGS flags, D3D12_RESOURCE_STATES state);

/* Binds the shader that stores `value` at `offset` in `target`. Dispatching is left to the caller.
 * Gives false if there is no such pipeline. */
bool rig12_bind_store(struct rig12 *rig, CommandList *list, ID3D12Resource *target, uint32_t offset,
                      uint32_t value);

/* Triangles through the solid vertex shader, with no pixel shader and no target yet. */
D3D12_GRAPHICS_PIPELINE_STATE_DESC rig12_pipeline_desc(const struct rig12 *rig);

/* The rig keeps it. */
ID3D12PipelineState *rig12_pipeline(struct rig12 *rig,
                                    const D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc);

/* Colour and depth targets, with the solid shaders and a mesh. The rig keeps its objects. */
struct stage12 {
    UINT width, height;
    ID3D12Resource *colour, *depth;
    D3D12_CPU_DESCRIPTOR_HANDLE colour_view, depth_view;
    ID3D12PipelineState *solid;
    ID3D12PipelineState *invisible; /* tests depth and writes nothing, for occlusion queries */
    D3D12_VERTEX_BUFFER_VIEW vertices;
};

/* The mesh starts as test_triangles. */
bool stage12_init(struct stage12 *stage, struct rig12 *rig, UINT width, UINT height);
void stage12_set_mesh(struct stage12 *stage, struct rig12 *rig, const struct vertex *vertices,
                      size_t count);
void stage12_clear(const struct stage12 *stage, CommandList *list, const float colour[4]);

/* Sets all that a draw needs, with plain_green as the constants. */
void stage12_bind(const struct stage12 *stage, const struct rig12 *rig, CommandList *list);
void stage12_set_constants(CommandList *list, const struct solid_constants *constants);
