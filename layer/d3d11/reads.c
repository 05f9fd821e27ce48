#include "layer/d3d11/reads.h"

#include "layer/d3d11/context.h"
#include "layer/d3d11/recording.h"
#include "layer/platform.h"

static bool reads(const struct context *context, D3D11_MAP type)
{
    return context && !context_is_deferred(context) &&
           (type == D3D11_MAP_READ || type == D3D11_MAP_READ_WRITE);
}

static void before_read(struct context *context)
{
    if (!context->device->player.options->timing)
        return;
    struct visit visit = visit_context(context, API_D3D11, NULL);
    player_interrupt(&context->device->player);
    visit_end(&visit);
}

/* The program has seen the GPU get this far, so the log should too. */
static void after_read(struct context *context, const ID3D11Resource *resource, UINT flags)
{
    struct visit visit = visit_context(context, API_D3D11, NULL);
    struct player *player = &context->device->player;
    if (!(flags & D3D11_MAP_FLAG_DO_NOT_WAIT))
        timeline_note_read(&player->timeline, resource);
    meter_note_read(&player->meter, resource);
    player_interrupt(player);
    player_deliver(player, PEEK, true);
    visit_end(&visit);
}

/* A Map may wait for the GPU, so it is made with no lock of ours. */
static HRESULT STDMETHODCALLTYPE map11(Context *self, ID3D11Resource *resource, UINT subresource,
                                       D3D11_MAP type, UINT flags, D3D11_MAPPED_SUBRESOURCE *mapped)
{
    struct context *context = visit_find(self);
    if (reads(context, type))
        before_read(context);
    hooks_suspend();
    HRESULT result = REAL(self)->Map(self, resource, subresource, type, flags, mapped);
    if (context && context_is_deferred(context) && result == S_OK && mapped &&
        type == D3D11_MAP_WRITE_DISCARD)
        recording11_add(context, &CALL11(Map, {.pointer = resource}, {subresource}, {type}, {flags},
                                         {.pointer = mapped}));
    hooks_resume();
    if (reads(context, type) && result == S_OK)
        after_read(context, resource, flags);
    return result;
}

static const struct hook hooks11[] = {HOOK(ID3D11DeviceContext, Map, map11)};

const struct hook_set read_hooks11 = {hooks11, COUNT_OF(hooks11)};

/* Gives the context if this Map is one that reads. Hooks are suspended until end_map10. */
static struct context *begin_map10(ID3D10Resource *resource, D3D10_MAP type)
{
    ID3D10Device *device = NULL;
    bool is_programs = !hooks_suspended();
    hooks_suspend();
    if (is_programs && (type == D3D10_MAP_READ || type == D3D10_MAP_READ_WRITE))
        ID3D10Resource_GetDevice(resource, &device);
    struct context *context = device ? registry_find(device, TRACKED_RECORDER) : NULL;
    d3d11_release(device);
    if (context)
        before_read(context);
    return context;
}

static HRESULT end_map10(struct context *context, void *resource, UINT flags, HRESULT result)
{
    const ID3D11Resource *resource11 = context ? d3d11_as(resource, &IID_ID3D11Resource) : NULL;
    hooks_resume();
    if (context && result == S_OK)
        after_read(context, resource11, flags);
    return result;
}

static HRESULT STDMETHODCALLTYPE map_buffer10(ID3D10Buffer *self, D3D10_MAP type, UINT flags,
                                              void **data)
{
    struct context *context = begin_map10((ID3D10Resource *)self, type);
    return end_map10(context, self, flags, REAL(self)->Map(self, type, flags, data));
}

/* The three kinds of texture differ only in what the last argument points to. */
static HRESULT STDMETHODCALLTYPE map_texture10(ID3D10Texture1D *self, UINT subresource,
                                               D3D10_MAP type, UINT flags, void **data)
{
    struct context *context = begin_map10((ID3D10Resource *)self, type);
    return end_map10(context, self, flags, REAL(self)->Map(self, subresource, type, flags, data));
}

static void hook_resource10(const struct device11 *device, ID3D10Resource *resource)
{
    static const struct hook buffer = HOOK(ID3D10Buffer, Map, map_buffer10),
                             texture = HOOK(ID3D10Texture1D, Map, map_texture10);
    D3D10_RESOURCE_DIMENSION dimension;
    if (vtable_is_patched(resource) || !platform_same_module(resource->lpVtbl, device->runtime))
        return;
    ID3D10Resource_GetType(resource, &dimension);
    vtable_patch(
        resource, SLOTS_OF(ID3D10Buffer),
        &(struct hook_set){dimension == D3D10_RESOURCE_DIMENSION_BUFFER ? &buffer : &texture, 1},
        1);
}

void reads_note_copy(struct device11 *device, void *target, enum api api)
{
    struct player *player = &device->player;
    const void *target11 = api == API_D3D10 ? d3d11_as(target, &IID_ID3D11Resource) : target;
    if (!target11)
        return;
    if (api == API_D3D10 && (timeline_has_fresh_hint(&player->timeline) || player->options->timing))
        hook_resource10(device, target);
    meter_note_copy(&player->meter, target11);
    timeline_note_copy(&player->timeline, target11);
}
