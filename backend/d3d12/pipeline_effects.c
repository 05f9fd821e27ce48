#include "backend/d3d12/pipeline_effects.h"

#include "backend/d3d12/shader_code.h"
#include "base/memory.h"

/* D3D12_DEPTH_STENCIL_DESC2, where each face has its own masks. */
struct depth_stencil2 {
    BOOL depth_enable;
    D3D12_DEPTH_WRITE_MASK depth_write_mask;
    D3D12_COMPARISON_FUNC depth_function;
    BOOL stencil_enable;
    struct face {
        D3D12_DEPTH_STENCILOP_DESC operations;
        UINT8 read_mask, write_mask;
    } faces[2];
    BOOL bounds_enable;
};

struct target_formats {
    DXGI_FORMAT formats[D3D12_SIMULTANEOUS_RENDER_TARGET_COUNT];
    UINT count;
};

struct view_instancing {
    UINT count;
    const void *locations;
    UINT flags;
};

enum subobject {
    SUBOBJECT_ROOT_SIGNATURE,
    SUBOBJECT_VS,
    SUBOBJECT_PS,
    SUBOBJECT_DS,
    SUBOBJECT_HS,
    SUBOBJECT_GS,
    SUBOBJECT_CS,
    SUBOBJECT_STREAM_OUTPUT,
    SUBOBJECT_BLEND,
    SUBOBJECT_SAMPLE_MASK,
    SUBOBJECT_RASTERIZER,
    SUBOBJECT_DEPTH_STENCIL,
    SUBOBJECT_INPUT_LAYOUT,
    SUBOBJECT_STRIP_CUT_VALUE,
    SUBOBJECT_TOPOLOGY,
    SUBOBJECT_TARGET_FORMATS,
    SUBOBJECT_DEPTH_FORMAT,
    SUBOBJECT_SAMPLE_DESC,
    SUBOBJECT_NODE_MASK,
    SUBOBJECT_CACHED_PSO,
    SUBOBJECT_FLAGS,
    SUBOBJECT_DEPTH_STENCIL1,
    SUBOBJECT_VIEW_INSTANCING,
    SUBOBJECT_AS = 24,
    SUBOBJECT_MS,
    SUBOBJECT_DEPTH_STENCIL2,
    SUBOBJECT_RASTERIZER1,
    SUBOBJECT_RASTERIZER2,
    SUBOBJECT_SERIALIZED_ROOT_SIGNATURE,
    SUBOBJECT_TYPES
};

/* A subobject is aligned like a pointer. Its type comes first, and then its value. */
#define VALUE(type) \
    { \
        _Alignof(type), sizeof(type) \
    }
static const struct layout {
    uint16_t offset, size;
} layouts[SUBOBJECT_TYPES] = {
    [SUBOBJECT_ROOT_SIGNATURE] = VALUE(void *),
    [SUBOBJECT_VS] = VALUE(D3D12_SHADER_BYTECODE),
    [SUBOBJECT_PS] = VALUE(D3D12_SHADER_BYTECODE),
    [SUBOBJECT_DS] = VALUE(D3D12_SHADER_BYTECODE),
    [SUBOBJECT_HS] = VALUE(D3D12_SHADER_BYTECODE),
    [SUBOBJECT_GS] = VALUE(D3D12_SHADER_BYTECODE),
    [SUBOBJECT_CS] = VALUE(D3D12_SHADER_BYTECODE),
    [SUBOBJECT_STREAM_OUTPUT] = VALUE(D3D12_STREAM_OUTPUT_DESC),
    [SUBOBJECT_BLEND] = VALUE(D3D12_BLEND_DESC),
    [SUBOBJECT_SAMPLE_MASK] = VALUE(UINT),
    [SUBOBJECT_RASTERIZER] = VALUE(D3D12_RASTERIZER_DESC),
    [SUBOBJECT_DEPTH_STENCIL] = VALUE(D3D12_DEPTH_STENCIL_DESC),
    [SUBOBJECT_INPUT_LAYOUT] = VALUE(D3D12_INPUT_LAYOUT_DESC),
    [SUBOBJECT_STRIP_CUT_VALUE] = VALUE(UINT),
    [SUBOBJECT_TOPOLOGY] = VALUE(UINT),
    [SUBOBJECT_TARGET_FORMATS] = VALUE(struct target_formats),
    [SUBOBJECT_DEPTH_FORMAT] = VALUE(DXGI_FORMAT),
    [SUBOBJECT_SAMPLE_DESC] = VALUE(DXGI_SAMPLE_DESC),
    [SUBOBJECT_NODE_MASK] = VALUE(UINT),
    [SUBOBJECT_CACHED_PSO] = VALUE(D3D12_CACHED_PIPELINE_STATE),
    [SUBOBJECT_FLAGS] = VALUE(UINT),
    [SUBOBJECT_DEPTH_STENCIL1] = {sizeof(UINT), sizeof(D3D12_DEPTH_STENCIL_DESC) + sizeof(BOOL)},
    [SUBOBJECT_VIEW_INSTANCING] = VALUE(struct view_instancing),
    [SUBOBJECT_AS] = VALUE(D3D12_SHADER_BYTECODE),
    [SUBOBJECT_MS] = VALUE(D3D12_SHADER_BYTECODE),
    [SUBOBJECT_DEPTH_STENCIL2] = VALUE(struct depth_stencil2),
    [SUBOBJECT_RASTERIZER1] = VALUE(UINT[11]),
    [SUBOBJECT_RASTERIZER2] = VALUE(UINT[10]),
    [SUBOBJECT_SERIALIZED_ROOT_SIGNATURE] = VALUE(D3D12_SHADER_BYTECODE),
};

static void add_shader(struct pipeline_effects *effects, const D3D12_SHADER_BYTECODE *shader)
{
    if (shader && shader->BytecodeLength)
        effects->has_side_effects |=
            shader_may_write_uav(shader->pShaderBytecode, shader->BytecodeLength);
}

/* With no blend state, every channel is written. */
static bool writes_colour(const D3D12_SHADER_BYTECODE *shader, const D3D12_BLEND_DESC *blend,
                          UINT targets)
{
    bool writes = false;
    for (UINT i = 0; i < min_u64(targets, D3D12_SIMULTANEOUS_RENDER_TARGET_COUNT); i++)
        writes |= !blend ||
                  blend->RenderTarget[blend->IndependentBlendEnable ? i : 0].RenderTargetWriteMask;
    return writes && shader && shader->BytecodeLength;
}

static void add_face(struct pipeline_effects *effects, const D3D12_DEPTH_STENCILOP_DESC *face)
{
    effects->writes_depth_stencil |= face->StencilPassOp != D3D12_STENCIL_OP_KEEP;
    effects->has_side_effects |= face->StencilDepthFailOp != D3D12_STENCIL_OP_KEEP ||
                                 (face->StencilFailOp != D3D12_STENCIL_OP_KEEP &&
                                  face->StencilFunc != D3D12_COMPARISON_FUNC_ALWAYS);
}

/* These two move the state's writes into `effects`. */
static void take_writes(struct pipeline_effects *effects, D3D12_DEPTH_STENCIL_DESC *state)
{
    effects->tests_depth = state->DepthEnable && state->DepthFunc != D3D12_COMPARISON_FUNC_ALWAYS;
    effects->writes_depth_stencil |= state->DepthEnable && state->DepthWriteMask;
    if (state->StencilEnable && state->StencilWriteMask) {
        add_face(effects, &state->FrontFace);
        add_face(effects, &state->BackFace);
    }
    state->DepthWriteMask = D3D12_DEPTH_WRITE_MASK_ZERO;
    state->StencilWriteMask = 0;
}

static void take_writes2(struct pipeline_effects *effects, struct depth_stencil2 *state)
{
    effects->tests_depth =
        state->depth_enable && state->depth_function != D3D12_COMPARISON_FUNC_ALWAYS;
    effects->writes_depth_stencil |= state->depth_enable && state->depth_write_mask;
    state->depth_write_mask = D3D12_DEPTH_WRITE_MASK_ZERO;
    for (struct face *face = state->faces; face < state->faces + COUNT_OF(state->faces); face++) {
        if (state->stencil_enable && face->write_mask)
            add_face(effects, &face->operations);
        face->write_mask = 0;
    }
}

struct pipeline_effects effects_of_desc(const D3D12_GRAPHICS_PIPELINE_STATE_DESC *desc,
                                        D3D12_GRAPHICS_PIPELINE_STATE_DESC *twin)
{
    const D3D12_SHADER_BYTECODE *shaders[] = {&desc->VS, &desc->PS, &desc->DS, &desc->HS,
                                              &desc->GS};
    struct pipeline_effects effects = {
        .writes_colour = writes_colour(&desc->PS, &desc->BlendState, desc->NumRenderTargets),
        .has_side_effects = desc->StreamOutput.NumEntries,
    };
    for (size_t i = 0; i < COUNT_OF(shaders); i++)
        add_shader(&effects, shaders[i]);
    *twin = *desc;
    twin->CachedPSO = (D3D12_CACHED_PIPELINE_STATE){0};
    take_writes(&effects, &twin->DepthStencilState);
    return effects;
}

static D3D12_DEPTH_STENCILOP_DESC face_that_keeps(D3D12_COMPARISON_FUNC function)
{
    return (D3D12_DEPTH_STENCILOP_DESC){D3D12_STENCIL_OP_KEEP, D3D12_STENCIL_OP_KEEP,
                                        D3D12_STENCIL_OP_KEEP, function};
}

void twin_add_idle_write_mask(D3D12_DEPTH_STENCIL_DESC *state)
{
    const D3D12_COMPARISON_FUNC always = D3D12_COMPARISON_FUNC_ALWAYS;
    state->FrontFace =
        face_that_keeps(state->StencilEnable ? state->FrontFace.StencilFunc : always);
    state->BackFace = face_that_keeps(state->StencilEnable ? state->BackFace.StencilFunc : always);
    state->StencilEnable = TRUE;
    state->StencilWriteMask = UINT8_MAX;
}

static size_t whole_pointers(size_t size)
{
    return (size + sizeof(void *) - 1) & -sizeof(void *);
}

/* Gives false for a type that is unknown, repeated or cut short. */
static bool find_values(const struct pipeline_stream *stream, void *values[SUBOBJECT_TYPES])
{
    char *bytes = stream->subobjects;
    for (size_t at = 0; at < stream->size;) {
        uint32_t type = SUBOBJECT_TYPES;
        if (stream->size - at >= sizeof(type))
            memcpy(&type, bytes + at, sizeof(type));
        if (type >= SUBOBJECT_TYPES || !layouts[type].size || values[type])
            return false;
        size_t size = (size_t)layouts[type].offset + layouts[type].size;
        if (size > stream->size - at)
            return false;
        values[type] = bytes + at + layouts[type].offset;
        at += whole_pointers(size);
    }
    return true;
}

struct depth_subobject {
    _Alignas(void *) UINT type;
    D3D12_DEPTH_STENCIL_DESC state;
};

/* What a stream has by default, if it names a depth format. The stream has room for it. */
static void *add_default_depth(struct pipeline_stream *stream)
{
    const D3D12_DEPTH_STENCILOP_DESC keep = face_that_keeps(D3D12_COMPARISON_FUNC_ALWAYS);
    struct depth_subobject *added =
        (void *)((char *)stream->subobjects + whole_pointers(stream->size));
    *added = (struct depth_subobject){SUBOBJECT_DEPTH_STENCIL,
                                      {TRUE, D3D12_DEPTH_WRITE_MASK_ALL, D3D12_COMPARISON_FUNC_LESS,
                                       FALSE, UINT8_MAX, UINT8_MAX, keep, keep}};
    stream->size = whole_pointers(stream->size) + sizeof(*added);
    return &added->state;
}

struct pipeline_effects effects_of_stream(const struct pipeline_stream *stream,
                                          struct pipeline_stream *twin)
{
    static const enum subobject stages[] = {SUBOBJECT_VS, SUBOBJECT_PS, SUBOBJECT_DS, SUBOBJECT_HS,
                                            SUBOBJECT_GS, SUBOBJECT_AS, SUBOBJECT_MS};
    *twin = (struct pipeline_stream){
        stream->size, mem_zeroed(1, whole_pointers(stream->size) + sizeof(struct depth_subobject))};
    memcpy(twin->subobjects, stream->subobjects, stream->size);
    void *values[SUBOBJECT_TYPES] = {0};
    bool is_understood = find_values(twin, values);
    const D3D12_SHADER_BYTECODE *compute = values[SUBOBJECT_CS];
    if (!is_understood || (compute && compute->BytecodeLength))
        return (struct pipeline_effects){.has_side_effects = true};

    const D3D12_STREAM_OUTPUT_DESC *output = values[SUBOBJECT_STREAM_OUTPUT];
    const struct target_formats *targets = values[SUBOBJECT_TARGET_FORMATS];
    const DXGI_FORMAT *depth_format = values[SUBOBJECT_DEPTH_FORMAT];
    struct pipeline_effects effects = {
        .writes_colour =
            targets && writes_colour(values[SUBOBJECT_PS], values[SUBOBJECT_BLEND], targets->count),
        .has_side_effects = output && output->NumEntries,
    };
    for (size_t i = 0; i < COUNT_OF(stages); i++)
        add_shader(&effects, values[stages[i]]);
    if (values[SUBOBJECT_CACHED_PSO])
        memset(values[SUBOBJECT_CACHED_PSO], 0, sizeof(D3D12_CACHED_PIPELINE_STATE));

    void *depth = values[SUBOBJECT_DEPTH_STENCIL1] ? values[SUBOBJECT_DEPTH_STENCIL1]
                                                   : values[SUBOBJECT_DEPTH_STENCIL];
    if (values[SUBOBJECT_DEPTH_STENCIL2])
        take_writes2(&effects, values[SUBOBJECT_DEPTH_STENCIL2]);
    else if (depth || (depth_format && *depth_format != DXGI_FORMAT_UNKNOWN))
        take_writes(&effects, depth ? depth : add_default_depth(twin));
    return effects;
}
