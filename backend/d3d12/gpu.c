#include "backend/d3d12/gpu.h"

#include "backend/vtable.h"

extern const char embedded_combine_cs_dxbc[];
extern const unsigned embedded_combine_cs_dxbc_size;

enum {
    PAGE_SIZE = 64 << 10,
    TIMESTAMP_PAGE_SIZE = 8 << 10,
    MAX_SPARE_PAGES = 64
};

void *gpu_adopt(struct gpu *gpu, void *object)
{
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    if (object)
        ID3D12Device_Release(gpu->device);
    else if (!atomic_flag_test_and_set(&warned))
        os_complain("warning: the device refuses to make an object for predscope; some outcomes "
                    "will be unknown");
    return object;
}

void gpu_release(struct gpu *gpu, void *object)
{
    if (object) {
        ID3D12Device_AddRef(gpu->device);
        d3d12_release(object);
    }
}

static void destroy_page(struct gpu *gpu, struct page *page)
{
    gpu_release(gpu, page->object);
    free(page);
}

static void empty_pools(struct gpu *gpu)
{
    for (size_t kind = 0; kind < PAGE_KINDS; kind++) {
        ARRAY_EACH(page, &gpu->pages[kind])
            destroy_page(gpu, *page);
        ARRAY_FREE(&gpu->pages[kind]);
    }
    for (size_t type = 0; type < LIST_TYPES; type++) {
        ARRAY_EACH(list, &gpu->lists[type])
            gpu_release(gpu, *list);
        ARRAY_FREE(&gpu->lists[type]);
        ARRAY_EACH(allocator, &gpu->allocators[type])
            gpu_release(gpu, *allocator);
        ARRAY_FREE(&gpu->allocators[type]);
    }
    gpu_release(gpu, gpu->combine);
    gpu_release(gpu, gpu->root);
    gpu->combine = NULL;
    gpu->root = NULL;
}

void gpu_add_user(struct gpu *gpu)
{
    os_lock(&gpu->mutex);
    gpu->users++;
    os_unlock(&gpu->mutex);
}

void gpu_remove_user(struct gpu *gpu)
{
    os_lock(&gpu->mutex);
    if (--gpu->users == 0)
        empty_pools(gpu);
    os_unlock(&gpu->mutex);
}

bool gpu_has_conditional_rendering(struct gpu *gpu)
{
    return behaviour_treatment(&gpu->behaviour, COMMAND_Dispatch, FORM_ANY) == TREATMENT_GATED;
}

static struct page *create_page(struct gpu *gpu, enum page_kind kind, uint64_t size)
{
    struct page page = {kind, size, NULL, NULL};
    hooks_suspend();
    if (kind == PAGE_TIMESTAMPS)
        page.object =
            d3d12_query_heap(gpu->device, D3D12_QUERY_HEAP_TYPE_TIMESTAMP, (UINT)(size / 8));
    else if (kind == PAGE_DEVICE)
        page.object = d3d12_buffer(gpu->device, D3D12_HEAP_TYPE_DEFAULT, size,
                                   D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS);
    else
        page.mapped =
            d3d12_map(page.object = d3d12_buffer(gpu->device, D3D12_HEAP_TYPE_READBACK, size, 0));
    hooks_resume();
    if (gpu_adopt(gpu, page.object) && (page.mapped || kind != PAGE_READBACK))
        return mem_copy(&page, sizeof(page));
    gpu_release(gpu, page.object);
    return NULL;
}

static struct page *take_page(struct gpu *gpu, enum page_kind kind, uint64_t needed)
{
    uint64_t size = kind == PAGE_TIMESTAMPS ? TIMESTAMP_PAGE_SIZE : PAGE_SIZE;
    while (size < needed)
        size *= 2;
    struct page *page = NULL;
    os_lock(&gpu->mutex);
    ARRAY_EACH(spare, &gpu->pages[kind]) {
        if ((*spare)->size == size) {
            page = *spare;
            ARRAY_DROP(&gpu->pages[kind], spare);
            break;
        }
    }
    os_unlock(&gpu->mutex);
    return page ? page : create_page(gpu, kind, size);
}

struct slice arena_take(struct gpu *gpu, struct arena *arena, enum page_kind kind, uint64_t size,
                        uint64_t alignment)
{
    uint64_t offset = (arena->used + alignment - 1) & -alignment;
    if (!arena->pages.count || offset + size > (*ARRAY_LAST(&arena->pages))->size) {
        struct page *page = take_page(gpu, kind, size);
        if (!page)
            return (struct slice){NULL, 0};
        *ARRAY_ADD(&arena->pages) = page;
        offset = 0;
    }
    arena->used = offset + size;
    return (struct slice){*ARRAY_LAST(&arena->pages), offset};
}

void arena_free(struct gpu *gpu, struct arena *arena)
{
    ARRAY_EACH(page, &arena->pages) {
        os_lock(&gpu->mutex);
        if (gpu->users && gpu->pages[(*page)->kind].count < MAX_SPARE_PAGES)
            *ARRAY_ADD(&gpu->pages[(*page)->kind]) = *page;
        else
            destroy_page(gpu, *page);
        os_unlock(&gpu->mutex);
    }
    ARRAY_FREE(&arena->pages);
}

CommandList *gpu_take_list(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type,
                           ID3D12CommandAllocator *allocator)
{
    os_lock(&gpu->mutex);
    CommandList *list =
        gpu->lists[type].count ? gpu->lists[type].items[--gpu->lists[type].count] : NULL;
    os_unlock(&gpu->mutex);
    if (list && SUCCEEDED(REAL(list)->Reset(list, allocator, NULL)))
        return list;
    gpu_release(gpu, list);
    hooks_suspend();
    list = d3d12_list(gpu->device, type, allocator);
    hooks_resume();
    return gpu_adopt(gpu, list);
}

void gpu_return_list(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type, CommandList *list)
{
    os_lock(&gpu->mutex);
    *ARRAY_ADD(&gpu->lists[type]) = list;
    os_unlock(&gpu->mutex);
}

ID3D12CommandAllocator *gpu_take_allocator(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type)
{
    os_lock(&gpu->mutex);
    ID3D12CommandAllocator *allocator =
        gpu->allocators[type].count ? gpu->allocators[type].items[--gpu->allocators[type].count]
                                    : NULL;
    os_unlock(&gpu->mutex);
    if (allocator)
        ID3D12CommandAllocator_Reset(allocator);
    return allocator ? allocator : gpu_adopt(gpu, d3d12_allocator(gpu->device, type));
}

void gpu_return_allocator(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type,
                          ID3D12CommandAllocator *allocator)
{
    os_lock(&gpu->mutex);
    *ARRAY_ADD(&gpu->allocators[type]) = allocator;
    os_unlock(&gpu->mutex);
}

bool gpu_bind_combine(struct gpu *gpu, CommandList *list)
{
    os_lock(&gpu->mutex);
    if (!gpu->root)
        gpu->root = gpu_adopt(gpu, d3d12_root_signature(gpu->device, false));
    if (!gpu->combine)
        gpu->combine =
            gpu_adopt(gpu, d3d12_compute_pipeline(gpu->device, gpu->root, embedded_combine_cs_dxbc,
                                                  embedded_combine_cs_dxbc_size));
    bool ready = gpu->combine;
    os_unlock(&gpu->mutex);
    if (ready) {
        REAL(list)->SetPipelineState(list, gpu->combine);
        REAL(list)->SetComputeRootSignature(list, gpu->root);
    }
    return ready;
}

D3D12_RESOURCE_STATES page_resting_state(D3D12_COMMAND_LIST_TYPE type)
{
    if (type == D3D12_COMMAND_LIST_TYPE_COPY)
        return D3D12_RESOURCE_STATE_COPY_SOURCE;
    return D3D12_RESOURCE_STATE_COPY_SOURCE | D3D12_RESOURCE_STATE_PREDICATION |
           D3D12_RESOURCE_STATE_NON_PIXEL_SHADER_RESOURCE;
}
