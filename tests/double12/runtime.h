/* vkd3d as it was before anyone patched it. The double calls only these tables, so the layer never
 * sees what the double does. */
#pragma once

#include "base/memory.h"
#include "base/text.h"
#include "tests/double12/list10.h"

extern struct runtime {
    ID3D12DeviceVtbl device;
    ID3D12CommandQueueVtbl queue;
    ID3D12CommandAllocatorVtbl allocator;
    ID3D12FenceVtbl fence;
    ID3D12ResourceVtbl resource;
    bool like_proton;
} vkd3d;

/* The layer never gets hold of one of vkd3d's own lists, so their table is as it was. */
#define INNER(list, method, ...) (list)->lpVtbl->method(list, ##__VA_ARGS__)

/* Changes a method in the table that all objects of this kind share. */
#define REPLACE(object, method, function) \
    replace_method((void *)&(object)->lpVtbl->method, \
                   (void *)(1 ? (function) : (object)->lpVtbl->method))
void replace_method(void *slot, void *function);

/* Ends the program with status 5. */
PRINTF_LIKE(1, 2) _Noreturn void double_fail(const char *format, ...);

/* An object that the double makes for itself is not to count among the device's references. It is
 * discounted once made, and must be given to `own_release`, with its kind's Release, while the
 * device lives. */
void own_discount(ID3D12Device *device, HRESULT made);
void own_release(ID3D12Device *device, void *object, void *release);
ID3D12Resource *own_buffer(ID3D12Device *device, D3D12_HEAP_TYPE heap, size_t size, void **mapped);

/* The buffer that an address lies in, and the offset there. */
ID3D12Resource *buffer_at(D3D12_GPU_VIRTUAL_ADDRESS address, uint64_t *offset);

struct signature {
    unsigned command; /* the type of its last argument */
    unsigned stride;
};

struct signature signature_of(ID3D12CommandSignature *signature);

/* Fills `vkd3d` from samples of each kind of object, and starts to note addresses and signatures.
 */
void runtime_init(ID3D12Device *device, ID3D12CommandQueue *queue, ID3D12Fence *fence);
