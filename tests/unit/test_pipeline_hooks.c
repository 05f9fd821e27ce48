/* No runtime of Debian 12 has pipeline streams or libraries, so these hooks get a device of our
 * own. */
#include "backend/d3d12/objects.h"
#include "layer/d3d12/device.h"
#include "layer/d3d12/pipelines.h"
#include "tests/unit/suites.h"

enum {
    ADD_REF = 1,
    RELEASE = 2,
    SET_INTERFACE = 5,
    GET_DEVICE = 7,
    LOAD_FROM_DESC = 9,
    CREATE_FROM_DESC = 10,
    LOAD_FROM_STREAM = 13,
    CREATE_LIBRARY = 44,
    CREATE_FROM_STREAM = 47,
    SLOTS
};

struct fake {
    void **methods;
    ULONG count;
    IUnknown *kept;
};

static void *device_methods[SLOTS], *library_methods[SLOTS], *pipeline_methods[SLOTS];
static struct fake device = {device_methods, 1}, library = {library_methods, 1}, pipelines[6];
static size_t pipeline_count;

static ULONG STDMETHODCALLTYPE add_ref(struct fake *self)
{
    return ++self->count;
}

static ULONG STDMETHODCALLTYPE release(struct fake *self)
{
    device.count -= self->methods == pipeline_methods && self->count == 1;
    return --self->count;
}

/* It is never let go, as by a runtime that keeps a pipeline past its last Release. */
static HRESULT STDMETHODCALLTYPE set_interface(struct fake *self, REFIID key, IUnknown *object)
{
    IUnknown_AddRef(object);
    self->kept = object;
    return S_OK;
}

static HRESULT give(struct fake *object, void **made)
{
    object->count++;
    *made = object;
    return S_OK;
}

static HRESULT STDMETHODCALLTYPE query_interface(struct fake *self, REFIID iid, void **made)
{
    return give(self, made);
}

static HRESULT STDMETHODCALLTYPE get_device(struct fake *self, REFIID iid, void **made)
{
    return give(&device, made);
}

static HRESULT STDMETHODCALLTYPE create(struct fake *self, const void *desc, REFIID iid,
                                        void **made)
{
    device.count++;
    pipelines[pipeline_count].methods = pipeline_methods;
    return give(&pipelines[pipeline_count++], made);
}

static HRESULT STDMETHODCALLTYPE load(struct fake *self, const void *name, const void *desc,
                                      REFIID iid, void **made)
{
    return create(self, desc, iid, made);
}

static HRESULT STDMETHODCALLTYPE create_library(struct fake *self, const void *blob, size_t size,
                                                REFIID iid, void **made)
{
    return give(&library, made);
}

static void set_up(void)
{
    static struct device tracked = {.gpu = {.ref.count = 1, .device = (ID3D12Device *)&device}};
    device_methods[ADD_REF] = add_ref;
    device_methods[RELEASE] = library_methods[RELEASE] = pipeline_methods[RELEASE] = release;
    device_methods[CREATE_FROM_DESC] = device_methods[CREATE_FROM_STREAM] = create;
    device_methods[CREATE_LIBRARY] = create_library;
    library_methods[0] = query_interface;
    library_methods[GET_DEVICE] = get_device;
    library_methods[LOAD_FROM_DESC] = library_methods[LOAD_FROM_STREAM] = load;
    pipeline_methods[SET_INTERFACE] = set_interface;
    registry_add(&device, TRACKED_DEVICE, &tracked);
    vtable_patch(&device, SLOTS, &pipeline_hooks, 1);
}

#define CALL(object, slot, like, ...) \
    ((__typeof__(&(like)))(object).methods[slot])(&(object), ##__VA_ARGS__)

START_TEST(a_twin_comes_and_goes_with_its_pipeline_however_that_is_made)
{
    const D3D12_GRAPHICS_PIPELINE_STATE_DESC desc = {
        .DepthStencilState = {TRUE, D3D12_DEPTH_WRITE_MASK_ALL}};
    const struct pipeline_stream stream = {8, (uint32_t[]){16, DXGI_FORMAT_D32_FLOAT}};
    void *made;
    set_up();
    CALL(device, CREATE_LIBRARY, create_library, NULL, 0, NULL, &made);
    CALL(device, CREATE_FROM_STREAM, create, &stream, NULL, &made);
    CALL(library, LOAD_FROM_DESC, load, "one", &desc, NULL, &made);
    CALL(library, LOAD_FROM_STREAM, load, "other", &stream, NULL, &made);
    ck_assert(pipeline_count == 6 && device.count == 4);
    for (size_t i = 0; i < pipeline_count; i += 2) {
        const struct pipeline *tracked = registry_find(&pipelines[i], TRACKED_PIPELINE);
        ck_assert(tracked && (void *)tracked->twin == &pipelines[i + 1]);
        ck_assert(CALL(pipelines[i], RELEASE, release) == 0 && pipelines[i + 1].count == 0);
    }
    ck_assert_uint_eq(device.count, 1);
}
END_TEST

void add_pipeline_hook_tests(TCase *tests)
{
    tcase_add_test(tests, a_twin_comes_and_goes_with_its_pipeline_however_that_is_made);
}
