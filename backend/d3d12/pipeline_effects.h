/* What the draws of a graphics pipeline write, by its description, and the description of its twin:
 * the same pipeline with no depth or stencil writes. This is pure. */
#pragma once

#include "d3dkit/d3d12.h"

struct pipeline_effects {
    bool writes_colour, writes_depth_stencil;
    bool tests_depth;      /* with a function that can fail */
    bool has_side_effects; /* it may write something even if no sample passes, or we cannot tell */
};

/* D3D12_PIPELINE_STATE_STREAM_DESC, which Debian's headers lack. */
struct pipeline_stream {
    size_t size;
    void *subobjects;
};

struct pipeline_effects effects_of_desc(const D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc,
                                        D3D12_GRAPHICS_PIPELINE_STATE_DESC *twin);

/* Gives a twin a stencil write mask, with which it still writes nothing and passes the same. */
void twin_add_idle_write_mask(D3D12_DEPTH_STENCIL_DESC *state);

/* The caller frees the twin's subobjects. */
struct pipeline_effects effects_of_stream(const struct pipeline_stream *stream,
                                          struct pipeline_stream *twin);
