/* A stand-in for DXVK Native, which Debian does not package: the System V convention, the newest
 * context interface, and no pixels. It counts the commands that reach it, and a Draw passes as many
 * samples as it has vertices. */
#include <stdlib.h>

#include "backend/vtable.h"
#include "d3dkit/d3d11.h"

struct object {
    void **methods;
    ULONG references;
    IUnknown *attached;
    const IID *interfaces[5];
    uint64_t samples;
};

unsigned double_calls; /* the test reads this */

static void *device_methods[256], *context_methods[256], *query_methods[16];
static struct object device = {device_methods, 0, NULL, {&IID_ID3D11Device}};
static struct object context = {context_methods,
                                1,
                                NULL,
                                {&IID_ID3D11DeviceContext, &IID_ID3D11DeviceContext1,
                                 &IID_ID3D11DeviceContext2, &IID_ID3D11DeviceContext3,
                                 &IID_ID3D11DeviceContext4}};
static uint64_t samples;

static HRESULT refuse(void)
{
    return E_FAIL;
}

static HRESULT count_call(void)
{
    double_calls++;
    return S_OK;
}

static ULONG add_ref(struct object *self)
{
    return ++self->references;
}

static ULONG release(struct object *self)
{
    ULONG left = --self->references;
    if (!left && self == &device) {
        release(&context);
    } else if (!left) {
        if (self->attached)
            IUnknown_Release(self->attached);
        if (self != &context) {
            free(self);
            release(&device);
        }
    }
    return left;
}

static HRESULT query_interface(struct object *self, const IID *iid, void **out)
{
    *out = NULL;
    for (int i = 0; i < 5 && self->interfaces[i]; i++)
        if (IsEqualGUID(iid, self->interfaces[i]))
            *out = self;
    self->references += *out != NULL;
    return *out ? S_OK : E_NOINTERFACE;
}

static HRESULT attach(struct object *self, const GUID *key, IUnknown *data)
{
    IUnknown_AddRef(data);
    self->attached = data;
    return S_OK;
}

static void get_context(struct object *self, struct object **out)
{
    add_ref(*out = &context);
}

static HRESULT create_query(struct object *self, const D3D11_QUERY_DESC *desc, struct object **out)
{
    *out = malloc(sizeof(**out));
    **out = (struct object){query_methods, 1, NULL, {&IID_ID3D11Query}};
    add_ref(&device);
    return S_OK;
}

static void begin(struct object *self, struct object *query)
{
    query->samples = samples;
}

static void end(struct object *self, struct object *query)
{
    query->samples = samples - query->samples;
}

static HRESULT get_data(struct object *self, struct object *query, uint64_t *data)
{
    *data = query->samples;
    return S_OK;
}

static void draw(struct object *self, UINT vertices)
{
    samples += vertices;
    count_call();
}

static void fill(void **methods, size_t count, void *otherwise)
{
    for (size_t i = 0; i < count; i++)
        methods[i] = otherwise;
    methods[0] = query_interface;
    methods[1] = add_ref;
    methods[2] = release;
    methods[SLOT_OF(ID3D11DeviceChild, SetPrivateDataInterface)] = attach;
}

HRESULT D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software, UINT flags,
                          const D3D_FEATURE_LEVEL *levels, UINT level_count, UINT sdk,
                          ID3D11Device **out, D3D_FEATURE_LEVEL *level, Context **out_context)
{
    fill(device_methods, 256, refuse);
    fill(context_methods, 256, count_call);
    fill(query_methods, 16, refuse);
    device_methods[SLOT_OF(ID3D11Device, GetImmediateContext)] = get_context;
    device_methods[SLOT_OF(ID3D11Device, CreateQuery)] =
        device_methods[SLOT_OF(ID3D11Device, CreatePredicate)] = create_query;
    context_methods[SLOT_OF(ID3D11DeviceContext, Begin)] = begin;
    context_methods[SLOT_OF(ID3D11DeviceContext, End)] = end;
    context_methods[SLOT_OF(ID3D11DeviceContext, GetData)] = get_data;
    context_methods[SLOT_OF(ID3D11DeviceContext, Draw)] = draw;
    add_ref(&device);
    *out = (ID3D11Device *)&device;
    return sdk == D3D11_SDK_VERSION ? S_OK : E_INVALIDARG;
}
