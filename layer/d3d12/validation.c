/* A list's life, and SetPredication. */
#include "layer/d3d12/validation.h"

#include <inttypes.h>

#include "layer/d3d12/checks.h"

void validation_init(struct validation *list, struct device *device, D3D12_COMMAND_LIST_TYPE type)
{
    *list = (struct validation){.device = device, .type = type};
}

static void forget_calls(struct validation *list)
{
    ARRAY_EACH(event, &list->events) {
        ref_drop(event->buffer);
        ref_drop(event->heap);
    }
    ARRAY_EACH(query, &list->open_queries)
        ref_drop(query->heap);
    list->events.count = list->open_queries.count = 0;
}

void validation_reset(struct validation *list)
{
    forget_calls(list);
    list->open = true;
    list->broken = false;
    list->shader_runs = 0;
    list->sole_view = (struct sole_view){0};
}

void validation_free(struct validation *list)
{
    forget_calls(list);
    ARRAY_FREE(&list->events);
    ARRAY_FREE(&list->open_queries);
}

bool validation_close(struct validation *list)
{
    list->open = false;
    return !list->broken;
}

void validation_add_event(struct validation *list, struct event event)
{
    ref_take(event.buffer);
    ref_take(event.heap);
    event.shader_runs = list->shader_runs;
    *ARRAY_ADD(&list->events) = event;
}

struct call_info validation_core_fault(struct validation *list, enum rule rule, uint32_t site)
{
    struct call_info call = call_on(list->device, site);
    if (device_is_native(list->device)) {
        call.detail = DETAIL_CLOSE_SPARED;
    } else {
        list->broken = true;
        call.detail = rule_always_fails_close(rule) ? NULL : DETAIL_CLOSE_FAILS;
    }
    return call;
}

struct call_info validation_fault(struct validation *list, enum rule rule, uint32_t site)
{
    return rule_always_fails_close(rule) ? validation_core_fault(list, rule, site)
                                         : call_on(list->device, site);
}

bool validate_list(struct validation *list, const char *method, uint32_t site)
{
    bool is_bundle = list->type == D3D12_COMMAND_LIST_TYPE_BUNDLE;
    if (!list->open)
        LIST_REPORT(list, RULE_LIST_CLOSED, site, "%s: the command list is closed", method);
    else if (is_bundle)
        LIST_REPORT(list, RULE_PREDICATION_IN_BUNDLE, site, "%s: a bundle cannot make this call",
                    method);
    return list->open && !is_bundle;
}

static void report_predication(struct validation *list, enum rule rule,
                               struct tracked_resource *resource, uint64_t offset,
                               D3D12_PREDICATION_OP operation, uint32_t site)
{
    struct quoted name = resource_quote(resource);
    if (rule == RULE_NOT_A_BUFFER)
        LIST_REPORT(list, rule, site, "SetPredication: %s is a texture, not a buffer", name.text);
    else if (rule == RULE_OFFSET_UNALIGNED)
        LIST_REPORT(list, rule, site,
                    "SetPredication: offset %" PRIu64 " into %s is not a multiple of 8", offset,
                    name.text);
    else if (rule == RULE_OFFSET_OUT_OF_RANGE)
        LIST_REPORT(list, rule, site,
                    "SetPredication: 8 bytes at offset %" PRIu64
                    " do not fit in %s, which has %" PRIu64,
                    offset, name.text, (uint64_t)resource->base.desc.Width);
    else
        LIST_REPORT(list, rule, site, "SetPredication: %d is not a predication operation",
                    (int)operation);
}

bool validate_set_predication(struct validation *list, struct tracked_resource *buffer,
                              uint64_t offset, D3D12_PREDICATION_OP operation, uint32_t site)
{
    if (!validate_list(list, "SetPredication", site))
        return false;
    if (!buffer)
        return true;
    enum rule broken = check_predication(&buffer->base.desc, offset, operation);
    if (broken != RULE_NONE) {
        report_predication(list, broken, buffer, offset, operation, site);
        return false;
    }
    if (!buffer->holds_predicates)
        buffer->holds_predicates = true;
    validation_add_event(list, (struct event){.kind = EVENT_PREDICATE,
                                              .site = site,
                                              .method = "SetPredication",
                                              .buffer = buffer,
                                              .offset = offset,
                                              .size = 8});
    return true;
}
