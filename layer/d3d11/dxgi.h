/* Swap chains, whose Present ends a frame on all three APIs, and the factories that make them. */
#pragma once

#include "d3dkit/d3d11.h"

DXGI_ADAPTER_DESC dxgi_describe_adapter(ID3D11Device *device);

/* How many chains have been hooked. If a call that makes one has raised this, what it
 * gives is the same, or a wrapper whose vtable is best left alone. */
uint64_t dxgi_chain_count(void);

void dxgi_hook_factory_of(ID3D11Device *device);
void dxgi_hook_swap_chain(void *chain);
