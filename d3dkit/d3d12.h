/* Direct3D 12's headers, and shorthand for its wordiest calls. Functions that create an object give
 * NULL on failure. */
#pragma once

#define COBJMACROS
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "d3d12_platform.h"

/* The parameters of our root signature for compute. The one for graphics has only the first. */
enum {
    ROOT_CONSTANTS,
    ROOT_UAV,
    ROOT_SRV
};

typedef ID3D12GraphicsCommandList CommandList;

/* Takes NULL. */
void d3d12_release(void *object);

D3D12_RESOURCE_DESC d3d12_buffer_desc(uint64_t size, D3D12_RESOURCE_FLAGS flags);

/* Buffers on the default heap allow unordered access only if `flags` says so. */
ID3D12Resource *d3d12_buffer(ID3D12Device *device, D3D12_HEAP_TYPE heap, uint64_t size,
                             D3D12_RESOURCE_FLAGS flags);
ID3D12Resource *d3d12_upload(ID3D12Device *device, const void *data, size_t size);
void *d3d12_map(ID3D12Resource *buffer);

/* It is made for the state that it starts in: a render target, a depth buffer, and so on. */
ID3D12Resource *d3d12_texture(ID3D12Device *device, DXGI_FORMAT format, UINT width, UINT height,
                              UINT samples, D3D12_RESOURCE_STATES state);
D3D12_RESOURCE_DESC d3d12_desc(ID3D12Resource *resource);

ID3D12DescriptorHeap *d3d12_descriptors(ID3D12Device *device, D3D12_DESCRIPTOR_HEAP_TYPE type,
                                        UINT count, bool shader_visible);
D3D12_CPU_DESCRIPTOR_HANDLE d3d12_cpu_handle(ID3D12DescriptorHeap *heap);
D3D12_GPU_DESCRIPTOR_HANDLE d3d12_gpu_handle(ID3D12DescriptorHeap *heap);

ID3D12QueryHeap *d3d12_query_heap(ID3D12Device *device, D3D12_QUERY_HEAP_TYPE type, UINT count);
ID3D12Fence *d3d12_fence(ID3D12Device *device);
ID3D12CommandQueue *d3d12_queue(ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type);
ID3D12CommandAllocator *d3d12_allocator(ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type);
CommandList *d3d12_list(ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type,
                        ID3D12CommandAllocator *allocator);
ID3D12RootSignature *d3d12_root_signature(ID3D12Device *device, bool graphics);
ID3D12PipelineState *d3d12_compute_pipeline(ID3D12Device *device, ID3D12RootSignature *root,
                                            const void *code, size_t size);

/* Gives false, at once, if the device is removed. */
bool d3d12_poll_fence(ID3D12Device *device, ID3D12Fence *fence, uint64_t value);

D3D12_RESOURCE_BARRIER d3d12_transition_of(ID3D12Resource *resource, D3D12_RESOURCE_STATES before,
                                           D3D12_RESOURCE_STATES after);
void d3d12_transition(CommandList *list, ID3D12Resource *resource, D3D12_RESOURCE_STATES before,
                      D3D12_RESOURCE_STATES after);
