#include "tests/double12/runtime.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "base/map.h"
#include "base/os.h"

struct runtime vkd3d;

struct range {
    uint64_t start, size;
    ID3D12Resource *buffer;
};

static struct os_mutex mutex;
static struct map signatures; /* to their stride in the high half, and their command plus 1 */
static ARRAY(struct range) ranges;

void double_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct text message = {0};
    text_add_vformat(&message, format, arguments);
    va_end(arguments);
    fprintf(stderr, "double12: %s\n", text_finish(&message));
    _exit(5);
}

void replace_method(void *slot, void *function)
{
    if (!os_patch_pointer(slot, function))
        double_fail("cannot patch a method table");
}

void own_discount(ID3D12Device *device, HRESULT made)
{
    if (FAILED(made))
        double_fail("vkd3d cannot make an object (0x%08x)", (unsigned)made);
    vkd3d.device.Release(device);
}

void own_release(ID3D12Device *device, void *object, void *release)
{
    if (!object)
        return;
    vkd3d.device.AddRef(device);
    ((ULONG(STDMETHODCALLTYPE *)(void *))release)(object);
}

ID3D12Resource *own_buffer(ID3D12Device *device, D3D12_HEAP_TYPE heap, size_t size, void **mapped)
{
    const D3D12_RESOURCE_DESC desc = {
        D3D12_RESOURCE_DIMENSION_BUFFER, 0, size, 1, 1, 1, DXGI_FORMAT_UNKNOWN, {1, 0},
        D3D12_TEXTURE_LAYOUT_ROW_MAJOR};
    D3D12_RESOURCE_STATES state = heap == D3D12_HEAP_TYPE_UPLOAD ? D3D12_RESOURCE_STATE_GENERIC_READ
                                                                 : D3D12_RESOURCE_STATE_COPY_DEST;
    ID3D12Resource *buffer;
    own_discount(device, vkd3d.device.CreateCommittedResource(
                             device, &(D3D12_HEAP_PROPERTIES){heap}, 0, &desc, state, NULL,
                             &IID_ID3D12Resource, (void **)&buffer));
    vkd3d.resource.Map(buffer, 0, NULL, mapped);
    return buffer;
}

static D3D12_GPU_VIRTUAL_ADDRESS STDMETHODCALLTYPE note_address(ID3D12Resource *buffer)
{
    D3D12_RESOURCE_DESC desc;
    struct range range = {vkd3d.resource.GetGPUVirtualAddress(buffer),
                          vkd3d.resource.GetDesc(buffer, &desc)->Width, buffer};
    os_lock(&mutex);
    *ARRAY_ADD(&ranges) = range;
    os_unlock(&mutex);
    return range.start;
}

/* Addresses are used again, so the newest buffer wins. */
ID3D12Resource *buffer_at(D3D12_GPU_VIRTUAL_ADDRESS address, uint64_t *offset)
{
    struct range found = {0};
    os_lock(&mutex);
    ARRAY_EACH(range, &ranges) {
        if (address - range->start < range->size)
            found = *range;
    }
    os_unlock(&mutex);
    if (!found.buffer)
        double_fail("no buffer has the address %#llx", (unsigned long long)address);
    *offset = address - found.start;
    return found.buffer;
}

static HRESULT STDMETHODCALLTYPE note_signature(ID3D12Device *device,
                                                const D3D12_COMMAND_SIGNATURE_DESC *desc,
                                                ID3D12RootSignature *root, REFIID iid, void **made)
{
    unsigned command = desc->pArgumentDescs[desc->NumArgumentDescs - 1].Type;
    if (command >= INDIRECT_DISPATCH_RAYS && !vkd3d.like_proton)
        return E_INVALIDARG;
    HRESULT result = vkd3d.device.CreateCommandSignature(device, desc, root, iid, made);
    if (SUCCEEDED(result)) {
        os_lock(&mutex);
        map_put(&signatures, (uintptr_t)*made, (uint64_t)desc->ByteStride << 32 | (command + 1));
        os_unlock(&mutex);
    }
    return result;
}

struct signature signature_of(ID3D12CommandSignature *signature)
{
    os_lock(&mutex);
    uint64_t packed = map_get(&signatures, (uintptr_t)signature);
    os_unlock(&mutex);
    return (struct signature){(uint32_t)packed - 1, packed >> 32};
}

void runtime_init(ID3D12Device *device, ID3D12CommandQueue *queue, ID3D12Fence *fence)
{
    ID3D12CommandAllocator *allocator = d3d12_allocator(device, D3D12_COMMAND_LIST_TYPE_DIRECT);
    ID3D12Resource *buffer = d3d12_buffer(device, D3D12_HEAP_TYPE_DEFAULT, 8, 0);
    vkd3d.device = *device->lpVtbl;
    vkd3d.queue = *queue->lpVtbl;
    vkd3d.fence = *fence->lpVtbl;
    vkd3d.allocator = *allocator->lpVtbl;
    vkd3d.resource = *buffer->lpVtbl;
    REPLACE(buffer, GetGPUVirtualAddress, note_address);
    REPLACE(device, CreateCommandSignature, note_signature);
    d3d12_release(buffer);
    d3d12_release(allocator);
}
