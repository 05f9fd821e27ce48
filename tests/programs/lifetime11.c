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

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {SCENARIO(last_reference), SCENARIO(counts),
                                                SCENARIO(loader_lock)};
    return main11(scenarios, sizeof(scenarios) / sizeof(*scenarios), argc, argv, 0);
}
