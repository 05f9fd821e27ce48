#define INITGUID /* this file holds the interface ids */
#include "d3dkit/d3d12.h"

#include <string.h>
#include <unistd.h>

extern const char embedded_compute_root_dxbc[], embedded_graphics_root_dxbc[];
extern const unsigned embedded_compute_root_dxbc_size, embedded_graphics_root_dxbc_size;

static void *if_made(HRESULT result, void **object)
{
    return SUCCEEDED(result) ? *object : NULL;
}

void d3d12_release(void *object)
{
    if (object)
        IUnknown_Release((IUnknown *)object);
}

static ID3D12Resource *committed(ID3D12Device *device, D3D12_HEAP_TYPE heap,
                                 const D3D12_RESOURCE_DESC *desc, D3D12_RESOURCE_STATES state)
{
    void *made;
    return if_made(ID3D12Device_CreateCommittedResource(
                       device, &(D3D12_HEAP_PROPERTIES){.Type = heap}, D3D12_HEAP_FLAG_NONE, desc,
                       state, NULL, &IID_ID3D12Resource, &made),
                   &made);
}

D3D12_RESOURCE_DESC d3d12_buffer_desc(uint64_t size, D3D12_RESOURCE_FLAGS flags)
{
    return (D3D12_RESOURCE_DESC){
        .Dimension = D3D12_RESOURCE_DIMENSION_BUFFER,
        .Width = size,
        .Height = 1,
        .DepthOrArraySize = 1,
        .MipLevels = 1,
        .SampleDesc.Count = 1,
        .Layout = D3D12_TEXTURE_LAYOUT_ROW_MAJOR,
        .Flags = flags,
    };
}

ID3D12Resource *d3d12_buffer(ID3D12Device *device, D3D12_HEAP_TYPE heap, uint64_t size,
                             D3D12_RESOURCE_FLAGS flags)
{
    const D3D12_RESOURCE_DESC desc = d3d12_buffer_desc(size, flags);
    return committed(device, heap, &desc,
                     heap == D3D12_HEAP_TYPE_UPLOAD     ? D3D12_RESOURCE_STATE_GENERIC_READ
                     : heap == D3D12_HEAP_TYPE_READBACK ? D3D12_RESOURCE_STATE_COPY_DEST
                                                        : D3D12_RESOURCE_STATE_COMMON);
}

void *d3d12_map(ID3D12Resource *buffer)
{
    void *data;
    return buffer ? if_made(ID3D12Resource_Map(buffer, 0, NULL, &data), &data) : NULL;
}

ID3D12Resource *d3d12_upload(ID3D12Device *device, const void *data, size_t size)
{
    ID3D12Resource *buffer = d3d12_buffer(device, D3D12_HEAP_TYPE_UPLOAD, size, 0);
    void *mapped = d3d12_map(buffer);
    if (mapped) {
        memcpy(mapped, data, size);
        ID3D12Resource_Unmap(buffer, 0, NULL);
    }
    return buffer;
}

ID3D12Resource *d3d12_texture(ID3D12Device *device, DXGI_FORMAT format, UINT width, UINT height,
                              UINT samples, D3D12_RESOURCE_STATES state)
{
    const D3D12_RESOURCE_DESC desc = {
        .Dimension = D3D12_RESOURCE_DIMENSION_TEXTURE2D,
        .Width = width,
        .Height = height,
        .DepthOrArraySize = 1,
        .MipLevels = 1,
        .Format = format,
        .SampleDesc.Count = samples,
        .Flags =
            state == D3D12_RESOURCE_STATE_RENDER_TARGET ? D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET
            : state == D3D12_RESOURCE_STATE_DEPTH_WRITE ? D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL
            : state == D3D12_RESOURCE_STATE_UNORDERED_ACCESS
                ? D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS
                : D3D12_RESOURCE_FLAG_NONE,
    };
    return committed(device, D3D12_HEAP_TYPE_DEFAULT, &desc, state);
}

D3D12_RESOURCE_DESC d3d12_desc(ID3D12Resource *resource)
{
    D3D12_RESOURCE_DESC desc;
    return *resource->lpVtbl->GetDesc(resource, &desc);
}

ID3D12DescriptorHeap *d3d12_descriptors(ID3D12Device *device, D3D12_DESCRIPTOR_HEAP_TYPE type,
                                        UINT count, bool shader_visible)
{
    const D3D12_DESCRIPTOR_HEAP_DESC desc = {
        .Type = type,
        .NumDescriptors = count,
        .Flags = shader_visible ? D3D12_DESCRIPTOR_HEAP_FLAG_SHADER_VISIBLE : 0,
    };
    void *made;
    return if_made(
        ID3D12Device_CreateDescriptorHeap(device, &desc, &IID_ID3D12DescriptorHeap, &made), &made);
}

D3D12_CPU_DESCRIPTOR_HANDLE d3d12_cpu_handle(ID3D12DescriptorHeap *heap)
{
    D3D12_CPU_DESCRIPTOR_HANDLE handle;
    return *heap->lpVtbl->GetCPUDescriptorHandleForHeapStart(heap, &handle);
}

D3D12_GPU_DESCRIPTOR_HANDLE d3d12_gpu_handle(ID3D12DescriptorHeap *heap)
{
    D3D12_GPU_DESCRIPTOR_HANDLE handle;
    return *heap->lpVtbl->GetGPUDescriptorHandleForHeapStart(heap, &handle);
}

ID3D12QueryHeap *d3d12_query_heap(ID3D12Device *device, D3D12_QUERY_HEAP_TYPE type, UINT count)
{
    const D3D12_QUERY_HEAP_DESC desc = {.Type = type, .Count = count};
    void *made;
    return if_made(ID3D12Device_CreateQueryHeap(device, &desc, &IID_ID3D12QueryHeap, &made), &made);
}

ID3D12Fence *d3d12_fence(ID3D12Device *device)
{
    void *made;
    return if_made(
        ID3D12Device_CreateFence(device, 0, D3D12_FENCE_FLAG_NONE, &IID_ID3D12Fence, &made), &made);
}

ID3D12CommandQueue *d3d12_queue(ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type)
{
    const D3D12_COMMAND_QUEUE_DESC desc = {.Type = type};
    void *made;
    return if_made(ID3D12Device_CreateCommandQueue(device, &desc, &IID_ID3D12CommandQueue, &made),
                   &made);
}

ID3D12CommandAllocator *d3d12_allocator(ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type)
{
    void *made;
    return if_made(
        ID3D12Device_CreateCommandAllocator(device, type, &IID_ID3D12CommandAllocator, &made),
        &made);
}

CommandList *d3d12_list(ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type,
                        ID3D12CommandAllocator *allocator)
{
    void *made;
    return if_made(ID3D12Device_CreateCommandList(device, 0, type, allocator, NULL,
                                                  &IID_ID3D12GraphicsCommandList, &made),
                   &made);
}

ID3D12RootSignature *d3d12_root_signature(ID3D12Device *device, bool graphics)
{
    const char *code = graphics ? embedded_graphics_root_dxbc : embedded_compute_root_dxbc;
    size_t size = graphics ? embedded_graphics_root_dxbc_size : embedded_compute_root_dxbc_size;
    void *made;
    return if_made(
        ID3D12Device_CreateRootSignature(device, 0, code, size, &IID_ID3D12RootSignature, &made),
        &made);
}

ID3D12PipelineState *d3d12_compute_pipeline(ID3D12Device *device, ID3D12RootSignature *root,
                                            const void *code, size_t size)
{
    const D3D12_COMPUTE_PIPELINE_STATE_DESC desc = {.pRootSignature = root, .CS = {code, size}};
    void *made;
    return root ? if_made(ID3D12Device_CreateComputePipelineState(device, &desc,
                                                                  &IID_ID3D12PipelineState, &made),
                          &made)
                : NULL;
}

bool d3d12_poll_fence(ID3D12Device *device, ID3D12Fence *fence, uint64_t value)
{
    for (uint64_t polls = 0;; polls++) {
        /* Removal may set every fence to its highest value, so it is asked about second. */
        bool reached = ID3D12Fence_GetCompletedValue(fence) >= value;
        if (FAILED(ID3D12Device_GetDeviceRemovedReason(device)))
            return false;
        if (reached)
            return true;
        /* On Windows the short sleep only yields, so a long wait would take a core from the driver.
         */
        usleep(polls < 500 ? 100 : 1000);
    }
}

D3D12_RESOURCE_BARRIER d3d12_transition_of(ID3D12Resource *resource, D3D12_RESOURCE_STATES before,
                                           D3D12_RESOURCE_STATES after)
{
    return (D3D12_RESOURCE_BARRIER){
        .Type = D3D12_RESOURCE_BARRIER_TYPE_TRANSITION,
        .Transition = {resource, D3D12_RESOURCE_BARRIER_ALL_SUBRESOURCES, before, after},
    };
}

void d3d12_transition(CommandList *list, ID3D12Resource *resource, D3D12_RESOURCE_STATES before,
                      D3D12_RESOURCE_STATES after)
{
    D3D12_RESOURCE_BARRIER barrier = d3d12_transition_of(resource, before, after);
    ID3D12GraphicsCommandList_ResourceBarrier(list, 1, &barrier);
}
