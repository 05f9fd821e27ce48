/* A swap chain on a window that is never shown. Windows only. */
#pragma once

#include "d3dkit/d3d11.h"

/* Describes such a chain, on a new window. */
DXGI_SWAP_CHAIN_DESC window_chain_desc(UINT width, UINT height);

/* `device` is a Direct3D 10 or 11 device, or a Direct3D 12 queue. Gives NULL on failure. */
IDXGISwapChain *window_swap_chain(void *device, UINT width, UINT height);

/* Presents a copy of a texture of the chain's size. */
void window_present(IDXGISwapChain *chain, Context *context, ID3D11Texture2D *picture);
