#include "backend/d3d12/gpu.h"

#include "backend/vtable.h"

extern const char embedded_combine_cs_dxbc[];
extern const unsigned embedded_combine_cs_dxbc_size;

enum {
    PAGE_SIZE = 64 << 10,
    QUERY_PAGE_SIZE = 8 << 10,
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

static void empty_pools(struct gpu *gpu, struct pools *pools)
{
    for (size_t kind = 0; kind < PAGE_KINDS; kind++) {
        ARRAY_EACH(page, &pools->pages[kind])
            destroy_page(gpu, *page);
        free(pools->pages[kind].items);
    }
    for (size_t type = 0; type < LIST_TYPES; type++) {
        ARRAY_EACH(list, &pools->lists[type])
            gpu_release(gpu, *list);
        free(pools->lists[type].items);
        ARRAY_EACH(allocator, &pools->allocators[type])
            gpu_release(gpu, *allocator);
        free(pools->allocators[type].items);
    }
    ARRAY_EACH(mark, &pools->marks)
        gpu_release(gpu, mark->fence);
    free(pools->marks.items);
    gpu_release(gpu, pools->combine);
    gpu_release(gpu, pools->root);
}

void gpu_add_user(struct gpu *gpu)
{
    os_lock(&gpu->mutex);
    gpu->users++;
    os_unlock(&gpu->mutex);
}

void gpu_remove_user(struct gpu *gpu)
{
    struct pools unused = {0};
    os_lock(&gpu->mutex);
    if (--gpu->users == 0) {
        unused = gpu->pools;
        gpu->pools = (struct pools){0};
    }
    os_unlock(&gpu->mutex);
    empty_pools(gpu, &unused);
}

static ID3D12Resource *shared_buffer(ID3D12Device *device, uint64_t size)
{
    const D3D12_HEAP_PROPERTIES heap = {D3D12_HEAP_TYPE_CUSTOM, D3D12_CPU_PAGE_PROPERTY_WRITE_BACK,
                                        D3D12_MEMORY_POOL_L0};
    const D3D12_RESOURCE_DESC desc = d3d12_buffer_desc(size, 0);
    void *made = NULL;
    ID3D12Device_CreateCommittedResource(device, &heap, 0, &desc, D3D12_RESOURCE_STATE_COMMON, NULL,
                                         &IID_ID3D12Resource, &made);
    return made;
}

static bool is_query_heap(enum page_kind kind)
{
    return kind == PAGE_TIMESTAMPS || kind == PAGE_OCCLUSION;
}

static struct page *create_page(struct gpu *gpu, enum page_kind kind, uint64_t size)
{
    struct page page = {kind, size, NULL, NULL};
    hooks_suspend();
    if (is_query_heap(kind))
        page.object = d3d12_query_heap(gpu->device,
                                       kind == PAGE_TIMESTAMPS ? D3D12_QUERY_HEAP_TYPE_TIMESTAMP
                                                               : D3D12_QUERY_HEAP_TYPE_OCCLUSION,
                                       (UINT)(size / 8));
    else if (kind == PAGE_DEVICE)
        page.object = d3d12_buffer(gpu->device, D3D12_HEAP_TYPE_DEFAULT, size,
                                   D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS);
    else
        page.mapped = d3d12_map(
            page.object = kind == PAGE_SHARED
                              ? shared_buffer(gpu->device, size)
                              : d3d12_buffer(gpu->device, D3D12_HEAP_TYPE_UPLOAD, size, 0));
    hooks_resume();
    if (gpu_adopt(gpu, page.object) && (page.mapped || is_query_heap(kind) || kind == PAGE_DEVICE))
        return mem_copy(&page, sizeof(page));
    gpu_release(gpu, page.object);
    return NULL;
}

static struct page *take_page(struct gpu *gpu, enum page_kind kind, uint64_t needed)
{
    uint64_t size = is_query_heap(kind) ? QUERY_PAGE_SIZE : PAGE_SIZE;
    while (size < needed)
        size *= 2;
    struct page *page = NULL;
    os_lock(&gpu->mutex);
    ARRAY_EACH(spare, &gpu->pools.pages[kind]) {
        if ((*spare)->size == size) {
            page = *spare;
            ARRAY_DROP(&gpu->pools.pages[kind], spare);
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

/* vkd3d-proton allows no copy from a shared page, and vkd3d does not clear a new buffer. */
struct page *arena_take_zeroed(struct gpu *gpu, struct arena *arena, uint64_t size)
{
    struct page *page =
        create_page(gpu, gpu->workarounds.buffers_start_dirty ? PAGE_SHARED : PAGE_DEVICE,
                    max_u64(size, PAGE_SIZE));
    if (!page)
        return NULL;
    if (page->mapped)
        memset(page->mapped, 0, size);
    arena->used = page->size;
    return *ARRAY_ADD(&arena->pages) = page;
}

void arena_free(struct gpu *gpu, struct arena *arena)
{
    ARRAY_EACH(page, &arena->pages) {
        os_lock(&gpu->mutex);
        bool is_kept = gpu->users && gpu->pools.pages[(*page)->kind].count < MAX_SPARE_PAGES;
        if (is_kept)
            *ARRAY_ADD(&gpu->pools.pages[(*page)->kind]) = *page;
        os_unlock(&gpu->mutex);
        if (!is_kept)
            destroy_page(gpu, *page);
    }
    ARRAY_FREE(&arena->pages);
}

CommandList *gpu_take_list(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type,
                           ID3D12CommandAllocator *allocator)
{
    os_lock(&gpu->mutex);
    CommandList *list = gpu->pools.lists[type].count
                            ? gpu->pools.lists[type].items[--gpu->pools.lists[type].count]
                            : NULL;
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
    *ARRAY_ADD(&gpu->pools.lists[type]) = list;
    os_unlock(&gpu->mutex);
}

ID3D12CommandAllocator *gpu_take_allocator(struct gpu *gpu, D3D12_COMMAND_LIST_TYPE type)
{
    os_lock(&gpu->mutex);
    ID3D12CommandAllocator *allocator =
        gpu->pools.allocators[type].count
            ? gpu->pools.allocators[type].items[--gpu->pools.allocators[type].count]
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
    *ARRAY_ADD(&gpu->pools.allocators[type]) = allocator;
    os_unlock(&gpu->mutex);
}

/* Two threads may both make them. The second then lets its own go. */
static void make_combine(struct gpu *gpu)
{
    ID3D12RootSignature *root = gpu_adopt(gpu, d3d12_root_signature(gpu->device, false));
    ID3D12PipelineState *combine =
        gpu_adopt(gpu, d3d12_compute_pipeline(gpu->device, root, embedded_combine_cs_dxbc,
                                              embedded_combine_cs_dxbc_size));
    os_lock(&gpu->mutex);
    bool is_kept = combine && !gpu->pools.combine;
    if (is_kept) {
        gpu->pools.root = root;
        gpu->pools.combine = combine;
    }
    os_unlock(&gpu->mutex);
    if (!is_kept) {
        gpu_release(gpu, combine);
        gpu_release(gpu, root);
    }
}

static bool has_combine(struct gpu *gpu)
{
    os_lock(&gpu->mutex);
    bool has = gpu->pools.combine;
    os_unlock(&gpu->mutex);
    return has;
}

bool gpu_bind_combine(struct gpu *gpu, CommandList *list)
{
    if (!has_combine(gpu))
        make_combine(gpu);
    if (!has_combine(gpu))
        return false;
    REAL(list)->SetPipelineState(list, gpu->pools.combine);
    REAL(list)->SetComputeRootSignature(list, gpu->pools.root);
    return true;
}

static struct mark take_mark(struct gpu *gpu)
{
    os_lock(&gpu->mutex);
    struct mark mark = gpu->pools.marks.count ? gpu->pools.marks.items[--gpu->pools.marks.count]
                                              : (struct mark){0};
    os_unlock(&gpu->mutex);
    if (!mark.fence) {
        hooks_suspend();
        mark.fence = gpu_adopt(gpu, d3d12_fence(gpu->device));
        hooks_resume();
    }
    return mark;
}

static void begin_signal(struct gpu *gpu)
{
    if (gpu->workarounds.signals_must_not_overlap && gpu->signals_under_way++)
        gpu->signals_overlapped = true;
}

/* Gives whether one more Signal is due. */
static bool end_signal(struct gpu *gpu)
{
    return gpu->workarounds.signals_must_not_overlap && --gpu->signals_under_way == 0 &&
           atomic_exchange(&gpu->signals_overlapped, false);
}

HRESULT gpu_signal(struct gpu *gpu, ID3D12CommandQueue *queue, ID3D12Fence *fence, uint64_t value)
{
    begin_signal(gpu);
    HRESULT result =
        queue ? REAL(queue)->Signal(queue, fence, value) : REAL(fence)->Signal(fence, value);
    while (end_signal(gpu)) {
        gpu_add_user(gpu);
        struct mark spare = take_mark(gpu);
        begin_signal(gpu);
        if (spare.fence)
            REAL(spare.fence)->Signal(spare.fence, spare.value);
        gpu_return_mark(gpu, &spare);
        gpu_remove_user(gpu);
    }
    return result;
}

struct mark gpu_place_mark(struct gpu *gpu, ID3D12CommandQueue *queue, struct os_event *wake)
{
    struct mark mark = take_mark(gpu);
    if (mark.fence && FAILED(gpu_signal(gpu, queue, mark.fence, ++mark.value)))
        gpu_return_mark(gpu, &mark);
    HANDLE event = wake ? event_handle(gpu->events, wake) : NULL;
    if (mark.fence && event)
        REAL(mark.fence)->SetEventOnCompletion(mark.fence, mark.value, event);
    return mark;
}

bool mark_is_passed(struct mark mark)
{
    return !mark.fence || REAL(mark.fence)->GetCompletedValue(mark.fence) >= mark.value;
}

void gpu_return_mark(struct gpu *gpu, struct mark *mark)
{
    if (mark->fence && mark_is_passed(*mark)) {
        os_lock(&gpu->mutex);
        *ARRAY_ADD(&gpu->pools.marks) = *mark;
        os_unlock(&gpu->mutex);
    } else {
        gpu_release(gpu, mark->fence);
    }
    *mark = (struct mark){0};
}
