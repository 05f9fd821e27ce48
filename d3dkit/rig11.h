/* What a small Direct3D 11 program needs to draw and read back. */
#pragma once

#include "d3dkit/d3d11.h"
#include "d3dkit/kept.h"
#include "d3dkit/shaders.h"

struct rig11 {
    ID3D11Device *device;
    Context *immediate;
    Context *context; /* where commands go: the immediate one, unless rig11_defer was called */
    struct kept kept;
    bool failed; /* something could not be made */
};

void rig11_init(struct rig11 *rig, ID3D11Device *device);
void rig11_defer(struct rig11 *rig);

/* Also clears the device's state. */
void rig11_free(struct rig11 *rig);

/* Has the rig release an object in the end, and gives it back. NULL sets `failed`. */
void *rig11_keep(struct rig11 *rig, void *object);

/* Executes what a deferred context has recorded. It keeps its state. */
void rig11_run(struct rig11 *rig);

/* Fills `out` from the start of a buffer, or of a mip of a texture with 4 bytes a texel. */
void rig11_read(struct rig11 *rig, void *resource, UINT level, void *out, size_t size);
uint32_t rig11_read_word(struct rig11 *rig, void *resource);

/* Spins until a query has its result. */
HRESULT rig11_result(struct rig11 *rig, void *query, void *out, UINT size);

ID3D11RenderTargetView *rig11_target_view(struct rig11 *rig, void *texture);

/* Colour and depth targets, with the solid shaders and a mesh. The rig keeps its objects. */
struct stage11 {
    UINT width, height;
    ID3D11Texture2D *colour, *depth;
    ID3D11RenderTargetView *colour_view;
    ID3D11DepthStencilView *depth_view;
    ID3D11VertexShader *vertex_shader;
    ID3D11PixelShader *pixel_shader;
    ID3D11InputLayout *layout;
    ID3D11RasterizerState *rasterizer;
    ID3D11DepthStencilState *depth_states[2]; /* by whether they write */
    ID3D11BlendState *no_colour;
    ID3D11Buffer *vertices, *constants;
};

/* The mesh starts as test_triangles. */
bool stage11_init(struct stage11 *stage, struct rig11 *rig, UINT width, UINT height);
void stage11_set_mesh(struct stage11 *stage, struct rig11 *rig, const struct vertex *vertices,
                      size_t count);
void stage11_clear(const struct stage11 *stage, Context *context, const float colour[4]);

/* Sets all that a draw needs, with plain_green as the constants. */
void stage11_bind(const struct stage11 *stage, Context *context);
void stage11_set_constants(const struct stage11 *stage, Context *context,
                           const struct solid_constants *constants);

/* Without writes, draws only test depth, for occlusion queries. */
void stage11_set_writes(const struct stage11 *stage, Context *context, bool writes);

/* Sends what is drawn, as points, to a new buffer with room for so many, and writes no colour.
 * wined3d streams nothing else without a geometry shader. */
ID3D11Buffer *rig11_start_stream(struct rig11 *rig, UINT points);
void stage11_stop_stream(const struct stage11 *stage, struct rig11 *rig);
