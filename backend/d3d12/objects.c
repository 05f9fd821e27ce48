#include "backend/d3d12/objects.h"

#include "d3dkit/d3d12_newer.h"

void resource_init(struct resource *resource, ID3D12Resource *object)
{
    D3D12_HEAP_PROPERTIES heap = {.Type = D3D12_HEAP_TYPE_DEFAULT};
    D3D12_HEAP_FLAGS flags;
    resource->object = object;
    resource->desc = d3d12_desc(object);
    if (resource_is_buffer(resource))
        ID3D12Resource_GetHeapProperties(object, &heap, &flags);
    resource->heap_type = heap.Type;
    resource->is_write_back = heap.Type == D3D12_HEAP_TYPE_CUSTOM &&
                              heap.CPUPageProperty == D3D12_CPU_PAGE_PROPERTY_WRITE_BACK;
}

void resource_free(struct resource *resource)
{
    free(resource->origins.items);
    map_free(&resource->stale_marks);
    unwritten_free(&resource->unwritten);
}

void query_heap_init(struct query_heap *heap, struct gpu *gpu, ID3D12QueryHeap *object,
                     const D3D12_QUERY_HEAP_DESC *desc)
{
    heap->gpu = ref_take(gpu);
    heap->object = object;
    heap->desc = *desc;
    heap->origins = mem_zeroed(desc->Count, sizeof(*heap->origins));
}

void query_heap_free(struct query_heap *heap)
{
    arena_free(heap->gpu, &heap->carry_memory);
    free(heap->origins);
    ref_drop(heap->gpu);
}

void query_heap_split(struct query_heap *heap, D3D12_QUERY_TYPE type)
{
    if (heap->carry)
        return;
    struct arena memory = {0};
    uint64_t size = (uint64_t)heap->desc.Count * query_result_size(type);
    struct page *carry = arena_take_zeroed(heap->gpu, &memory, size), *none = NULL;
    heap->gpu->splits_queries = true;
    if (carry && atomic_compare_exchange_strong(&heap->carry, &none, carry))
        heap->carry_memory = memory;
    else
        arena_free(heap->gpu, &memory);
}

static enum command command_of_argument(int type)
{
    switch (type) {
    case D3D12_INDIRECT_ARGUMENT_TYPE_DRAW:
    case D3D12_INDIRECT_ARGUMENT_TYPE_DRAW_INDEXED:
        return COMMAND_DrawInstanced;
    case D3D12_INDIRECT_ARGUMENT_TYPE_DISPATCH:
        return COMMAND_Dispatch;
    case INDIRECT_DISPATCH_RAYS:
        return COMMAND_DispatchRays;
    case INDIRECT_DISPATCH_MESH:
        return COMMAND_DispatchMesh;
    default:
        return COMMAND_COUNT;
    }
}

/* The bytes of an argument that come before any counts of work. */
static uint32_t bytes_before_work(const D3D12_INDIRECT_ARGUMENT_DESC *argument)
{
    switch ((int)argument->Type) {
    case D3D12_INDIRECT_ARGUMENT_TYPE_VERTEX_BUFFER_VIEW:
    case D3D12_INDIRECT_ARGUMENT_TYPE_INDEX_BUFFER_VIEW:
        return sizeof(D3D12_VERTEX_BUFFER_VIEW);
    case D3D12_INDIRECT_ARGUMENT_TYPE_CONSTANT:
        return 4 * argument->Constant.Num32BitValuesToSet;
    case D3D12_INDIRECT_ARGUMENT_TYPE_CONSTANT_BUFFER_VIEW:
    case D3D12_INDIRECT_ARGUMENT_TYPE_SHADER_RESOURCE_VIEW:
    case D3D12_INDIRECT_ARGUMENT_TYPE_UNORDERED_ACCESS_VIEW:
        return sizeof(D3D12_GPU_VIRTUAL_ADDRESS);
    case INDIRECT_DISPATCH_RAYS:
        return offsetof(struct dispatch_rays, width);
    default:
        return 0;
    }
}

void signature_init(struct signature *signature, const D3D12_COMMAND_SIGNATURE_DESC *desc)
{
    signature->stride = desc->ByteStride;
    signature->command = COMMAND_COUNT;
    for (UINT i = 0; i < desc->NumArgumentDescs && signature->command == COMMAND_COUNT; i++) {
        signature->command = command_of_argument((int)desc->pArgumentDescs[i].Type);
        signature->work_offset += bytes_before_work(&desc->pArgumentDescs[i]);
        if (signature->command == COMMAND_COUNT)
            *ARRAY_ADD(&signature->bindings) = desc->pArgumentDescs[i];
    }
}

void signature_free(struct signature *signature)
{
    free(signature->bindings.items);
}

uint32_t query_result_size(D3D12_QUERY_TYPE type)
{
    if (type == D3D12_QUERY_TYPE_PIPELINE_STATISTICS)
        return sizeof(D3D12_QUERY_DATA_PIPELINE_STATISTICS);
    return type >= D3D12_QUERY_TYPE_SO_STATISTICS_STREAM0 ? sizeof(D3D12_QUERY_DATA_SO_STATISTICS)
                                                          : 8;
}
