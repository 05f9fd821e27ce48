#include "conformance/trials11.h"

enum {
    SIDE = 4
};

/* The bits of 0.25F. Every trial that does not draw leaves this in place of something else. */
static const uint32_t MARK = 0x3e800000;
static const uint32_t ZEROES[SIDE];
static const D3D11_BOX FIRST_8_BYTES = {0, 0, 0, 8, 1, 1};

struct trial {
    struct rig11 *rig;
    Context *context;
    enum command command;
    struct predicate11 predicate;
};

static void set_predicate(const struct trial *trial, ID3D11Predicate *object)
{
    if (trial->predicate.through)
        ID3D10Device_SetPredication(trial->predicate.through,
                                    d3d11_as(object, &IID_ID3D10Predicate), trial->predicate.value);
    else
        ID3D11DeviceContext_SetPredication(trial->context, object, trial->predicate.value);
}

/* Have the one command in them issued under the predicate. */
#define UNDER(trial, command) \
    (set_predicate(trial, (trial)->predicate.object), command, set_predicate(trial, NULL))
#define UNDER_EITHER(trial, method, arguments10, arguments11) \
    UNDER(trial, (trial)->predicate.through \
                     ? (trial)->predicate.through->lpVtbl->method arguments10 \
                     : (trial)->context->lpVtbl->method arguments11)

static void *resource10(void *resource)
{
    return d3d11_as(resource, &IID_ID3D10Resource);
}

static enum trace look(const struct trial *trial, void *resource, UINT level, uint32_t trace)
{
    uint32_t word;
    rig11_read(trial->rig, resource, level, &word, sizeof(word));
    return trial->rig->failed ? TRACE_UNTRIED : word == trace ? TRACE_PRESENT : TRACE_ABSENT;
}

static bool set_stage(struct stage11 *stage, struct rig11 *rig)
{
    static const uint32_t indices[] = {0, 1, 2};
    ID3D11Buffer *index_buffer = rig11_keep(
        rig, d3d11_buffer(rig->device, sizeof(indices), D3D11_BIND_INDEX_BUFFER, 0, indices));
    if (!stage11_init(stage, rig, SIDE, SIDE))
        return false;
    ID3D11DeviceContext_IASetIndexBuffer(rig->context, index_buffer, DXGI_FORMAT_R32_UINT, 0);
    stage11_clear(stage, rig->context, COLOUR_BLACK);
    stage11_bind(stage, rig->context);
    return true;
}

ID3D11Predicate *trial11_issue(struct rig11 *rig, bool visible, UINT flags)
{
    struct stage11 stage;
    ID3D11Predicate *predicate =
        rig11_keep(rig, d3d11_predicate(rig->device, D3D11_QUERY_OCCLUSION_PREDICATE, flags));
    if (predicate && set_stage(&stage, rig)) {
        ID3D11DeviceContext_Begin(rig->context, (ID3D11Asynchronous *)predicate);
        ID3D11DeviceContext_Draw(rig->context, 3, visible ? VISIBLE_TRIANGLE : HIDDEN_TRIANGLE);
        ID3D11DeviceContext_End(rig->context, (ID3D11Asynchronous *)predicate);
    }
    return predicate;
}

static ID3D11Buffer *arguments_of(struct rig11 *rig, UINT a, UINT b, UINT c)
{
    const UINT arguments[5] = {a, b, c};
    return rig11_keep(rig, d3d11_buffer(rig->device, sizeof(arguments), 0,
                                        D3D11_RESOURCE_MISC_DRAWINDIRECT_ARGS, arguments));
}

static void stream_a_triangle(const struct stage11 *stage, struct rig11 *rig)
{
    ID3D11Buffer *streamed = rig11_start_stream(rig, 3);
    ID3D11DeviceContext_Draw(rig->context, 3, VISIBLE_TRIANGLE);
    stage11_stop_stream(stage, rig);
    ID3D11DeviceContext_IASetVertexBuffers(rig->context, 0, 1, &streamed,
                                           &(UINT){sizeof(struct vertex)}, &(UINT){0});
}

static void draw(const struct trial *trial, const struct stage11 *stage)
{
    Context *context = trial->context;
    ID3D10Device *device = trial->predicate.through;
    switch (trial->command) {
    case COMMAND_Draw:
        UNDER_EITHER(trial, Draw, (device, 3, 0), (context, 3, 0));
        break;
    case COMMAND_DrawIndexed:
        UNDER_EITHER(trial, DrawIndexed, (device, 3, 0, 0), (context, 3, 0, 0));
        break;
    case COMMAND_DrawInstanced:
        UNDER_EITHER(trial, DrawInstanced, (device, 3, 2, 0, 0), (context, 3, 2, 0, 0));
        break;
    case COMMAND_DrawIndexedInstanced:
        UNDER_EITHER(trial, DrawIndexedInstanced, (device, 3, 2, 0, 0, 0),
                     (context, 3, 2, 0, 0, 0));
        break;
    default:
        stream_a_triangle(stage, trial->rig);
        UNDER_EITHER(trial, DrawAuto, (device), (context));
    }
}

static void draw_indirect(const struct trial *trial)
{
    ID3D11Buffer *arguments = arguments_of(trial->rig, 3, 2, 0);
    if (trial->rig->failed)
        return;
    if (trial->command == COMMAND_DrawInstancedIndirect)
        UNDER(trial, ID3D11DeviceContext_DrawInstancedIndirect(trial->context, arguments, 0));
    else
        UNDER(trial,
              ID3D11DeviceContext_DrawIndexedInstancedIndirect(trial->context, arguments, 0));
}

static enum trace try_on_stage(const struct trial *trial)
{
    struct stage11 stage;
    Context *context = trial->context;
    ID3D10Device *device = trial->predicate.through;
    ID3D11DeviceContext1 *context1 = d3d11_as(context, &IID_ID3D11DeviceContext1);
    if (!context1 || !set_stage(&stage, trial->rig))
        return TRACE_UNTRIED;
    switch (trial->command) {
    case COMMAND_ClearDepthStencilView:
        UNDER_EITHER(trial, ClearDepthStencilView,
                     (device, d3d11_as(stage.depth_view, &IID_ID3D10DepthStencilView),
                      D3D10_CLEAR_DEPTH, 0.25F, 0),
                     (context, stage.depth_view, D3D11_CLEAR_DEPTH, 0.25F, 0));
        return look(trial, stage.depth, 0, MARK);
    case COMMAND_ClearRenderTargetView:
        UNDER_EITHER(
            trial, ClearRenderTargetView,
            (device, d3d11_as(stage.colour_view, &IID_ID3D10RenderTargetView), COLOUR_GREEN),
            (context, stage.colour_view, COLOUR_GREEN));
        break;
    case COMMAND_ClearView:
        UNDER(trial, ID3D11DeviceContext1_ClearView(context1, (ID3D11View *)stage.colour_view,
                                                    COLOUR_GREEN, (&(RECT){0, 0, 2, 3}), 1));
        break;
    case COMMAND_DrawInstancedIndirect:
    case COMMAND_DrawIndexedInstancedIndirect:
        draw_indirect(trial);
        break;
    default:
        draw(trial, &stage);
    }
    return look(trial, stage.colour, 0, PIXEL_GREEN);
}

static ID3D11UnorderedAccessView *access_view(struct rig11 *rig, DXGI_FORMAT format, UINT flags,
                                              ID3D11Buffer **buffer)
{
    const D3D11_UNORDERED_ACCESS_VIEW_DESC desc = {format, D3D11_UAV_DIMENSION_BUFFER,
                                                   .Buffer = {0, SIDE, flags}};
    UINT misc = flags == D3D11_BUFFER_UAV_FLAG_RAW ? D3D11_RESOURCE_MISC_BUFFER_ALLOW_RAW_VIEWS
                : flags                            ? D3D11_RESOURCE_MISC_BUFFER_STRUCTURED
                                                   : 0;
    ID3D11UnorderedAccessView *view = NULL;
    *buffer = rig11_keep(
        rig, d3d11_buffer(rig->device, sizeof(ZEROES), D3D11_BIND_UNORDERED_ACCESS, misc, ZEROES));
    if (*buffer)
        ID3D11Device_CreateUnorderedAccessView(rig->device, (ID3D11Resource *)*buffer, &desc,
                                               &view);
    return rig11_keep(rig, view);
}

static enum trace try_dispatch(const struct trial *trial)
{
    const uint32_t store[4] = {0, MARK};
    struct rig11 *rig = trial->rig;
    ID3D11Buffer *target, *arguments = arguments_of(rig, 2, 3, 1);
    ID3D11Buffer *constants = rig11_keep(
        rig, d3d11_buffer(rig->device, sizeof(store), D3D11_BIND_CONSTANT_BUFFER, 0, store));
    ID3D11UnorderedAccessView *view =
        access_view(rig, DXGI_FORMAT_R32_TYPELESS, D3D11_BUFFER_UAV_FLAG_RAW, &target);
    ID3D11ComputeShader *shader = NULL;
    ID3D11Device_CreateComputeShader(rig->device, embedded_store_cs_dxbc,
                                     embedded_store_cs_dxbc_size, NULL, &shader);
    if (!rig11_keep(rig, shader) || rig->failed)
        return TRACE_UNTRIED;
    ID3D11DeviceContext_CSSetShader(trial->context, shader, NULL, 0);
    ID3D11DeviceContext_CSSetConstantBuffers(trial->context, 0, 1, &constants);
    ID3D11DeviceContext_CSSetUnorderedAccessViews(trial->context, 0, 1, &view, NULL);
    if (trial->command == COMMAND_Dispatch)
        UNDER(trial, ID3D11DeviceContext_Dispatch(trial->context, 2, 3, 1));
    else
        UNDER(trial, ID3D11DeviceContext_DispatchIndirect(trial->context, arguments, 0));
    return look(trial, target, 0, MARK);
}

static enum trace try_clear_access(const struct trial *trial)
{
    bool as_float = trial->command == COMMAND_ClearUnorderedAccessViewFloat;
    ID3D11Buffer *target;
    ID3D11UnorderedAccessView *view = access_view(
        trial->rig, as_float ? DXGI_FORMAT_R32_FLOAT : DXGI_FORMAT_R32_UINT, 0, &target);
    if (!view)
        return TRACE_UNTRIED;
    if (as_float)
        UNDER(trial, ID3D11DeviceContext_ClearUnorderedAccessViewFloat(trial->context, view,
                                                                       ((float[4]){0.25F})));
    else
        UNDER(trial, ID3D11DeviceContext_ClearUnorderedAccessViewUint(trial->context, view,
                                                                      ((UINT[4]){MARK})));
    return look(trial, target, 0, MARK);
}

static enum trace try_structure_count(const struct trial *trial)
{
    ID3D11Buffer *counted,
        *target = rig11_keep(trial->rig, d3d11_buffer(trial->rig->device, sizeof(ZEROES),
                                                      D3D11_BIND_VERTEX_BUFFER, 0, ZEROES));
    ID3D11UnorderedAccessView *view =
        access_view(trial->rig, DXGI_FORMAT_UNKNOWN, D3D11_BUFFER_UAV_FLAG_COUNTER, &counted);
    if (trial->rig->failed)
        return TRACE_UNTRIED;
    ID3D11DeviceContext_CSSetUnorderedAccessViews(trial->context, 0, 1, &view, &MARK);
    UNDER(trial, ID3D11DeviceContext_CopyStructureCount(trial->context, target, 0, view));
    return look(trial, target, 0, MARK);
}

static enum trace try_on_buffers(const struct trial *trial)
{
    const uint32_t marks[SIDE] = {MARK};
    Context *context = trial->context;
    ID3D10Device *device = trial->predicate.through;
    ID3D11DeviceContext1 *context1 = d3d11_as(context, &IID_ID3D11DeviceContext1);
    void *source = rig11_keep(trial->rig, d3d11_buffer(trial->rig->device, sizeof(marks),
                                                       D3D11_BIND_VERTEX_BUFFER, 0, marks));
    void *target = rig11_keep(trial->rig, d3d11_buffer(trial->rig->device, sizeof(ZEROES),
                                                       D3D11_BIND_VERTEX_BUFFER, 0, ZEROES));
    const void *box = &FIRST_8_BYTES;
    if (trial->rig->failed || !context1)
        return TRACE_UNTRIED;
    switch (trial->command) {
    case COMMAND_CopyResource:
        UNDER_EITHER(trial, CopyResource, (device, resource10(target), resource10(source)),
                     (context, target, source));
        break;
    case COMMAND_CopySubresourceRegion:
        UNDER_EITHER(trial, CopySubresourceRegion,
                     (device, resource10(target), 0, 0, 0, 0, resource10(source), 0, box),
                     (context, target, 0, 0, 0, 0, source, 0, box));
        break;
    case COMMAND_UpdateSubresource:
        UNDER_EITHER(trial, UpdateSubresource, (device, resource10(target), 0, box, marks, 0, 0),
                     (context, target, 0, box, marks, 0, 0));
        break;
    case COMMAND_CopySubresourceRegion1:
        UNDER(trial, ID3D11DeviceContext1_CopySubresourceRegion1(context1, target, 0, 0, 0, 0,
                                                                 source, 0, box, 0));
        break;
    default:
        UNDER(trial,
              ID3D11DeviceContext1_UpdateSubresource1(context1, target, 0, NULL, marks, 0, 0, 0));
    }
    return look(trial, target, 0, MARK);
}

static void *cleared_texture(struct rig11 *rig, UINT samples, UINT bind, const float colour[4])
{
    void *texture = rig11_keep(rig, d3d11_texture(rig->device, DXGI_FORMAT_R8G8B8A8_UNORM, SIDE,
                                                  SIDE, samples, bind | D3D11_BIND_RENDER_TARGET));
    ID3D11RenderTargetView *view = rig11_target_view(rig, texture);
    if (view)
        ID3D11DeviceContext_ClearRenderTargetView(rig->context, view, colour);
    return texture;
}

static enum trace try_resolve(const struct trial *trial)
{
    void *source = cleared_texture(trial->rig, 4, 0, COLOUR_GREEN),
         *target = cleared_texture(trial->rig, 1, 0, COLOUR_BLACK);
    if (trial->rig->failed)
        return TRACE_UNTRIED;
    UNDER_EITHER(trial, ResolveSubresource,
                 (trial->predicate.through, resource10(target), 0, resource10(source), 0,
                  DXGI_FORMAT_R8G8B8A8_UNORM),
                 (trial->context, target, 0, source, 0, DXGI_FORMAT_R8G8B8A8_UNORM));
    return look(trial, target, 0, PIXEL_GREEN);
}

static enum trace try_mips(const struct trial *trial)
{
    void *texture = cleared_texture(trial->rig, 1, D3D11_BIND_SHADER_RESOURCE, COLOUR_GREEN);
    ID3D11ShaderResourceView *view = NULL;
    if (texture)
        ID3D11Device_CreateShaderResourceView(trial->rig->device, texture, NULL, &view);
    if (!rig11_keep(trial->rig, view))
        return TRACE_UNTRIED;
    ID3D11DeviceContext_UpdateSubresource(trial->context, texture, 1, NULL, ZEROES,
                                          sizeof(ZEROES) / 2, 0);
    UNDER_EITHER(trial, GenerateMips,
                 (trial->predicate.through, d3d11_as(view, &IID_ID3D10ShaderResourceView)),
                 (trial->context, view));
    return look(trial, texture, 1, PIXEL_GREEN);
}

enum trace trial11(struct rig11 *rig, enum command command, struct predicate11 predicate)
{
    const struct trial trial = {rig, rig->context, command, predicate};
    rig->failed = false;
    switch (command) {
    case COMMAND_CopyTiles:
    case COMMAND_CopyTileMappings:
    case COMMAND_UpdateTiles:
    case COMMAND_UpdateTileMappings:
        return TRACE_UNTRIED;
    case COMMAND_ClearUnorderedAccessViewUint:
    case COMMAND_ClearUnorderedAccessViewFloat:
        return try_clear_access(&trial);
    case COMMAND_CopyStructureCount:
        return try_structure_count(&trial);
    case COMMAND_ResolveSubresource:
        return try_resolve(&trial);
    case COMMAND_GenerateMips:
        return try_mips(&trial);
    default:
        break;
    }
    enum command_kind kind = command_table[command].kind;
    return kind == KIND_DISPATCH                     ? try_dispatch(&trial)
           : kind == KIND_DRAW || kind == KIND_CLEAR ? try_on_stage(&trial)
                                                     : try_on_buffers(&trial);
}
