/* Typed calls for the list methods that Debian 12's headers lack. They fit any runtime that has
 * ID3D12GraphicsCommandList10. */
#pragma once

#include "d3dkit/d3d12_newer.h"

#define METHOD10(name, ...) void(STDMETHODCALLTYPE * name)(CommandList *, ##__VA_ARGS__)

struct list10_methods {
    ID3D12GraphicsCommandListVtbl first;
    void *atomic_copies[2];
    METHOD10(OMSetDepthBounds, float min, float max);
    METHOD10(SetSamplePositions, UINT samples, UINT pixels, const D3D12_SAMPLE_POSITION *);
    METHOD10(ResolveSubresourceRegion, ID3D12Resource *target, UINT target_subresource, UINT x,
             UINT y, ID3D12Resource *source, UINT source_subresource, const D3D12_RECT *,
             DXGI_FORMAT, D3D12_RESOLVE_MODE);
    METHOD10(SetViewInstanceMask, UINT mask);
    METHOD10(WriteBufferImmediate, UINT count, const D3D12_WRITEBUFFERIMMEDIATE_PARAMETER *,
             const UINT *modes);
    METHOD10(SetProtectedResourceSession, void *session);
    METHOD10(BeginRenderPass, UINT count, const struct pass_colour *, const struct pass_depth *,
             UINT flags);
    METHOD10(EndRenderPass);
    void *meta_commands[2], *acceleration_structures[3];
    METHOD10(SetPipelineState1, void *state_object);
    METHOD10(DispatchRays, const struct dispatch_rays *);
    METHOD10(RSSetShadingRate, UINT rate, const UINT combiners[2]);
    METHOD10(RSSetShadingRateImage, ID3D12Resource *);
    METHOD10(DispatchMesh, UINT x, UINT y, UINT z);
    METHOD10(Barrier, UINT count, const struct barrier_group *);
    METHOD10(OMSetFrontAndBackStencilRef, UINT front, UINT back);
    METHOD10(RSSetDepthBias, float bias, float clamp, float slope);
    METHOD10(IASetIndexBufferStripCutValue, UINT value);
    METHOD10(SetProgram, const struct set_program *);
    METHOD10(DispatchGraph, const struct dispatch_graph *);
};

#define ON10(list, method, ...) \
    ((const struct list10_methods *)(list)->lpVtbl)->method(list, ##__VA_ARGS__)

/* ID3D12GraphicsCommandList3 to 10. */
static const IID newer_list_ids[] = {
    {0x6fda83a7, 0xb84c, 0x4e38, {0x9a, 0xc8, 0xc7, 0xbd, 0x22, 0x01, 0x6b, 0x3d}},
    {0x8754318e, 0xd3a9, 0x4541, {0x98, 0xcf, 0x64, 0x5b, 0x50, 0xdc, 0x48, 0x74}},
    {0x55050859, 0x4024, 0x474c, {0x87, 0xf5, 0x64, 0x72, 0xea, 0xee, 0x44, 0xea}},
    {0xc3827890, 0xe548, 0x4cfa, {0x96, 0xcf, 0x56, 0x89, 0xa9, 0x37, 0x0f, 0x80}},
    {0xdd171223, 0x8b61, 0x4769, {0x90, 0xe3, 0x16, 0x0c, 0xcd, 0xe4, 0xe2, 0xc1}},
    {0xee936ef9, 0x599d, 0x4d28, {0x93, 0x8e, 0x23, 0xc4, 0xad, 0x05, 0xce, 0x51}},
    {0x34ed2808, 0xffe6, 0x4c2b, {0xb1, 0x1a, 0xca, 0xbd, 0x2b, 0x0c, 0x59, 0xe1}},
    {0x7013c015, 0xd161, 0x4b63, {0xa0, 0x8c, 0x23, 0x85, 0x52, 0xdd, 0x8a, 0xcc}},
};

/* WKPDID_D3DDebugObjectName, by which the double's trace names an object. */
static const GUID debug_name_id = {
    0x429b8c22, 0x9188, 0x4b0c, {0x87, 0x42, 0xac, 0xb0, 0xbf, 0x85, 0xc2, 0x00}};

static inline bool is_list10(CommandList *list)
{
    void *newer = NULL;
    list->lpVtbl->QueryInterface(list, &newer_list_ids[10 - 3], &newer);
    d3d12_release(newer);
    return newer;
}
