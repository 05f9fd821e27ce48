/* The objects that Direct3D 12's trials share. Each is made when it is first asked for, since that
 * is most of a trial's cost. The rig keeps it, and has `failed` set if it could not be made. */
#pragma once

#include "d3dkit/rig12.h"

enum trial_resource {
    /* Between trials, a target is in the state COPY_DEST. */
    TARGET_BUFFER, /* as large as the inputs */
    TARGET_COLOUR,
    TARGET_DEPTH,
    TARGET_UINT_TEXTURE,
    TARGET_FLOAT_TEXTURE,

    /* These hold marks, and stay in the state in which they are read. */
    SOURCE_INPUTS,
    SOURCE_TEXTURE,
    SOURCE_MULTISAMPLED,
    TRIAL_RESOURCES
};

struct trial_objects {
    struct rig12 *rig;
    ID3D12Resource *resources[TRIAL_RESOURCES];
    ID3D12DescriptorHeap *attachment_views[TRIAL_RESOURCES];
    bool has_views;                        /* in the rig's heaps */
    ID3D12PipelineState *pipelines[2];     /* with colour */
    ID3D12CommandSignature *signatures[2]; /* of dispatches */
};

/* Making one records commands, so no predicate may be set. */
ID3D12Resource *trial_resource(struct trial_objects *objects, enum trial_resource which);

/* The RTV or DSV of a resource that has been made. */
D3D12_CPU_DESCRIPTOR_HANDLE trial_attachment(const struct trial_objects *objects,
                                             enum trial_resource which);

/* Makes the UAVs of the buffer and of the two textures that have one, and binds their heap. */
bool trial_bind_views(struct trial_objects *objects);

struct trial_view {
    D3D12_GPU_DESCRIPTOR_HANDLE visible;
    D3D12_CPU_DESCRIPTOR_HANDLE hidden;
};

struct trial_view trial_view(const struct trial_objects *objects, bool of_texture, bool as_float);

/* It has no pixel shader. It writes TARGET_DEPTH, or takes TARGET_COLOUR and writes nothing. */
ID3D12PipelineState *trial_pipeline(struct trial_objects *objects, bool with_colour);
ID3D12CommandSignature *trial_signature(struct trial_objects *objects, bool dispatches);

/* A place in a buffer, laid out as this texture. */
D3D12_TEXTURE_COPY_LOCATION trial_footprint(ID3D12Resource *buffer, uint64_t offset,
                                            ID3D12Resource *texture);
