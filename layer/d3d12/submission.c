#include "layer/d3d12/submission.h"

#include <inttypes.h>

#include "layer/d3d12/buffer_rules.h"
#include "layer/d3d12/checks.h"

bool submission_admits(struct list *list, uint32_t site)
{
    struct device *device = list->validation.device;
    if (list->validation.broken) {
        device->removed = true;
        message_report(call_on(device, site), RULE_FAILED_LIST_SUBMITTED,
                       "ExecuteCommandLists: Close failed on this list, so it is dropped and the "
                       "device is removed");
        return false;
    }
    ARRAY_EACH(event, &list->validation.events) {
        bool is_ours =
            event->kind == EVENT_PREDICATE || event->kind == EVENT_RESOLVE ||
            (event->kind == EVENT_READ && event->after == D3D12_RESOURCE_STATE_INDIRECT_ARGUMENT);
        if (is_ours && event->buffer->base.destroyed) {
            message_report(call_after(call_on(device, site),
                                      (struct earlier_call){event->method, event->site}),
                           RULE_BUFFER_RELEASED_IN_USE,
                           "ExecuteCommandLists: the list needs %s, which has been destroyed, so "
                           "it is dropped",
                           resource_quote(event->buffer).text);
            return false;
        }
    }
    return true;
}

static void require_written(struct device *device, const struct event *event)
{
    struct tracked_resource *buffer = event->buffer;
    if (buffer->starts_undefined && !device->writes_unseen && !buffer_may_be_aliased(buffer) &&
        !written_overlaps(&buffer->written, event->offset, event->size))
        message_report(call_on(device, event->site), RULE_PREDICATE_NEVER_WRITTEN,
                       "SetPredication: nothing has written offset %" PRIu64 " of %s",
                       event->offset, resource_quote(buffer).text);
}

static void require_issued(struct device *device, const struct event *event)
{
    const bool *issued = event->heap->issued, *end = issued + event->first + event->count,
               *missing = memchr(issued + event->first, false, event->count);
    if (!missing)
        return;
    uint32_t first = (uint32_t)(missing - issued);
    struct text details = {0};
    text_add(&details, "");
    if (memchr(missing + 1, false, (size_t)(end - missing - 1))) {
        text_add(&details, DETAILS "in all, queries ");
        describe_unissued(&details, issued, first, (uint32_t)(end - issued));
        text_add(&details, " have not");
    }
    message_report(call_on(device, event->site), RULE_RESOLVE_NEVER_ISSUED,
                   "ResolveQueryData: query %" PRIu32 " of %s has never ended%s", first,
                   heap_quote(event->heap).text, details.items);
    free(details.items);
}

static void follow_contents(struct device *device, const struct event *event, bool in_order)
{
    if (event->kind == EVENT_END_QUERY)
        event->heap->issued[event->first] = true;
    if (event->kind == EVENT_COPY || event->kind == EVENT_RESOLVE)
        written_add(&event->buffer->written, event->offset, event->size);
    if (event->kind == EVENT_PREDICATE && in_order)
        require_written(device, event);
    if (event->kind == EVENT_RESOLVE && in_order)
        require_issued(device, event);
}

void submission_validate(struct device *device, struct list *const *lists, size_t count,
                         bool in_order)
{
    struct buffer_rules rules = {.device = device};
    os_lock(&device->submission_mutex);
    device->submissions++;
    for (size_t i = 0; i < count; i++) {
        if (!lists[i])
            continue;
        ARRAY_EACH(event, &lists[i]->validation.events) {
            buffer_rules_apply(&rules, event);
            follow_contents(device, event, in_order);
        }
        rules.shader_runs += lists[i]->validation.shader_runs;
    }
    os_unlock(&device->submission_mutex);
    buffer_rules_free(&rules);
}
