/* Direct3D 10's and 11's headers, and shorthand for their wordiest calls. Functions that create an
 * object give NULL on failure. */
#pragma once

#define COBJMACROS
#include <stdbool.h>
#include <stdint.h>
#include <windows.h>

#include <d3d10_1.h>
#include <d3d11_4.h>

typedef ID3D11DeviceContext Context;

/* Takes NULL. */
void d3d11_release(void *object);

/* Another interface of an object, with no reference of its own; NULL if it has none such. */
void *d3d11_as(void *object, const IID *iid);

/* Whether this very pointer has that interface too, so that its vtable is at least as long. */
static inline bool d3d11_serves_as(void *object, const IID *iid)
{
    return d3d11_as(object, iid) == object;
}

ID3D11Query *d3d11_query(ID3D11Device *device, D3D11_QUERY type);
ID3D11Predicate *d3d11_predicate(ID3D11Device *device, D3D11_QUERY type, UINT flags);

/* With no bind flags and no data, these two make a staging resource that can be read. */
ID3D11Buffer *d3d11_buffer(ID3D11Device *device, UINT size, UINT bind, UINT misc, const void *data);
ID3D11Texture2D *d3d11_texture(ID3D11Device *device, DXGI_FORMAT format, UINT width, UINT height,
                               UINT samples, UINT bind);
