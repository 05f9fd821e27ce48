#include "layer/d3d11/streams.h"

/* The private data of a shader that declares stream output. */
static const GUID STREAMS_KEY = {
    0x9b4e27d0, 0x3c61, 0x4f85, {0xa7, 0x1d, 0x62, 0xf0, 0x8c, 0x5b, 0x39, 0xe4}};

bool streams_from_shader(const struct device11 *device, ID3D11GeometryShader *shader)
{
    UINT size = 0;
    return shader && device->has_streaming_shaders &&
           ID3D11GeometryShader_GetPrivateData(shader, &STREAMS_KEY, &size, NULL) == S_OK;
}

bool streams_from_context(const struct device11 *device, Context *context)
{
    ID3D11GeometryShader *shader = NULL;
    if (device->has_streaming_shaders)
        REAL(context)->GSGetShader(context, &shader, NULL, NULL);
    bool streams = streams_from_shader(device, shader);
    d3d11_release(shader);
    return streams;
}

void streams_before_draw(struct device11 *device)
{
    struct meter *meter = &device->player.meter;
    if (meter_counts_streams(meter))
        meter_pause_streams(meter, !streams_from_context(device, meter->context));
}

/* Private data is in the same slots in both versions, and is shared between them. */
static HRESULT shader_created(HRESULT result, const void *self, UINT entries, void *made)
{
    struct device11 *device = result == S_OK && entries && made ? device11_of(self) : NULL;
    if (device) {
        device->has_streaming_shaders = true;
        ID3D11DeviceChild_SetPrivateData(*(ID3D11DeviceChild **)made, &STREAMS_KEY, sizeof(entries),
                                         &entries);
    }
    return result;
}

static HRESULT STDMETHODCALLTYPE create10(ID3D10Device *self, const void *code, SIZE_T size,
                                          const D3D10_SO_DECLARATION_ENTRY *declaration,
                                          UINT entries, UINT stride, ID3D10GeometryShader **made)
{
    return shader_created(REAL(self)->CreateGeometryShaderWithStreamOutput(
                              self, code, size, declaration, entries, stride, made),
                          self, entries, made);
}

static HRESULT STDMETHODCALLTYPE create11(ID3D11Device *self, const void *code, SIZE_T size,
                                          const D3D11_SO_DECLARATION_ENTRY *declaration,
                                          UINT entries, const UINT *strides, UINT stride_count,
                                          UINT rasterized, ID3D11ClassLinkage *linkage,
                                          ID3D11GeometryShader **made)
{
    return shader_created(REAL(self)->CreateGeometryShaderWithStreamOutput(
                              self, code, size, declaration, entries, strides, stride_count,
                              rasterized, linkage, made),
                          self, entries, made);
}

static const struct hook hooks10[] = {
    HOOK(ID3D10Device, CreateGeometryShaderWithStreamOutput, create10)};
static const struct hook hooks11[] = {
    HOOK(ID3D11Device, CreateGeometryShaderWithStreamOutput, create11)};

const struct hook_set stream_hooks10 = {hooks10, COUNT_OF(hooks10)};
const struct hook_set stream_hooks11 = {hooks11, COUNT_OF(hooks11)};
