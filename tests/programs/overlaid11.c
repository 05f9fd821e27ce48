/* Direct3D 10 and 11 beside another hooker. With "first" or "first-copies" as its first argument, a
 * scenario has the overlay between the layer and the runtime, where it also sees the layer's calls.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "d3dkit/window.h"
#include "tests/programs/overlay11.h"

static void come_second(IDXGISwapChain *chain, ID3D11Predicate *predicate, Context *deferred)
{
    void (*hook)(enum overlaid, void *) =
        strcmp(scenario_word(0), "copies") == 0 ? overlay_copy : overlay_patch;
    IDXGIFactory *factory = NULL;
    ON(chain, GetParent, &IID_IDXGIFactory, (void **)&factory);
    hook(OF_FACTORY, rig11_keep(&rig, factory));
    hook(OF_CHAIN, chain);
    hook(OF_DXGI, d3d11_as(rig.device, &IID_IDXGIDevice));
    hook(OF_DEVICE, rig.device);
    hook(OF_CONTEXT, rig.immediate);
    hook(OF_DEFERRED, deferred);
    if (device10)
        hook(OF_DEVICE10, device10);
    /* wined3d asserts on the vtable pointer of these. */
    overlay_patch(OF_QUERY, predicate);
    overlay_patch(OF_QUERY10, AS10(predicate));
    overlay_patch(OF_BUFFER, stage.vertices);
}

static void draw_both_ways(ID3D11Predicate *predicate)
{
    for (int visible = 0; visible < 2; visible++) {
        stage11_bind(&stage, rig.context);
        issue(predicate, visible);
        SET(predicate, FALSE);
        DRAW(VISIBLE_TRIANGLE);
        SET(NULL, FALSE);
        EXPECT(stage_is_green() == visible);
    }
    rig11_run(&rig);
}

/* Three frames, each with a hidden and a visible draw. The second is on a deferred context. */
static void frames(void)
{
    IDXGISwapChain *chain = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    ID3D11Predicate *predicate = new_predicate("box", 0);
    bool is_second = !strstr(scenario_word(0), "first");
    /* More than there is room for in the layer's first list of vtables. */
    for (int i = 0; i < 120; i++)
        rig11_defer(&rig);
    Context *deferred = rig.context;
    if (is_second)
        come_second(chain, predicate, deferred);
    IDXGISwapChain *later = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    for (int frame = 0; frame < 3; frame++) {
        rig.context = frame == 1 && !device10 ? deferred : rig.immediate;
        draw_both_ways(frame == 2 ? new_predicate("later", 0) : predicate);
        ON(frame == 1 ? later : chain, Present, 0, 0);
    }
    /* One that comes second sees the program's draws, and none that the layer makes again. */
    unsigned draws = device10 || rig.immediate->lpVtbl == deferred->lpVtbl ? 12 : 8;
    EXPECT(is_second ? overlay_calls[device10 ? DEVICE10_Draw : CONTEXT_Draw] == draws
                     : overlay_calls[DEVICE_CreatePredicate] == 2);
}

static bool clear_at_present(enum detour detour, void **arguments, HRESULT *result)
{
    if (detour == CHAIN_Present)
        CONTEXT(ClearState);
    return false;
}

/* What an overlay does inside Present counts, as it would on Direct3D. */
static void clears_at_present(void)
{
    IDXGISwapChain *chain = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    ID3D11Predicate *predicate = new_predicate("box", 0);
    overlay_answers = clear_at_present;
    issue(predicate, false);
    SET(predicate, FALSE);
    ON(chain, Present, 0, 0);
    stage11_bind(&stage, rig.context);
    DRAW(VISIBLE_TRIANGLE);
    EXPECT(stage_is_green());
}

/* A query is left building, and is "released" or kept. Prints how many the layer makes. */
static void open_range(void)
{
    ID3D11Query *open = d3d11_query(rig.device, D3D11_QUERY_OCCLUSION);
    ID3D11Predicate *predicate = new_predicate("box", 0);
    bool releases = strcmp(scenario_word(1), "released") == 0;
    UINT64 samples = 0;
    BEGIN(open);
    if (releases)
        d3d11_release(open);
    overlay_calls[DEVICE_CreateQuery] = 0;
    for (int i = 0; i < 500; i++) {
        issue(predicate, true);
        rig11_result(&rig, predicate, NULL, 0);
    }
    printf("%u\n", overlay_calls[DEVICE_CreateQuery]);
    if (!releases) {
        END(rig11_keep(&rig, open));
        EXPECT(rig11_result(&rig, open, &samples, sizeof(samples)) == S_OK && samples == 500 * 16);
    }
}

/* The runtime gets one list, and executes it, although it has queries that no predicate needs. */
static void whole_list(void)
{
    ID3D11Query *stamp = rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_TIMESTAMP)),
                *counts =
                    rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_PIPELINE_STATISTICS));
    D3D11_QUERY_DATA_PIPELINE_STATISTICS counted = {0};
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    BEGIN(counts);
    DRAW(VISIBLE_TRIANGLE);
    END(stamp);
    DRAW(VISIBLE_TRIANGLE);
    END(counts);
    rig11_run(&rig);
    EXPECT(overlay_calls[CONTEXT_ExecuteCommandList] == 1);
    EXPECT(overlay_calls[CONTEXT_FinishCommandList] <= 1);
    EXPECT(rig11_result(&rig, counts, &counted, sizeof(counted)) == S_OK &&
           counted.IAVertices == 6);
    EXPECT(rig11_result(&rig, stamp, NULL, 0) == S_OK);
}

/* A Map waits for wined3d's thread, so reading an indirect draw's arguments must be left for later.
 */
static void get_data_maps_nothing(void)
{
    static const UINT arguments[] = {3, 2, 0, 0};
    ID3D11Buffer *buffer =
        rig11_keep(&rig, d3d11_buffer(rig.device, sizeof(arguments), 0,
                                      D3D11_RESOURCE_MISC_DRAWINDIRECT_ARGS, arguments));
    ID3D11Query *event = rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_EVENT));
    ID3D11Predicate *predicate = new_predicate("box", 0);
    issue(predicate, true);
    SET(predicate, FALSE);
    CONTEXT(DrawInstancedIndirect, buffer, 0);
    SET(NULL, FALSE);
    END(event);
    overlay_calls[CONTEXT_Map] = 0;
    EXPECT(rig11_result(&rig, event, NULL, 0) == S_OK && overlay_calls[CONTEXT_Map] == 0);
}

static bool has_unsubmitted_work, gpu_lags;
static unsigned added_submissions;

/* As DXVK does, with a GPU that finishes nothing. */
static bool submit_when_polled(enum detour detour, void **arguments, HRESULT *result)
{
    static const GUID DXVK_INTEROP = {
        0xe2ef5fa5, 0xdc21, 0x4af7, {0x90, 0xc4, 0xf6, 0x7e, 0xf6, 0xa0, 0x93, 0x23}};
    if (detour == DEVICE_QueryInterface && IsEqualGUID(arguments[1], &DXVK_INTEROP)) {
        *(void **)arguments[2] = arguments[0];
        IUnknown_AddRef((IUnknown *)arguments[0]);
        return true;
    }
    if (detour == CONTEXT_Draw || detour == CONTEXT_Flush)
        has_unsubmitted_work = detour == CONTEXT_Draw;
    if (detour != CONTEXT_GetData || !gpu_lags)
        return false;
    added_submissions += has_unsubmitted_work;
    has_unsubmitted_work = false;
    *result = S_FALSE;
    return true;
}

static void polls(void)
{
    IDXGISwapChain *chain = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    ID3D11Predicate *hints[] = {new_predicate("even", HINT), new_predicate("odd", HINT)};
    issue(hints[1], false);
    gpu_lags = true;
    for (int frame = 0; frame < 10; frame++) {
        issue(hints[frame % 2], false);
        for (int i = 0; i < 2; i++) {
            SET(hints[i], FALSE);
            DRAW(VISIBLE_TRIANGLE);
            SET(NULL, FALSE);
        }
        frame % 2 ? CONTEXT(Flush) : (void)ON(chain, Present, 0, 0);
    }
    gpu_lags = false;
    EXPECT(added_submissions == 0);
}

static ID3D11Query *polled;
static HANDLE is_waiting;
static _Atomic bool is_held_back;

static bool hold_results_back(enum detour detour, void **arguments, HRESULT *result)
{
    if (detour != CONTEXT_GetData || !is_held_back)
        return false;
    SetEvent(is_waiting);
    *result = S_FALSE;
    return true;
}

/* The GPU finishes only once this thread has made a buffer and, if it may, polled a query. */
static DWORD WINAPI work_meanwhile(void *may_poll)
{
    WaitForSingleObject(is_waiting, INFINITE);
    d3d11_release(d3d11_buffer(rig.device, 16, D3D11_BIND_VERTEX_BUFFER, 0, NULL));
    EXPECT(!may_poll || ON(rig.immediate, GetData, (void *)polled, NULL, 0, 0) == S_FALSE);
    is_held_back = false;
    return 0;
}

/* The second argument is how many of these are in a list: the draw, and the query. With both, the
 * context is not shared, since the wait would then keep the lock. A third, "again", has the list
 * issue the query anew after the draw. */
static void waits_with_no_lock(void)
{
    ID3D10Multithread *lock = d3d11_as(rig.device, &IID_ID3D10Multithread);
    ID3D11Predicate *predicate = new_predicate("box", 0);
    long in_list = scenario_number(1, 0);
    ON(lock, SetMultithreadProtected, in_list < 2);
    polled = rig11_keep(&rig, d3d11_query(rig.device, D3D11_QUERY_EVENT));
    END(polled);
    is_waiting = CreateEventA(NULL, TRUE, FALSE, NULL);
    is_held_back = true;
    overlay_answers = hold_results_back;
    HANDLE thread = CreateThread(NULL, 0, work_meanwhile, in_list < 2 ? lock : NULL, 0, NULL);
    if (in_list < 2)
        issue(predicate, false);
    if (in_list) {
        rig11_defer(&rig);
        stage11_bind(&stage, rig.context);
    }
    if (in_list == 2)
        issue(predicate, false);
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    SET(NULL, FALSE);
    if (strcmp(scenario_word(2), "again") == 0)
        issue(predicate, false);
    rig11_run(&rig);
    WaitForSingleObject(thread, INFINITE);
    EXPECT(!stage_is_green());
}

/* The overlay gives the factory and the chain copies with none of the layer's hooks in them, and
 * then the layer meets both again. */
static void met_twice(void)
{
    IDXGISwapChain *chain = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    IDXGIFactory *factory = NULL;
    IDXGIAdapter *adapter = NULL;
    ID3D11Device *second = NULL;
    DXGI_SWAP_CHAIN_DESC desc = window_chain_desc(4, 4);
    ON(chain, GetParent, &IID_IDXGIFactory, (void **)&factory);
    /* wined3d asserts on a factory's vtable pointer as it makes a device. */
    (getenv("TEST_DXVK") ? overlay_copy : overlay_patch)(OF_FACTORY, rig11_keep(&rig, factory));
    overlay_copies_new_objects = true;
    ON(factory, EnumAdapters, 0, &adapter);
    EXPECT(D3D11CreateDeviceAndSwapChain(rig11_keep(&rig, adapter), D3D_DRIVER_TYPE_UNKNOWN, NULL,
                                         0, NULL, 0, D3D11_SDK_VERSION, &desc, &chain, &second,
                                         NULL, NULL) == S_OK);
    rig11_keep(&rig, second);
    rig11_keep(&rig, chain);
    EXPECT(ON(chain, Present, 0, 0) == S_OK && overlay_calls[CHAIN_Present] == 1);
    draw_both_ways(new_predicate("box", 0));
}

/* An overlay that comes after the layer's hooks on a buffer sees the program's calls alone. */
static void counted(void)
{
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    CONTEXT(ClearState);
    rig11_run(&rig);
    ID3D11Buffer *buffer = d3d11_buffer(rig.device, 16, D3D11_BIND_INDEX_BUFFER, 0, NULL);
    overlay_patch(OF_BUFFER, buffer);
    CONTEXT(IASetIndexBuffer, buffer, DXGI_FORMAT_R16_UINT, 0);
    EXPECT(ON(buffer, AddRef) == 2 && ON(buffer, Release) == 1 && ON(buffer, Release) == 0);
    CONTEXT(ClearState);
    rig11_run(&rig);
    EXPECT(overlay_calls[BUFFER_AddRef] == 1 && overlay_calls[BUFFER_Release] == 2);
}

/* An overlay that came before the layer's hooks on a buffer leaves while a list names the buffer.
 * It could be unloaded then, so nothing may call it. */
static void leaves(void)
{
    overlay_patch(OF_BUFFER, stage.vertices);
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    overlay_unpatch(OF_BUFFER, stage.vertices);
    overlay_calls[BUFFER_AddRef] = overlay_calls[BUFFER_Release] = 0;
    draw_both_ways(new_predicate("box", 0));
    EXPECT(overlay_calls[BUFFER_AddRef] + overlay_calls[BUFFER_Release] == 0);
}

/* One vtable of an overlay's serves a texture, and later a view with its own methods. In a Discard
 * alone, wined3d does not assert on their vtable pointers. */
static void reuses_vtable(void)
{
    enum {
        TYPE_SLOTS = 2 /* C++ keeps them before a vtable, and DXVK's dynamic_cast reads them */
    };
    static void *own[TYPE_SLOTS + 16];
    void **objects[] = {(void **)stage.depth, (void **)stage.colour_view};
    for (int i = 0; i < 2; i++) {
        void **runtimes = *objects[i];
        rig11_defer(&rig);
        ID3D11DeviceContext1 *context = d3d11_as(rig.context, &IID_ID3D11DeviceContext1);
        memcpy(own, runtimes - TYPE_SLOTS, sizeof(own));
        *objects[i] = own + TYPE_SLOTS;
        if (i == 0) {
            overlay_patch(OF_BUFFER, objects[i]);
            ON(context, DiscardResource, (void *)objects[i]);
        } else {
            overlay_calls[BUFFER_AddRef] = 0;
            ON(context, DiscardView, (void *)objects[i]);
            EXPECT(overlay_calls[BUFFER_AddRef] == 0);
        }
        *objects[i] = runtimes;
        rig11_run(&rig);
    }
    draw_both_ways(new_predicate("box", 0));
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(frames),
        SCENARIO(clears_at_present),
        SCENARIO(open_range),
        SCENARIO(whole_list),
        SCENARIO(get_data_maps_nothing),
        SCENARIO(polls),
        SCENARIO(waits_with_no_lock),
        SCENARIO(met_twice),
        SCENARIO(counted),
        SCENARIO(leaves),
        SCENARIO(reuses_vtable),
    };
    if (argc > 2 && strstr(argv[2], "first"))
        overlay_come_first();
    overlay_copies_new_objects = argc > 2 && strcmp(argv[2], "first-copies") == 0;
    if (argc > 1 && strcmp(argv[1], "polls") == 0)
        overlay_answers = submit_when_polled;
    return main11(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv, 0);
}
