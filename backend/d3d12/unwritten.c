#include "backend/d3d12/objects.h"

enum {
    MAX_RANGES = 256,
    MAX_CLEARED_SIZE = 1 << 20 /* larger blocks come straight from the kernel, which clears them */
};

static struct os_mutex mutex;

static bool cpu_can_write(ID3D12Resource *buffer)
{
    D3D12_HEAP_PROPERTIES heap = {0};
    D3D12_HEAP_FLAGS flags;
    ID3D12Resource_GetHeapProperties(buffer, &heap, &flags);
    return heap.Type == D3D12_HEAP_TYPE_CUSTOM
               ? heap.CPUPageProperty != D3D12_CPU_PAGE_PROPERTY_NOT_AVAILABLE
               : heap.Type != D3D12_HEAP_TYPE_DEFAULT;
}

void resource_starts_zeroed(struct resource *buffer, struct gpu *gpu, D3D12_HEAP_FLAGS flags)
{
    if (!gpu->workarounds.buffers_start_dirty || gpu->options->predication == PREDICATION_NATIVE ||
        (flags & D3D12_HEAP_FLAG_SHARED))
        return;
    if (!cpu_can_write(buffer->object)) {
        buffer->unwritten.shader_executions = gpu->shader_executions;
        buffer->unwritten.is_followed = true;
        return;
    }
    /* We cannot see the CPU write, but nothing has yet. */
    void *bytes = buffer->desc.Width <= MAX_CLEARED_SIZE ? d3d12_map(buffer->object) : NULL;
    if (bytes) {
        memset(bytes, 0, buffer->desc.Width);
        ID3D12Resource_Unmap(buffer->object, 0, NULL);
    }
}

void unwritten_note_write(struct resource *buffer, uint64_t offset, uint64_t size)
{
    struct unwritten *unwritten = &buffer->unwritten;
    if (!unwritten->is_followed)
        return;
    uint64_t start = offset, end = capped_sum(offset, size);
    os_lock(&mutex);
    for (size_t i = unwritten->written.count; i-- > 0;) {
        struct written_range *range = &unwritten->written.items[i];
        if (range->start <= end && start <= range->end) {
            start = min_u64(start, range->start);
            end = max_u64(end, range->end);
            ARRAY_DROP(&unwritten->written, range);
        }
    }
    *ARRAY_ADD(&unwritten->written) = (struct written_range){start, end};
    if ((start == 0 && end >= buffer->desc.Width) || unwritten->written.count > MAX_RANGES)
        unwritten->is_followed = false;
    os_unlock(&mutex);
}

unsigned unwritten_words(struct resource *buffer, const struct gpu *gpu, uint64_t offset,
                         uint64_t shader_executions)
{
    struct unwritten *unwritten = &buffer->unwritten;
    bool shaders_may_write = (buffer->desc.Flags & D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS) &&
                             shader_executions != unwritten->shader_executions;
    if (!unwritten->is_followed ||
        (unwritten->is_exposed && (shaders_may_write || gpu->writes_by_address)))
        return 0;
    unsigned words = LOW_WORD | HIGH_WORD;
    os_lock(&mutex);
    ARRAY_EACH(range, &unwritten->written) {
        if (range->start < offset + 4 && offset < range->end)
            words &= ~LOW_WORD;
        if (range->start < offset + 8 && offset + 4 < range->end)
            words &= ~HIGH_WORD;
    }
    os_unlock(&mutex);
    return unwritten->is_followed ? words : 0;
}

void unwritten_free(struct unwritten *unwritten)
{
    free(unwritten->written.items);
}
