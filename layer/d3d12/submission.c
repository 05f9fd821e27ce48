#include "layer/d3d12/submission.h"

#include <inttypes.h>

bool submission_admits(struct list *list, uint32_t site)
{
    struct device *device = list->device;
    if (list->broken) {
        device->removed = true;
        message_report(call_on(device, site), RULE_FAILED_LIST_SUBMITTED,
                       "ExecuteCommandLists: Close failed on this list, so it is dropped and the "
                       "device is removed");
        return false;
    }
    ARRAY_EACH(event, &list->events) {
        bool is_ours =
            event->kind == EVENT_PREDICATE || event->kind == EVENT_RESOLVE ||
            (event->kind == EVENT_READ && event->after == D3D12_RESOURCE_STATE_INDIRECT_ARGUMENT);
        if (is_ours && event->buffer->base.destroyed) {
            message_report(call_on(device, site), RULE_BUFFER_RELEASED_IN_USE,
                           "ExecuteCommandLists: the list needs %s, which has been destroyed, so "
                           "it is dropped",
                           resource_quote(event->buffer).text);
            return false;
        }
    }
    return true;
}

/* NULL for a buffer whose state we cannot know, or that cannot change. */
static struct buffer_state *state_of(struct device *device, struct tracked_resource *buffer)
{
    if (resource_has_fixed_state(&buffer->base) || device->states_unseen)
        return NULL;
    if (buffer->submission != device->submissions)
        buffer->state = (struct buffer_state){0};
    buffer->submission = device->submissions;
    return &buffer->state;
}

static void require_state(struct device *device, const struct event *event, const char *method,
                          uint32_t wanted, enum rule rule)
{
    struct buffer_state *state = state_of(device, event->buffer);
    if (!state || state_use(state, wanted))
        return;
    struct quoted name = resource_quote(event->buffer);
    if (state->in_split_barrier)
        message_report(call_on(device, event->site), rule,
                       "%s: %s is between the halves of a split barrier", method, name.text);
    else
        message_report(call_on(device, event->site), rule, "%s: %s is in state %s, not %s", method,
                       name.text, state_name(state->bits).text, state_name(wanted).text);
}

static void validate_predicate(struct device *device, const struct event *event, bool in_order)
{
    struct tracked_resource *buffer = event->buffer;
    require_state(device, event, "SetPredication", D3D12_RESOURCE_STATE_PREDICATION,
                  RULE_BUFFER_WRONG_STATE);
    if (in_order && buffer->only_copies_write && !device->writes_unseen &&
        !written_overlaps(&buffer->written, event->offset, 8))
        message_report(call_on(device, event->site), RULE_PREDICATE_NEVER_WRITTEN,
                       "SetPredication: nothing has written offset %" PRIu64 " of %s",
                       event->offset, resource_quote(buffer).text);
}

static void validate_barrier(struct device *device, const struct event *event)
{
    struct buffer_state *state = state_of(device, event->buffer);
    if (!state)
        return;
    struct buffer_state was = *state;
    if (!state_transition(state, event->part, event->before, event->after) &&
        event->buffer->holds_predicates)
        message_report(call_on(device, event->site), RULE_BARRIER_STATE_MISMATCH,
                       "ResourceBarrier: StateBefore is %s, but %s is %s %s",
                       state_name(event->before).text, resource_quote(event->buffer).text,
                       was.in_split_barrier ? "in a split barrier from"
                       : was.promoted       ? "promoted to"
                                            : "in state",
                       state_name(was.bits).text);
}

static void validate_resolve(struct device *device, const struct event *event, bool in_order)
{
    require_state(device, event, "ResolveQueryData", D3D12_RESOURCE_STATE_COPY_DEST,
                  RULE_RESOLVE_WRONG_STATE);
    written_add(&event->buffer->written, event->offset, event->size);
    const bool *missing =
        in_order ? memchr(event->heap->issued + event->first, false, event->count) : NULL;
    if (missing)
        message_report(call_on(device, event->site), RULE_RESOLVE_NEVER_ISSUED,
                       "ResolveQueryData: query %" PRIu32 " of %s has never ended",
                       (uint32_t)(missing - event->heap->issued),
                       heap_quote(&event->heap->base).text);
}

/* The states of copies are no business of ours, but they promote. */
static void note_use(struct device *device, const struct event *event)
{
    struct buffer_state *state = state_of(device, event->buffer);
    if (state)
        state_use(state,
                  event->kind == EVENT_WRITE ? D3D12_RESOURCE_STATE_COPY_DEST : event->after);
    if (event->kind == EVENT_WRITE)
        written_add(&event->buffer->written, event->offset, event->size);
}

static void validate_event(struct device *device, const struct event *event, bool in_order)
{
    switch (event->kind) {
    case EVENT_PREDICATE:
        validate_predicate(device, event, in_order);
        break;
    case EVENT_BARRIER:
        validate_barrier(device, event);
        break;
    case EVENT_RESOLVE:
        validate_resolve(device, event, in_order);
        break;
    case EVENT_END_QUERY:
        event->heap->issued[event->first] = true;
        break;
    default:
        note_use(device, event);
    }
}

void submission_validate(struct device *device, struct list *const *lists, size_t count,
                         bool in_order)
{
    os_lock(&device->submission_mutex);
    device->submissions++;
    for (size_t i = 0; i < count; i++)
        if (lists[i])
            ARRAY_EACH(event, &lists[i]->events)
                validate_event(device, event, in_order);
    os_unlock(&device->submission_mutex);
}
