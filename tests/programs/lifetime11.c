/* When Direct3D 10's and 11's objects die, what they count, and who holds which lock meanwhile. */
#include <stdlib.h>
#include <string.h>

#include "d3dkit/window.h"
#include "tests/programs/start11.h"

static bool is_destroyed;

static HRESULT STDMETHODCALLTYPE witness_query(IUnknown *self, REFIID iid, void **object)
{
    return E_NOINTERFACE;
}

static ULONG STDMETHODCALLTYPE witness_add_ref(IUnknown *self)
{
    return 2;
}

static ULONG STDMETHODCALLTYPE witness_release(IUnknown *self)
{
    is_destroyed = true;
    return 1;
}

/* As private data, it is released when its owner is destroyed. */
static const IUnknownVtbl witness_methods = {witness_query, witness_add_ref, witness_release};
static IUnknown witness = {(IUnknownVtbl *)&witness_methods};

static ID3D11CommandList *list_under(ID3D11Predicate *predicate)
{
    ID3D11CommandList *list = NULL;
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    CONTEXT(SetPredication, predicate, FALSE);
    CONTEXT(Draw, 3, VISIBLE_TRIANGLE);
    CONTEXT(FinishCommandList, FALSE, &list);
    rig.context = rig.immediate;
    return list;
}

static void *holder_named(const char *name, ID3D11Predicate *predicate)
{
    static const struct {
        const char *name;
        const IID *iid;
    } interfaces[] = {{"device", &IID_ID3D11Device},
                      {"device10", &IID_ID3D10Device},
                      {"dxgi", &IID_IDXGIDevice},
                      {"unknown", &IID_IUnknown},
                      {"lock", &IID_ID3D10Multithread}};
    void *holder = NULL;
    for (size_t i = 0; i < sizeof(interfaces) / sizeof(*interfaces); i++)
        if (strcmp(name, interfaces[i].name) == 0)
            ON(rig.device, QueryInterface, interfaces[i].iid, &holder);
    if (strcmp(name, "context") == 0)
        ON(rig.device, GetImmediateContext, (void *)&holder);
    return strcmp(name, "buffer") == 0  ? d3d11_buffer(rig.device, 16, 0, 0, NULL)
           : strcmp(name, "query") == 0 ? d3d11_query(rig.device, D3D11_QUERY_EVENT)
           : strcmp(name, "chain") == 0 ? window_swap_chain(rig.device, 4, 4)
           : strcmp(name, "list") == 0  ? list_under(predicate)
                                        : holder;
}

/* The device's last reference is that of the holder named. The log has yet to learn a value. */
static void last_reference(void)
{
    ID3D11Predicate *hint = new_predicate("box", HINT);
    IUnknown *holder = holder_named(scenario_word(0), hint);
    ON(rig.device, SetPrivateDataInterface, &IID_IUnknown, &witness);
    issue(hint, false);
    SET(hint, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    program11_end(&rig);
    EXPECT(holder && !is_destroyed);
    EXPECT(ON(holder, Release) == 0 && is_destroyed);
    exit(0);
}

static ULONG count_of(void *object)
{
    IUnknown_AddRef((IUnknown *)object);
    return IUnknown_Release((IUnknown *)object);
}

/* Neither the layer's queries nor its record of a list show in any count, and a list works after
 * the program has let go of what it names. */
static void counts(void)
{
    ID3D11Predicate *predicate = d3d11_predicate(rig.device, D3D11_QUERY_OCCLUSION_PREDICATE, 0);
    void *watched[] = {rig.device,        d3d11_as(rig.device, &IID_IDXGIDevice),
                       stage.colour_view, stage.vertex_shader,
                       stage.rasterizer,  predicate};
    ULONG before[6];
    for (int i = 0; i < 6; i++)
        before[i] = count_of(watched[i]);
    issue(predicate, true);
    for (int i = 0; i < 6; i++)
        EXPECT(count_of(watched[i]) == before[i]);

    ID3D11Buffer *vertices = stage.vertices;
    stage.vertices = d3d11_buffer(rig.device, sizeof(test_triangles), D3D11_BIND_VERTEX_BUFFER, 0,
                                  test_triangles);
    ON(stage.vertices, SetPrivateDataInterface, &IID_IUnknown, &witness);
    ID3D11CommandList *list = list_under(predicate);
    for (int i = 2; i < 6; i++)
        EXPECT(count_of(watched[i]) == before[i]);
    EXPECT(ON(stage.vertices, Release) == 0 && ON(predicate, Release) == 0);
    stage.vertices = vertices;
    CONTEXT(ExecuteCommandList, list, FALSE);
    EXPECT(stage_is_green() && ON(list, Release) == 0 && is_destroyed);
}

static DWORD WINAPI count_often(void *unused)
{
    for (int i = 0; i < 300000; i++)
        EXPECT(count_of(stage.vertices) <= 2);
    return 0;
}

/* Each of two threads sees its own reference and perhaps the other's, and never ours. */
static void counts_at_once(void)
{
    rig11_defer(&rig);
    for (int i = 0; i < 10; i++)
        stage11_bind(&stage, rig.context);
    HANDLE thread = CreateThread(NULL, 0, count_often, NULL, 0, NULL);
    count_often(NULL);
    WaitForSingleObject(thread, INFINITE);
    rig11_run(&rig);
}

/* For beside a proxy DLL. A query's last Release is not the device's, whatever the counts are. */
static void frames(void)
{
    IDXGISwapChain *chain = rig11_keep(&rig, window_swap_chain(rig.device, 4, 4));
    ID3D11Predicate *predicate = new_predicate("box", 0);
    ON(rig.device, SetPrivateDataInterface, &IID_IUnknown, &witness);
    for (int frame = 0; frame < 3; frame++) {
        ID3D11Query *query = d3d11_query(rig.device, D3D11_QUERY_OCCLUSION);
        UINT64 samples = 0;
        BEGIN(query);
        issue(predicate, frame == 1);
        END(query);
        EXPECT(rig11_result(&rig, query, &samples, sizeof(samples)) == S_OK);
        EXPECT(ON(query, Release) == 0 && samples == (frame == 1 ? 16 : 0));
        SET(predicate, FALSE);
        DRAW(VISIBLE_TRIANGLE);
        SET(NULL, FALSE);
        EXPECT(stage_is_green() == (frame == 1) && ON(chain, Present, 0, 0) == S_OK);
    }
    EXPECT(program11_end(&rig) == 0 && is_destroyed);
    exit(0);
}

static HANDLE has_loader_lock, has_drawn;

/* As a DLL's destructor would, while the other thread makes calls from lines that are new. */
static DWORD WINAPI hold_loader_lock(void *buffer)
{
    HMODULE ntdll = GetModuleHandleA("ntdll.dll");
    LONG(WINAPI * lock)
    (ULONG, ULONG *, ULONG_PTR *) = (void *)GetProcAddress(ntdll, "LdrLockLoaderLock");
    LONG(WINAPI * unlock)(ULONG, ULONG_PTR) = (void *)GetProcAddress(ntdll, "LdrUnlockLoaderLock");
    ULONG_PTR cookie;
    lock(0, NULL, &cookie);
    SetEvent(has_loader_lock);
    WaitForSingleObject(has_drawn, INFINITE);
    d3d11_release(buffer);
    return (DWORD)unlock(0, cookie);
}

/* With "guarded" the program holds the runtime's lock around its calls. */
static void loader_lock(void)
{
    ID3D10Multithread *lock = d3d11_as(rig.device, &IID_ID3D10Multithread);
    ID3D11Predicate *predicate = new_predicate("box", 0);
    bool guards = strcmp(scenario_word(0), "guarded") == 0;
    ON(lock, SetMultithreadProtected, TRUE);
    issue(predicate, true);
    stage_is_green();
    has_loader_lock = CreateEventA(NULL, TRUE, FALSE, NULL);
    has_drawn = CreateEventA(NULL, TRUE, FALSE, NULL);
    HANDLE thread =
        CreateThread(NULL, 0, hold_loader_lock, d3d11_buffer(rig.device, 16, 0, 0, NULL), 0, NULL);
    WaitForSingleObject(has_loader_lock, INFINITE);
    if (guards)
        ON(lock, Enter);
    issue(predicate, false);
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    SET(NULL, FALSE);
    if (guards)
        ON(lock, Leave);
    SetEvent(has_drawn);
    WaitForSingleObject(thread, INFINITE);
    EXPECT(!stage_is_green());
}

static _Atomic bool is_done;

static DWORD WINAPI watch_state(void *unused)
{
    D3D11_PRIMITIVE_TOPOLOGY topology;
    for (; !is_done; Sleep(0)) {
        ON(rig.immediate, IAGetPrimitiveTopology, &topology);
        EXPECT(topology == D3D_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
    }
    return 0;
}

static ID3D11CommandList *list_that_waits(void)
{
    ID3D11Predicate *predicate = new_predicate("box", 0);
    ID3D11CommandList *list = NULL;
    rig11_defer(&rig);
    stage11_bind(&stage, rig.context);
    CONTEXT(IASetPrimitiveTopology, D3D_PRIMITIVE_TOPOLOGY_TRIANGLESTRIP);
    issue(predicate, false);
    SET(predicate, FALSE);
    DRAW(VISIBLE_TRIANGLE);
    CONTEXT(FinishCommandList, FALSE, &list);
    rig.context = rig.immediate;
    return rig11_keep(&rig, list);
}

/* Another thread never sees the state of a list's middle. With "asks", protection is turned on only
 * if it is off. */
static void shared_context(void)
{
    ID3D10Multithread *lock = d3d11_as(rig.device, &IID_ID3D10Multithread);
    ID3D11CommandList *list = list_that_waits();
    if (strcmp(scenario_word(0), "asks") != 0 || !ON(lock, GetMultithreadProtected))
        ON(lock, SetMultithreadProtected, TRUE);
    HANDLE thread = CreateThread(NULL, 0, watch_state, NULL, 0, NULL);
    for (int i = 0; i < 20; i++)
        CONTEXT(ExecuteCommandList, list, TRUE);
    is_done = true;
    WaitForSingleObject(thread, INFINITE);
    EXPECT(!stage_is_green());
}

/* GDI's view of a texture is no command. */
static void device_context_of_surface(void)
{
    const D3D11_TEXTURE2D_DESC desc = {1,
                                       1,
                                       1,
                                       1,
                                       DXGI_FORMAT_B8G8R8A8_UNORM,
                                       {1},
                                       D3D11_USAGE_DEFAULT,
                                       D3D11_BIND_RENDER_TARGET,
                                       .MiscFlags = D3D11_RESOURCE_MISC_GDI_COMPATIBLE};
    ID3D11Predicate *predicate = new_predicate("box", 0);
    ID3D11Texture2D *texture = NULL;
    HDC gdi = NULL;
    ON(rig.device, CreateTexture2D, &desc, (&(D3D11_SUBRESOURCE_DATA){&(UINT){PIXEL_GREEN}, 4}),
       &texture);
    IDXGISurface1 *surface = d3d11_as(rig11_keep(&rig, texture), &IID_IDXGISurface1);
    issue(predicate, false);
    SET(predicate, FALSE);
    EXPECT(ON(surface, GetDC, FALSE, &gdi) == S_OK && GetPixel(gdi, 0, 0) == RGB(0, 255, 0));
    SetPixel(gdi, 0, 0, RGB(0, 0, 255));
    ON(surface, ReleaseDC, NULL);
    SET(NULL, FALSE);
    EXPECT((rig11_read_word(&rig, texture) & 0xffffff) == 255);
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {
        SCENARIO(last_reference), SCENARIO(counts),         SCENARIO(frames),
        SCENARIO(loader_lock),    SCENARIO(shared_context), SCENARIO(device_context_of_surface),
        SCENARIO(counts_at_once)};
    return main11(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv, 0);
}
