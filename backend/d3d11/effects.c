#include "backend/d3d11/effects.h"

#include "backend/vtable.h"

enum {
    TARGET_SLOTS = D3D11_SIMULTANEOUS_RENDER_TARGET_COUNT
};

/* Gives whether there was an object. Only that is kept of it. */
static bool let_go(void *object)
{
    d3d11_release(object);
    return object != NULL;
}

static bool has_unordered_views(Context *context, UINT slots)
{
    ID3D11UnorderedAccessView *views[D3D11_1_UAV_SLOT_COUNT] = {0};
    bool has_any = false;
    REAL(context)->OMGetRenderTargetsAndUnorderedAccessViews(context, 0, NULL, NULL, 0, slots,
                                                             views);
    for (UINT i = 0; i < slots; i++)
        has_any |= let_go(views[i]);
    return has_any;
}

static bool writes_colour(Context *context)
{
    ID3D11RenderTargetView *targets[TARGET_SLOTS] = {0};
    ID3D11PixelShader *shader = NULL;
    ID3D11BlendState *state = NULL;
    D3D11_BLEND_DESC blend = {.RenderTarget[0].RenderTargetWriteMask =
                                  D3D11_COLOR_WRITE_ENABLE_ALL};
    float factor[4];
    UINT sample_mask;
    REAL(context)->OMGetRenderTargets(context, TARGET_SLOTS, targets, NULL);
    REAL(context)->PSGetShader(context, &shader, NULL, NULL);
    REAL(context)->OMGetBlendState(context, &state, factor, &sample_mask);
    if (state)
        ID3D11BlendState_GetDesc(state, &blend);
    d3d11_release(state);
    bool has_target = false;
    for (size_t i = 0; i < TARGET_SLOTS; i++)
        has_target |=
            let_go(targets[i]) &&
            blend.RenderTarget[blend.IndependentBlendEnable ? i : 0].RenderTargetWriteMask;
    return let_go(shader) && has_target;
}

static D3D11_DEPTH_STENCIL_DESC bound_depth_stencil(Context *context)
{
    const D3D11_DEPTH_STENCILOP_DESC keep = {D3D11_STENCIL_OP_KEEP, D3D11_STENCIL_OP_KEEP,
                                             D3D11_STENCIL_OP_KEEP, D3D11_COMPARISON_ALWAYS};
    /* What Direct3D uses when no state is bound. */
    D3D11_DEPTH_STENCIL_DESC desc = {.DepthEnable = TRUE,
                                     .DepthWriteMask = D3D11_DEPTH_WRITE_MASK_ALL,
                                     .DepthFunc = D3D11_COMPARISON_LESS,
                                     .StencilReadMask = D3D11_DEFAULT_STENCIL_READ_MASK,
                                     .StencilWriteMask = D3D11_DEFAULT_STENCIL_WRITE_MASK,
                                     .FrontFace = keep,
                                     .BackFace = keep};
    ID3D11DepthStencilState *state = NULL;
    UINT reference;
    REAL(context)->OMGetDepthStencilState(context, &state, &reference);
    if (state)
        ID3D11DepthStencilState_GetDesc(state, &desc);
    d3d11_release(state);
    return desc;
}

const void *tested_depth_of(Context *context)
{
    D3D11_DEPTH_STENCIL_DESC desc = bound_depth_stencil(context);
    ID3D11DepthStencilView *view = NULL;
    ID3D11Resource *resource = NULL;
    if (desc.DepthEnable && desc.DepthFunc != D3D11_COMPARISON_ALWAYS)
        REAL(context)->OMGetRenderTargets(context, 0, NULL, &view);
    if (view)
        ID3D11DepthStencilView_GetResource(view, &resource);
    d3d11_release(resource);
    d3d11_release(view);
    return resource;
}

/* D3D11_DSV_FLAG for each part that cannot be written, because it is read-only or not there. */
static UINT unwritable_parts(Context *context)
{
    D3D11_DEPTH_STENCIL_VIEW_DESC desc = {.Flags = D3D11_DSV_READ_ONLY_DEPTH};
    ID3D11DepthStencilView *view = NULL;
    REAL(context)->OMGetRenderTargets(context, 0, NULL, &view);
    if (view)
        ID3D11DepthStencilView_GetDesc(view, &desc);
    d3d11_release(view);
    bool has_stencil = desc.Format == DXGI_FORMAT_D24_UNORM_S8_UINT ||
                       desc.Format == DXGI_FORMAT_D32_FLOAT_S8X24_UINT;
    return desc.Flags | (has_stencil ? 0 : D3D11_DSV_READ_ONLY_STENCIL);
}

static bool writes_on_failure(const D3D11_DEPTH_STENCILOP_DESC *face)
{
    return face->StencilFailOp != D3D11_STENCIL_OP_KEEP ||
           face->StencilDepthFailOp != D3D11_STENCIL_OP_KEEP;
}

struct draw_effects draw_effects_of(Context *context, const struct workarounds11 *workarounds)
{
    D3D11_DEPTH_STENCIL_DESC desc = bound_depth_stencil(context);
    UINT unwritable = unwritable_parts(context);
    bool writes_depth = desc.DepthEnable && desc.DepthWriteMask == D3D11_DEPTH_WRITE_MASK_ALL &&
                        !(unwritable & D3D11_DSV_READ_ONLY_DEPTH);
    bool may_write_stencil =
        desc.StencilEnable && desc.StencilWriteMask && !(unwritable & D3D11_DSV_READ_ONLY_STENCIL);
    bool on_pass = desc.FrontFace.StencilPassOp != D3D11_STENCIL_OP_KEEP ||
                   desc.BackFace.StencilPassOp != D3D11_STENCIL_OP_KEEP;
    bool on_failure = writes_on_failure(&desc.FrontFace) || writes_on_failure(&desc.BackFace);
    return (struct draw_effects){
        .writes_colour = writes_colour(context),
        .writes_depth_stencil = writes_depth || (may_write_stencil && (on_pass || on_failure)),
        .writes_without_samples = (may_write_stencil && on_failure) ||
                                  has_unordered_views(context, unordered_slots_of(workarounds)),
        .depth_stencil = desc,
    };
}
