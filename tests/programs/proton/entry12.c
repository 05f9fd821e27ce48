/* A program for vkd3d-proton, or its double: entry12 SCENARIO WAY. The way to its device is
 * `create` (D3D12CreateDevice), `factory` or `configuration`. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "conformance/trials12.h"
#include "tests/programs/proton/double.h"
#include "tests/programs/scenario.h"

static const IID DEBUG = {
    0x344488b7, 0x6846, 0x474b, {0xb9, 0x89, 0xf0, 0x27, 0x44, 0x82, 0x45, 0xe0}};
static const IID INFO_QUEUE1 = {
    0x2852dd88, 0xb484, 0x4c0c, {0xb6, 0xb1, 0x67, 0x16, 0x85, 0x00, 0xe6, 0x00}};

static struct rig12 rig;

static bool way_is(const char *way)
{
    return strcmp(scenario_word(0), way) == 0;
}

static void *get_interface(const GUID *class_id, REFIID iid)
{
    get_interface_function *get = library_function(LIBRARY_FRONT, "D3D12GetInterface");
    void *object = NULL;
    EXPECT(get && get(class_id, iid, NULL) == S_FALSE && get(class_id, iid, &object) == S_OK);
    return object;
}

static DeviceFactory *get_factory(void)
{
    if (!way_is("configuration"))
        return get_interface(&DEVICE_FACTORY_CLASS, &DEVICE_FACTORY_IID);
    SdkConfiguration *configuration =
        get_interface(&SDK_CONFIGURATION_CLASS, &SDK_CONFIGURATION1_IID);
    void *factory = NULL;
    EXPECT(configuration->lpVtbl->CreateDeviceFactory(configuration, 616, ".", &DEVICE_FACTORY_IID,
                                                      &factory) == S_OK);
    d3d12_release(configuration);
    return factory;
}

static HRESULT create_device(void **device)
{
    const D3D_FEATURE_LEVEL level = D3D_FEATURE_LEVEL_11_0;
    if (way_is("create")) {
        __typeof__(&D3D12CreateDevice) create =
            library_function(LIBRARY_FRONT, "D3D12CreateDevice");
        return create(NULL, level, &IID_ID3D12Device, device);
    }
    DeviceFactory *factory = get_factory();
    HRESULT result = factory->lpVtbl->CreateDevice(factory, NULL, level, &IID_ID3D12Device, device);
    d3d12_release(factory);
    return result;
}

static void await_event(HANDLE event)
{
    event_wait(event);
}

static void start(void)
{
    void *device = NULL;
    EXPECT(create_device(&device) == S_OK);
    EXPECT(rig12_init(&rig, device, D3D12_COMMAND_LIST_TYPE_DIRECT));
    rig.event = event_create();
    rig.await_event = await_event;
}

static struct predicate12 named_predicate(uint64_t value)
{
    struct predicate12 predicate = predicate12_of(&rig, value, D3D12_PREDICATION_OP_EQUAL_ZERO);
    ID3D12Resource_SetName(predicate.buffer, u"wide");
    return predicate;
}

/* Prints what it reads back of each command, under zero and under a value with no low bits. */
static void commands(void)
{
    static const enum command tried[] = {COMMAND_DrawInstanced, COMMAND_Dispatch,
                                         COMMAND_CopyResource, COMMAND_CopyTextureRegion,
                                         COMMAND_ClearDepthStencilView};
    start();
    for (size_t i = 0; i < sizeof(tried) / sizeof(*tried); i++) {
        for (uint64_t high = 0; high < 2; high++) {
            enum trace trace = trial12(&rig, tried[i], named_predicate(high << 32));
            printf("%s %s\n", command_table[tried[i]].name,
                   trace == TRACE_PRESENT  ? "executed"
                   : trace == TRACE_ABSENT ? "skipped"
                                           : "damaged");
        }
    }
}

/* Asks whether there would be a device, gets it, and then gets it again by another way. */
static void twice(void)
{
    void *again = NULL;
    EXPECT(create_device(NULL) == S_FALSE);
    start();
    DeviceFactory *factory = get_factory();
    EXPECT(factory->lpVtbl->CreateDevice(factory, NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device,
                                         &again) == S_OK);
    d3d12_release(factory);
    EXPECT(trial12(&rig, COMMAND_CopyResource, named_predicate(0)) == TRACE_ABSENT);
    d3d12_release(again);
}

static void STDMETHODCALLTYPE print_message(UINT category, UINT severity, UINT id, const char *text,
                                            void *context)
{
    printf("%s %u\n", (const char *)context, id);
}

static void debug_layer(void)
{
    enum {
        ENABLE_DEBUG_LAYER = 3,
        REGISTER_MESSAGE_CALLBACK = 38
    };
    typedef void STDMETHODCALLTYPE enable_method(void *self);
    typedef HRESULT STDMETHODCALLTYPE register_method(void *self, void *callback, UINT flags,
                                                      const void *context, DWORD *cookie);
    void *debug = NULL, *queue = NULL;
    if (way_is("create")) {
        debug = get_interface(&DEBUG_CLASS, &DEBUG);
    } else {
        DeviceFactory *factory = get_factory();
        EXPECT(factory->lpVtbl->GetConfigurationInterface(factory, &DEBUG_CLASS, &DEBUG, &debug) ==
               S_OK);
        d3d12_release(factory);
    }
    (*(enable_method ***)debug)[ENABLE_DEBUG_LAYER](debug);
    d3d12_release(debug);

    start();
    EXPECT(ID3D12Device_QueryInterface(rig.device, &INFO_QUEUE1, &queue) == S_OK);
    (*(register_method ***)queue)[REGISTER_MESSAGE_CALLBACK](queue, print_message, 0, "heard",
                                                             &(DWORD){0});
    ID3D12GraphicsCommandList_SetPredication(rig.list, named_predicate(0).buffer, 4,
                                             D3D12_PREDICATION_OP_EQUAL_ZERO);
    d3d12_release(queue);
}

/* Leaves with a predicated dispatch that it has not waited for. */
static void exits(void)
{
    start();
    ID3D12Resource *target =
        rig12_filled_buffer(&rig, &(uint32_t){0}, 4, D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS,
                            D3D12_RESOURCE_STATE_UNORDERED_ACCESS);
    ID3D12Resource *predicate = named_predicate(0).buffer;
    /* The first frame is waited for: lavapipe can hang if it is compiling as the program exits. */
    for (int frame = 0; frame < 2; frame++) {
        rig12_bind_store(&rig, rig.list, target, 0, 1);
        ID3D12GraphicsCommandList_SetPredication(rig.list, predicate, 0,
                                                 D3D12_PREDICATION_OP_EQUAL_ZERO);
        ID3D12GraphicsCommandList_Dispatch(rig.list, 1, 1, 1);
        EXPECT((frame ? rig12_submit(&rig) : rig12_run(&rig)) == S_OK);
    }
    exit(0);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {SCENARIO(commands), SCENARIO(twice),
                                                SCENARIO(debug_layer), SCENARIO(exits)};
    scenario_run(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv);
    rig12_free(&rig);
    event_destroy(rig.event);
    EXPECT(ID3D12Device_Release(rig.device) == 0);
    return 0;
}
