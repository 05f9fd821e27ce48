/* Notes the barriers on buffers, and the calls that read and write them. */
#include "layer/d3d12/validation.h"
#include "layer/sites.h"

static bool is_buffer(const struct tracked_resource *resource)
{
    return resource && resource_is_buffer(&resource->base);
}

static enum barrier_part part_of(bool only_begins, bool only_ends)
{
    return only_begins ? BARRIER_BEGIN : only_ends ? BARRIER_END : BARRIER_WHOLE;
}

static struct event legacy_event(struct device *device, const D3D12_RESOURCE_BARRIER *barrier)
{
    if (barrier->Type == D3D12_RESOURCE_BARRIER_TYPE_UAV)
        return (struct event){.kind = EVENT_ACCESS_BARRIER,
                              .method = "the UAV barrier",
                              .buffer = resource_of(device, barrier->UAV.pResource)};
    return (struct event){
        .kind = EVENT_TRANSITION,
        .method = "ResourceBarrier",
        .buffer = resource_of(device, barrier->Transition.pResource),
        .before = barrier->Transition.StateBefore,
        .after = barrier->Transition.StateAfter,
        .part = part_of(barrier->Flags & D3D12_RESOURCE_BARRIER_FLAG_BEGIN_ONLY,
                        barrier->Flags & D3D12_RESOURCE_BARRIER_FLAG_END_ONLY),
    };
}

static void note_on_buffer(struct validation *list, struct event event, const struct frame *caller)
{
    if (is_buffer(event.buffer)) {
        event.site = site_at(caller);
        validation_add_event(list, event);
    }
}

void note_barriers(struct validation *list, uint32_t count, const D3D12_RESOURCE_BARRIER *barriers,
                   const struct frame *caller)
{
    for (uint32_t i = 0; i < count; i++) {
        if (barriers[i].Type == D3D12_RESOURCE_BARRIER_TYPE_TRANSITION ||
            barriers[i].Type == D3D12_RESOURCE_BARRIER_TYPE_UAV)
            note_on_buffer(list, legacy_event(list->device, &barriers[i]), caller);
        else /* An aliasing barrier finishes every access. */
            validation_add_event(list, (struct event){.kind = EVENT_GLOBAL_BARRIER});
    }
}

static struct event enhanced_event(const struct global_barrier *scope,
                                   struct tracked_resource *buffer)
{
    return (struct event){
        .kind = buffer ? EVENT_BUFFER_BARRIER : EVENT_GLOBAL_BARRIER,
        .method = "Barrier",
        .buffer = buffer,
        .before = scope->access_before,
        .after = scope->access_after,
        .part = part_of(scope->sync_after & BARRIER_SYNC_SPLIT,
                        scope->sync_before & BARRIER_SYNC_SPLIT),
    };
}

void note_enhanced_barriers(struct validation *list, uint32_t count,
                            const struct barrier_group *groups, const struct frame *caller)
{
    if (!list->device->has_enhanced_barriers)
        list->device->has_enhanced_barriers = true;
    for (uint32_t g = 0; g < count; g++) {
        const struct barrier_group *group = &groups[g];
        for (uint32_t i = 0; group->type == BARRIERS_GLOBAL && i < group->count; i++)
            validation_add_event(list, enhanced_event(&group->globals[i], NULL));
        for (uint32_t i = 0; group->type == BARRIERS_BUFFER && i < group->count; i++) {
            const struct buffer_barrier *barrier = &group->buffers[i];
            struct tracked_resource *buffer = resource_of(list->device, barrier->buffer);
            note_on_buffer(list, enhanced_event(&barrier->scope, buffer), caller);
        }
    }
}

static void note_read(struct validation *list, struct tracked_resource *buffer, uint32_t state)
{
    if (is_buffer(buffer))
        validation_add_event(list,
                             (struct event){.kind = EVENT_READ, .buffer = buffer, .after = state});
}

void note_copy(struct validation *list, const char *method, struct tracked_resource *target,
               uint64_t offset, uint64_t size, struct tracked_resource *source,
               const struct frame *caller)
{
    note_read(list, source, D3D12_RESOURCE_STATE_COPY_SOURCE);
    note_on_buffer(
        list,
        (struct event){
            .kind = EVENT_COPY, .method = method, .buffer = target, .offset = offset, .size = size},
        caller);
}

void note_access_clear(struct validation *list, const char *method, struct tracked_resource *target,
                       const struct frame *caller)
{
    note_on_buffer(list,
                   (struct event){.kind = EVENT_ACCESS_CLEAR, .method = method, .buffer = target},
                   caller);
}

void note_root_access_view(struct validation *list, uint32_t parameter, uint64_t address,
                           const struct frame *caller)
{
    struct sole_view *view = &list->sole_view;
    if (view->has_rivals || (view->address && view->parameter != parameter))
        note_unseen_views(list);
    else
        *view = (struct sole_view){address, parameter, site_at(caller), false};
}

void note_unseen_views(struct validation *list)
{
    list->sole_view = (struct sole_view){.has_rivals = true};
}

void note_dispatch(struct validation *list)
{
    const struct sole_view *view = &list->sole_view;
    note_draw(list);
    if (!view->address)
        return;
    const struct event *last = list->events.count ? ARRAY_LAST(&list->events) : NULL;
    if (!last || last->kind != EVENT_SHADER_WRITE || last->offset != view->address)
        validation_add_event(list, (struct event){.kind = EVENT_SHADER_WRITE,
                                                  .site = view->site,
                                                  .method = "SetComputeRootUnorderedAccessView",
                                                  .offset = view->address});
}

void note_indirect(struct validation *list, struct tracked_resource *arguments,
                   struct tracked_resource *counter)
{
    note_read(list, arguments, D3D12_RESOURCE_STATE_INDIRECT_ARGUMENT);
    note_read(list, counter, D3D12_RESOURCE_STATE_INDIRECT_ARGUMENT);
    note_unseen_views(list); /* its records may bind some */
    note_draw(list);
}

void note_unseen_write(struct validation *list)
{
    if (!list->device->writes_unseen)
        list->device->writes_unseen = true;
}
