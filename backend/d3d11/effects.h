/* What a draw would write, by the state that is bound. It is read back from the runtime, which
 * alone knows what it has unbound. */
#pragma once

#include "backend/d3d11/workarounds.h"
#include "d3dkit/d3d11.h"

struct draw_effects {
    bool writes_colour, writes_depth_stencil;
    bool writes_without_samples; /* to an unordered-access view, or to stencil when a test fails */
    D3D11_DEPTH_STENCIL_DESC depth_stencil;
};

/* The resource whose depths could fail a sample, or NULL. It comes with no reference. */
const void *tested_depth_of(Context *context);

struct draw_effects draw_effects_of(Context *context, const struct workarounds11 *workarounds);
