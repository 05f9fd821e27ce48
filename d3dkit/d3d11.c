#define INITGUID /* this file holds the interface ids */
#include "d3dkit/d3d11.h"

void d3d11_release(void *object)
{
    if (object)
        IUnknown_Release((IUnknown *)object);
}

void *d3d11_as(void *object, const IID *iid)
{
    void *other = NULL;
    if (!object || FAILED(IUnknown_QueryInterface((IUnknown *)object, iid, &other)))
        return NULL;
    d3d11_release(other);
    return other;
}

ID3D11Query *d3d11_query(ID3D11Device *device, D3D11_QUERY type)
{
    ID3D11Query *query;
    return SUCCEEDED(ID3D11Device_CreateQuery(device, &(D3D11_QUERY_DESC){type}, &query)) ? query
                                                                                          : NULL;
}

ID3D11Predicate *d3d11_predicate(ID3D11Device *device, D3D11_QUERY type, UINT flags)
{
    const D3D11_QUERY_DESC desc = {type, flags};
    ID3D11Predicate *predicate;
    return SUCCEEDED(ID3D11Device_CreatePredicate(device, &desc, &predicate)) ? predicate : NULL;
}

ID3D11Buffer *d3d11_buffer(ID3D11Device *device, UINT size, UINT bind, UINT misc, const void *data)
{
    bool staging = !bind && !data;
    const D3D11_BUFFER_DESC desc = {
        .ByteWidth = size,
        .Usage = staging ? D3D11_USAGE_STAGING : D3D11_USAGE_DEFAULT,
        .BindFlags = bind,
        .CPUAccessFlags = staging ? D3D11_CPU_ACCESS_READ : 0,
        .MiscFlags = misc,
        .StructureByteStride = misc & D3D11_RESOURCE_MISC_BUFFER_STRUCTURED ? 4 : 0,
    };
    ID3D11Buffer *buffer;
    return SUCCEEDED(ID3D11Device_CreateBuffer(
               device, &desc, data ? &(D3D11_SUBRESOURCE_DATA){data} : NULL, &buffer))
               ? buffer
               : NULL;
}

ID3D11Texture2D *d3d11_texture(ID3D11Device *device, DXGI_FORMAT format, UINT width, UINT height,
                               UINT samples, UINT bind)
{
    /* Only mip generation has a use for a texture that is both a target and a source. */
    bool has_mips = (bind & D3D11_BIND_RENDER_TARGET) && (bind & D3D11_BIND_SHADER_RESOURCE);
    const D3D11_TEXTURE2D_DESC desc = {
        .Width = width,
        .Height = height,
        .MipLevels = has_mips ? 2 : 1,
        .ArraySize = 1,
        .Format = format,
        .SampleDesc.Count = samples,
        .Usage = bind ? D3D11_USAGE_DEFAULT : D3D11_USAGE_STAGING,
        .BindFlags = bind,
        .CPUAccessFlags = bind ? 0 : D3D11_CPU_ACCESS_READ,
        .MiscFlags = has_mips ? D3D11_RESOURCE_MISC_GENERATE_MIPS : 0,
    };
    ID3D11Texture2D *texture;
    return SUCCEEDED(ID3D11Device_CreateTexture2D(device, &desc, NULL, &texture)) ? texture : NULL;
}
