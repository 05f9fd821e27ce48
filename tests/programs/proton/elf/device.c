/* Debian's vkd3d behind the System V convention. Each of its objects gets a proxy, whose methods
 * all go through forward(). That passes on twelve integers, whatever the method takes, and swaps
 * any that is a proxy for its object. Two tables name the arguments that need more. */
#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "backend/vtable.h"
#include "base/memory.h"
#include "tests/programs/proton/double.h"

#define MICROSOFT __attribute__((ms_abi))

enum {
    MAX_ARGUMENTS = 12,
    MAX_SLOTS = 0120,
    MAX_CLASSES = 32,
    MAX_PROXIES = 1 << 14
};

enum kind {
    ANY,
    DEVICE,
    QUEUE,
    LIST
};

/* One for each of vkd3d's vtables, since the layer patches what it takes for the runtime's. */
static struct class
{
    void *methods[MAX_SLOTS];
    const void *real_methods;
    enum kind kind;
} classes[MAX_CLASSES];

/* They are never freed: one serves every object that vkd3d puts at an address. */
static struct proxy {
    const struct class *class;
    void *real;
} proxies[MAX_PROXIES];

typedef uintptr_t word;

#define WORDS word, word, word, word, word, word, word, word, word, word, word, word

static void *proxy_of(void *real);

static word unwrapped(word value)
{
    return value - (word)proxies < sizeof(proxies) ? (word)((struct proxy *)value)->real : value;
}

static word call_real(size_t slot, const word a[MAX_ARGUMENTS])
{
    return (*(word(MICROSOFT ***)(WORDS))a[0])[slot](a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7],
                                                     a[8], a[9], a[10], a[11]);
}

#define ON_DEVICE(method) DEVICE, SLOT_OF(ID3D12Device, method)
#define ON_LIST(method) LIST, SLOT_OF(ID3D12GraphicsCommandList, method)

/* Arguments that point to structs or arrays with objects in them. The object itself is number 0. */
static const struct input {
    enum kind kind;
    unsigned slot, argument, size;
    bool counted; /* by the argument before */
} inputs[] = {
    {ON_DEVICE(CreateGraphicsPipelineState), 1, sizeof(D3D12_GRAPHICS_PIPELINE_STATE_DESC)},
    {ON_DEVICE(CreateComputePipelineState), 1, sizeof(D3D12_COMPUTE_PIPELINE_STATE_DESC)},
    {ON_LIST(CopyTextureRegion), 1, sizeof(D3D12_TEXTURE_COPY_LOCATION)},
    {ON_LIST(CopyTextureRegion), 5, sizeof(D3D12_TEXTURE_COPY_LOCATION)},
    {ON_LIST(ResourceBarrier), 2, sizeof(D3D12_RESOURCE_BARRIER), true},
    {ON_LIST(SetDescriptorHeaps), 2, sizeof(void *), true},
    {QUEUE, SLOT_OF(ID3D12CommandQueue, ExecuteCommandLists), 2, sizeof(void *), true},
};

/* Arguments that give an object back. */
static const struct output {
    enum kind kind;
    size_t slot, argument;
} outputs[] = {
    {ANY, SLOT_OF(IUnknown, QueryInterface), 2},
    {ANY, SLOT_OF(ID3D12DeviceChild, GetDevice), 2},
    {ON_DEVICE(CreateCommandQueue), 3},
    {ON_DEVICE(CreateCommandAllocator), 3},
    {ON_DEVICE(CreateGraphicsPipelineState), 3},
    {ON_DEVICE(CreateComputePipelineState), 3},
    {ON_DEVICE(CreateCommandList), 6},
    {ON_DEVICE(CreateDescriptorHeap), 3},
    {ON_DEVICE(CreateRootSignature), 5},
    {ON_DEVICE(CreateCommittedResource), 7},
    {ON_DEVICE(CreateHeap), 3},
    {ON_DEVICE(CreatePlacedResource), 7},
    {ON_DEVICE(CreateReservedResource), 5},
    {ON_DEVICE(CreateFence), 4},
    {ON_DEVICE(CreateQueryHeap), 3},
    {ON_DEVICE(CreateCommandSignature), 4},
};

static word *unwrapped_copy(const struct input *input, const word *arguments)
{
    size_t size = (size_t)input->size * (input->counted ? (UINT)arguments[input->argument - 1] : 1);
    word *copy = mem_copy((void *)arguments[input->argument], size);
    for (size_t i = 0; i < size / sizeof(word); i++)
        copy[i] = unwrapped(copy[i]);
    return copy;
}

static word forward(size_t slot, word arguments[MAX_ARGUMENTS])
{
    enum kind kind = ((struct proxy *)arguments[0])->class->kind;
    word *copies[COUNT_OF(inputs)] = {0};
    for (size_t i = 0; i < MAX_ARGUMENTS; i++)
        arguments[i] = unwrapped(arguments[i]);
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        if (inputs[i].kind == kind && inputs[i].slot == slot) {
            copies[i] = unwrapped_copy(&inputs[i], arguments);
            arguments[inputs[i].argument] = (word)copies[i];
        }
    }
    word result = call_real(slot, arguments);
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        free(copies[i]);
    for (const struct output *output = outputs; output < outputs + COUNT_OF(outputs); output++) {
        void **made = (void **)arguments[output->argument];
        if ((output->kind == ANY || output->kind == kind) && output->slot == slot &&
            (HRESULT)result == S_OK && made)
            *made = proxy_of(*made);
    }
    return result;
}

/* Slots are numbered in octal, to be made eight at a time. */
// clang-format off
#define EIGHT(X, n) X(n##0) X(n##1) X(n##2) X(n##3) X(n##4) X(n##5) X(n##6) X(n##7)
#define EACH_SLOT(X) EIGHT(X, 00) EIGHT(X, 01) EIGHT(X, 02) EIGHT(X, 03) EIGHT(X, 04) \
    EIGHT(X, 05) EIGHT(X, 06) EIGHT(X, 07) EIGHT(X, 010) EIGHT(X, 011)
#define DEFINE_METHOD(slot) \
    static word method_##slot(word a, word b, word c, word d, word e, word f, \
                              word g, word h, word i, word j, word k, word l) \
    { return forward(slot, (word[]){a, b, c, d, e, f, g, h, i, j, k, l}); }
#define NAME_METHOD(slot) method_##slot,
EACH_SLOT(DEFINE_METHOD)
static void *const forwarding_methods[MAX_SLOTS] = {EACH_SLOT(NAME_METHOD)};
// clang-format on

/* The two conventions put a float in different registers. */
static void clear_depth(struct proxy *self, word view, UINT flags, float depth, UINT8 stencil,
                        UINT count, const void *rects)
{
    typedef void MICROSOFT method(void *, word, UINT, float, UINT8, UINT, const void *);
    (*(method ***)self->real)[SLOT_OF(ID3D12GraphicsCommandList, ClearDepthStencilView)](
        self->real, view, flags, depth, stencil, count, rects);
}

/* A proxy the other way round, for an object that vkd3d holds as private data. */
struct held {
    void *const *methods;
    IUnknown *object;
};

static ULONG MICROSOFT held_add_ref(struct held *self)
{
    return IUnknown_AddRef(self->object);
}

/* vkd3d takes one reference. */
static ULONG MICROSOFT held_release(struct held *self)
{
    IUnknown *object = self->object;
    free(self);
    return IUnknown_Release(object);
}

static HRESULT set_private_interface(struct proxy *self, REFGUID key, IUnknown *object)
{
    static void *const methods[] = {NULL, held_add_ref, held_release};
    void *held = object ? mem_copy(&(struct held){methods, object}, sizeof(struct held)) : NULL;
    return (HRESULT)call_real(SLOT_OF(ID3D12Object, SetPrivateDataInterface),
                              (word[MAX_ARGUMENTS]){(word)self->real, (word)key, (word)held});
}

static bool real_supports(void *real, REFIID iid)
{
    void *other = NULL;
    call_real(SLOT_OF(IUnknown, QueryInterface),
              (word[MAX_ARGUMENTS]){(word)real, (word)iid, (word)&other});
    if (other)
        call_real(SLOT_OF(IUnknown, Release), (word[MAX_ARGUMENTS]){(word)other});
    return other != NULL;
}

static const struct class *class_of(void *real)
{
    struct class *class = classes;
    for (; class->real_methods; class ++)
        if (class->real_methods == *(void **)real)
            return class;
    class->real_methods = *(void **)real;
    class->kind = real_supports(real, &IID_ID3D12Device)                ? DEVICE
                  : real_supports(real, &IID_ID3D12CommandQueue)        ? QUEUE
                  : real_supports(real, &IID_ID3D12GraphicsCommandList) ? LIST
                                                                        : ANY;
    memcpy(class->methods, forwarding_methods, sizeof(forwarding_methods));
    class->methods[SLOT_OF(ID3D12Object, SetPrivateDataInterface)] = set_private_interface;
    if (class->kind == LIST)
        class->methods[SLOT_OF(ID3D12GraphicsCommandList, ClearDepthStencilView)] = clear_depth;
    return class;
}

static void *proxy_of(void *real)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&mutex);
    struct proxy *proxy = proxies;
    while (proxy->real && proxy->real != real)
        if (++proxy == proxies + MAX_PROXIES)
            abort();
    const struct class *class = class_of(real);
    if (proxy->class != class)
        *proxy = (struct proxy){class, real};
    pthread_mutex_unlock(&mutex);
    return proxy;
}

/* The layer answers dlsym, but not dlvsym. */
static void *vkd3d_function(const char *name)
{
    return dlvsym(dlopen("libvkd3d.so.1", RTLD_NOW), name, "VKD3D_1_0");
}

#define VKD3D(name) ((PFN_##name)vkd3d_function(#name))

/* The layer asks this to learn which of the driver's faults it must work around. */
VkPhysicalDevice vkd3d_get_vk_physical_device(ID3D12Device *device)
{
    return VKD3D(vkd3d_get_vk_physical_device)((ID3D12Device *)unwrapped((word)device));
}

static HRESULT signal_event(HANDLE event)
{
    return eventfd_write((int)(intptr_t)event, 1) == 0 ? S_OK : E_FAIL;
}

HRESULT unseen_create_device(D3D_FEATURE_LEVEL level, REFIID iid, void **device)
{
    const struct vkd3d_instance_create_info instance = {.pfn_signal_event = signal_event,
                                                        .wchar_size = sizeof(WCHAR)};
    struct vkd3d_device_create_info info = {VKD3D_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                            .minimum_feature_level = level};
    HRESULT result = VKD3D(vkd3d_create_instance)(&instance, &info.instance);
    if (FAILED(result))
        return result;
    result = VKD3D(vkd3d_create_device)(&info, iid, device);
    VKD3D(vkd3d_instance_decref)(info.instance);
    if (result == S_OK)
        *device = proxy_of(*device);
    return result;
}
