#include "backend/d3d11/state.h"

#include "base/memory.h"

enum {
    MAX_SLOTS = D3D11_SHADER_MAX_INTERFACES, /* the most of any kind */
    CONSTANT_SLOTS = D3D11_COMMONSHADER_CONSTANT_BUFFER_API_SLOT_COUNT,
    VIEWPORT_SLOTS = D3D11_VIEWPORT_AND_SCISSORRECT_OBJECT_COUNT_PER_PIPELINE,
    TARGET_SLOTS = D3D11_SIMULTANEOUS_RENDER_TARGET_COUNT,
};

struct reader {
    struct call_log11 *log;
    Context *context;
    const struct workarounds11 *workarounds;
    void *objects[MAX_SLOTS + 1]; /* what a getter has given, and NULL elsewhere */
    UINT words[2][MAX_SLOTS];
};

typedef void(STDMETHODCALLTYPE *get_slots)(Context *, UINT, UINT, void **);
typedef void(STDMETHODCALLTYPE *get_ranges)(Context *, UINT, UINT, void **, UINT *, UINT *);
typedef void(STDMETHODCALLTYPE *get_shader)(Context *, void **, void **, UINT *);

/* The slots of a getter and of its setter. */
struct accessors {
    size_t get;
    enum method11 set;
};

#define ACCESSORS(stage, what) \
    ((struct accessors){SLOT_OF(ID3D11DeviceContext1, stage##Get##what), CALL_##stage##Set##what})

static void *getter(const struct reader *reader, struct accessors accessors)
{
    return ((void *const *)vtable_original(reader->context))[accessors.get];
}

static UINT in_use(void *const *objects, UINT count)
{
    while (count && !objects[count - 1])
        count--;
    return count;
}

static void add(struct reader *reader, struct call11 call)
{
    call_log11_add(reader->log, &call);
    for (UINT count = in_use(reader->objects, COUNT_OF(reader->objects)); count--;) {
        d3d11_release(reader->objects[count]);
        reader->objects[count] = NULL;
    }
}

static void add_slots(struct reader *reader, enum method11 method, UINT count, bool has_words)
{
    count = in_use(reader->objects, count);
    if (count)
        add(reader, (struct call11){.method = method,
                                    .arguments = {{.word = 0},
                                                  {.word = count},
                                                  {.pointer = reader->objects},
                                                  {.pointer = has_words ? reader->words[0] : NULL},
                                                  {.pointer = reader->words[1]}}});
}

static void save_slots(struct reader *reader, struct accessors accessors, UINT count)
{
    ((get_slots)getter(reader, accessors))(reader->context, 0, count, reader->objects);
    add_slots(reader, accessors.set, count, false);
}

static void save_ranges(struct reader *reader, struct accessors accessors, UINT count)
{
    ((get_ranges)getter(reader, accessors))(reader->context, 0, count, reader->objects,
                                            reader->words[0], reader->words[1]);
    add_slots(reader, accessors.set, count, true);
}

/* Only a range can be given in whole multiples of 16 constants, so a small buffer that was bound
 * whole is bound whole again. */
static void save_constants(struct reader *reader, struct accessors ranges, enum method11 set_whole)
{
    void *buffers[CONSTANT_SLOTS] = {NULL};
    UINT first[CONSTANT_SLOTS] = {0}, count[CONSTANT_SLOTS] = {0};
    ((get_ranges)getter(reader, ranges))(reader->context, 0, CONSTANT_SLOTS, buffers, first, count);
    for (UINT slot = 0; slot < CONSTANT_SLOTS; slot++) {
        reader->objects[0] = buffers[slot];
        if (buffers[slot])
            add(reader, (struct call11){.method = count[slot] % 16 ? set_whole : ranges.set,
                                        .arguments = {{.word = slot},
                                                      {.word = 1},
                                                      {.pointer = reader->objects},
                                                      {.pointer = &first[slot]},
                                                      {.pointer = &count[slot]}}});
    }
}

static void save_shader(struct reader *reader, struct accessors accessors)
{
    void **instances = reader->objects + 1;
    UINT count = MAX_SLOTS;
    bool links = !reader->workarounds->has_few_slots;
    ((get_shader)getter(reader, accessors))(reader->context, reader->objects,
                                            links ? instances : NULL, links ? &count : NULL);
    count = in_use(instances, MAX_SLOTS);
    if (reader->objects[0])
        add(reader, (struct call11){.method = accessors.set,
                                    .arguments = {{.pointer = reader->objects[0]},
                                                  {.pointer = count ? instances : NULL},
                                                  {.word = count}}});
}

#define SAVE_STAGE(reader, stage) \
    (save_shader(reader, ACCESSORS(stage, Shader)), \
     save_constants(reader, ACCESSORS(stage, ConstantBuffers1), CALL_##stage##SetConstantBuffers), \
     save_slots(reader, ACCESSORS(stage, ShaderResources), \
                D3D11_COMMONSHADER_INPUT_RESOURCE_SLOT_COUNT), \
     save_slots(reader, ACCESSORS(stage, Samplers), D3D11_COMMONSHADER_SAMPLER_SLOT_COUNT))

static void save_input(struct reader *reader)
{
    Context *context = reader->context;
    void *objects = reader->objects;
    D3D11_PRIMITIVE_TOPOLOGY topology = 0;
    DXGI_FORMAT format = 0;
    UINT offset = 0;
    REAL(context)->IAGetInputLayout(context, objects);
    add(reader, CALL11(IASetInputLayout, {.pointer = reader->objects[0]}));
    REAL(context)->IAGetIndexBuffer(context, objects, &format, &offset);
    add(reader, CALL11(IASetIndexBuffer, {.pointer = reader->objects[0]}, {format}, {offset}));
    REAL(context)->IAGetPrimitiveTopology(context, &topology);
    add(reader, CALL11(IASetPrimitiveTopology, {topology}));
    save_ranges(reader, ACCESSORS(IA, VertexBuffers),
                reader->workarounds->has_few_slots ? D3D10_IA_VERTEX_INPUT_RESOURCE_SLOT_COUNT
                                                   : D3D11_IA_VERTEX_INPUT_RESOURCE_SLOT_COUNT);
}

static void save_streams(struct reader *reader, const UINT *given_offsets)
{
    static const UINT appending[D3D11_SO_BUFFER_SLOT_COUNT] = {~0U, ~0U, ~0U, ~0U};
    const UINT *offsets = reader->workarounds->restarts_streams ? given_offsets : appending;
    REAL(reader->context)
        ->SOGetTargets(reader->context, COUNT_OF(appending), (void *)reader->objects);
    UINT count = in_use(reader->objects, COUNT_OF(appending));
    if (count)
        add(reader, CALL11(SOSetTargets, {count}, {.pointer = reader->objects},
                           {.pointer = (void *)offsets}));
}

static void save_rasterizer(struct reader *reader)
{
    Context *context = reader->context;
    D3D11_VIEWPORT viewports[VIEWPORT_SLOTS];
    D3D11_RECT scissors[VIEWPORT_SLOTS];
    UINT viewport_count = 0, scissor_count = 0;
    REAL(context)->RSGetState(context, (void *)reader->objects);
    add(reader, CALL11(RSSetState, {.pointer = reader->objects[0]}));
    REAL(context)->RSGetViewports(context, &viewport_count, NULL);
    REAL(context)->RSGetViewports(context, &viewport_count, viewports);
    add(reader, CALL11(RSSetViewports, {viewport_count}, {.pointer = viewports}));
    REAL(context)->RSGetScissorRects(context, &scissor_count, NULL);
    REAL(context)->RSGetScissorRects(context, &scissor_count, scissors);
    add(reader, CALL11(RSSetScissorRects, {scissor_count}, {.pointer = scissors}));
}

static void save_output(struct reader *reader, UINT unordered_slots)
{
    Context *context = reader->context;
    void **targets = reader->objects, **depth = targets + TARGET_SLOTS, **unordered = depth + 1;
    REAL(context)->OMGetRenderTargetsAndUnorderedAccessViews(context, TARGET_SLOTS, (void *)targets,
                                                             (void *)depth, 0, unordered_slots,
                                                             (void *)unordered);
    UINT first = in_use(targets, TARGET_SLOTS), end = in_use(unordered, unordered_slots);
    add(reader, CALL11(OMSetRenderTargetsAndUnorderedAccessViews, {first}, {.pointer = targets},
                       {.pointer = *depth}, {first}, {end > first ? end - first : 0},
                       {.pointer = unordered + first}));
    float factor[4] = {0};
    UINT word = 0;
    REAL(context)->OMGetBlendState(context, (void *)targets, factor, &word);
    add(reader, CALL11(OMSetBlendState, {.pointer = targets[0]}, {.pointer = factor}, {word}));
    REAL(context)->OMGetDepthStencilState(context, (void *)targets, &word);
    add(reader, CALL11(OMSetDepthStencilState, {.pointer = targets[0]}, {word}));
}

void state_save(struct call_log11 *log, Context *context, const struct workarounds11 *workarounds,
                const UINT stream_offsets[D3D11_SO_BUFFER_SLOT_COUNT], uint32_t set_site)
{
    struct reader reader = {log, context, workarounds};
    UINT unordered_slots = unordered_slots_of(workarounds);
    save_output(&reader, unordered_slots);
    save_slots(&reader, ACCESSORS(CS, UnorderedAccessViews), unordered_slots);
    save_streams(&reader, stream_offsets);
    save_input(&reader);
    save_rasterizer(&reader);
    SAVE_STAGE(&reader, VS);
    SAVE_STAGE(&reader, HS);
    SAVE_STAGE(&reader, DS);
    SAVE_STAGE(&reader, GS);
    SAVE_STAGE(&reader, PS);
    SAVE_STAGE(&reader, CS);

    BOOL value = FALSE;
    REAL(context)->GetPredication(context, (void *)reader.objects, &value);
    struct call11 call = CALL11(SetPredication, {.pointer = reader.objects[0]}, {(UINT)value});
    call.site = set_site;
    call.is_kept_state = true;
    add(&reader, call);
}
