#include "layer/d3d12/buffer_rules.h"

#include <inttypes.h>

/* One way of using a buffer, in the terms of both kinds of barrier. */
struct use {
    uint32_t state, access;
    enum rule rule; /* RULE_NONE if a wrong state is no business of ours */
};

static const struct use PREDICATING = {D3D12_RESOURCE_STATE_PREDICATION, BARRIER_ACCESS_PREDICATION,
                                       RULE_BUFFER_WRONG_STATE};
static const struct use RESOLVING = {D3D12_RESOURCE_STATE_COPY_DEST, BARRIER_ACCESS_COPY_DEST,
                                     RULE_RESOLVE_WRONG_STATE};
static const struct use COPYING = {D3D12_RESOURCE_STATE_COPY_DEST, BARRIER_ACCESS_COPY_DEST,
                                   RULE_NONE};

static struct earlier_call call_of(const struct event *event)
{
    return (struct earlier_call){event->method, event->site};
}

static struct call_info fault_in(const struct tracked_resource *buffer, const struct event *event,
                                 struct earlier_call cause)
{
    return call_after(call_on(buffer->device, event->site), cause);
}

static struct earlier_call cause_of_state(const struct buffer_history *history)
{
    return history->state.promoted ? history->promoter : history->last_barrier;
}

static void report_split(struct tracked_resource *buffer, const struct event *event, enum rule rule)
{
    message_report(fault_in(buffer, event, buffer->history.last_barrier), rule,
                   "%s: %s is between the halves of a split barrier", event->method,
                   resource_quote(buffer).text);
}

static void use_in_state(struct tracked_resource *buffer, const struct event *event, struct use use)
{
    struct buffer_history *history = &buffer->history;
    if (history->state.bits == D3D12_RESOURCE_STATE_COMMON)
        history->promoter = call_of(event);
    if (state_use(&history->state, use.state) || use.rule == RULE_NONE)
        return;
    if (history->state.in_split_barrier)
        report_split(buffer, event, use.rule);
    else
        message_report(fault_in(buffer, event, cause_of_state(history)), use.rule,
                       "%s: %s is in state %s, not %s", event->method, resource_quote(buffer).text,
                       state_name(history->state.bits).text, state_name(use.state).text);
}

/* The bytes that an event is certain to touch, of which there may be none. */
static struct byte_range certain_bytes(const struct tracked_resource *buffer,
                                       const struct event *event)
{
    if (event->kind == EVENT_ACCESS_CLEAR || event->kind == EVENT_SHADER_WRITE)
        return (struct byte_range){0, buffer->base.desc.Width == 8 ? 8 : 0};
    if (event->size == UINT64_MAX)
        return (struct byte_range){0, 0};
    return (struct byte_range){event->offset, capped_sum(event->offset, event->size)};
}

static void use_with_access(struct tracked_resource *buffer, const struct event *event,
                            struct use use)
{
    struct buffer_history *history = &buffer->history;
    struct byte_range bytes = certain_bytes(buffer, event);
    enum access_fault fault;
    if (use.access & BARRIER_ACCESS_WRITES) {
        fault = access_write(&history->access, use.access, bytes.start, bytes.end - bytes.start);
        history->last_write = call_of(event);
    } else {
        fault = access_read(&history->access, use.access, bytes.start, bytes.end - bytes.start);
    }
    if (fault == ACCESS_FINE || use.rule == RULE_NONE)
        return;
    if (fault == ACCESS_IN_SPLIT_BARRIER)
        report_split(buffer, event, use.rule);
    else if (fault == ACCESS_NOT_ALLOWED)
        message_report(fault_in(buffer, event, history->last_barrier), use.rule,
                       "%s: the barriers on %s allow %s, not %s", event->method,
                       resource_quote(buffer).text, access_name(history->access.allowed).text,
                       access_name(use.access).text);
    else
        message_report(fault_in(buffer, event, history->last_write), use.rule,
                       "%s: offset %" PRIu64 " of %s was written, with no barrier from %s to %s",
                       event->method, event->offset, resource_quote(buffer).text,
                       access_name(history->access.writer).text, access_name(use.access).text);
}

/* Where a program has both kinds of barrier, only a legacy one shows that a buffer has a state. */
static bool has_legacy_state(const struct tracked_resource *buffer)
{
    return !buffer->device->has_enhanced_barriers || state_is_explicit(&buffer->history.state) ||
           buffer->history.state.promoted;
}

static void use_buffer(struct tracked_resource *buffer, const struct event *event, struct use use)
{
    if (has_legacy_state(buffer))
        use_in_state(buffer, event, use);
    else
        use_with_access(buffer, event, use);
}

static void write_through_view(struct tracked_resource *buffer, const struct event *event)
{
    use_buffer(buffer, event,
               (struct use){D3D12_RESOURCE_STATE_UNORDERED_ACCESS, BARRIER_ACCESS_UNORDERED,
                            buffer->holds_predicates ? RULE_BUFFER_WRONG_STATE : RULE_NONE});
}

/* With no shader since the buffer was last named, the barrier is for an earlier submission's write,
 * or a later one. Then it is idle, and legal. */
static void apply_access_barrier(struct tracked_resource *buffer, const struct event *event,
                                 uint64_t shader_runs)
{
    struct buffer_history *history = &buffer->history;
    if (shader_runs > history->shader_runs && has_legacy_state(buffer) &&
        buffer->base.desc.Flags & D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS &&
        state_presume_shader_write(&history->state))
        history->promoter = call_of(event);
}

static void apply_transition(struct tracked_resource *buffer, const struct event *event)
{
    struct buffer_history *history = &buffer->history;
    struct buffer_state was = history->state;
    struct earlier_call cause = cause_of_state(history);
    bool right = state_transition(&history->state, event->part, event->before, event->after);
    history->access = (struct buffer_access){0};
    history->last_barrier = call_of(event);
    if (!buffer->holds_predicates)
        return;
    if (!right)
        message_report(fault_in(buffer, event, cause), RULE_BARRIER_STATE_MISMATCH,
                       "ResourceBarrier: StateBefore is %s, but %s is %s %s",
                       state_name(event->before).text, resource_quote(buffer).text,
                       was.in_split_barrier ? "in a split barrier from"
                       : was.promoted       ? "promoted to"
                                            : "in state",
                       state_name(was.bits).text);
    else if (event->before == event->after && event->part != BARRIER_END)
        message_report(call_on(buffer->device, event->site), RULE_BARRIER_SAME_STATE,
                       "ResourceBarrier: StateBefore and StateAfter of %s are both %s",
                       resource_quote(buffer).text, state_name(event->after).text);
}

static void report_buffer_barrier(struct tracked_resource *buffer, const struct event *event,
                                  enum access_fault fault, uint32_t writer)
{
    const struct buffer_history *history = &buffer->history;
    if (state_is_explicit(&history->state))
        message_report(fault_in(buffer, event, history->last_barrier), RULE_BARRIER_STATE_MISMATCH,
                       "Barrier: %s is in the legacy state %s, not COMMON",
                       resource_quote(buffer).text, state_name(history->state.bits).text);
    else if (fault == ACCESS_IN_SPLIT_BARRIER)
        report_split(buffer, event, RULE_BARRIER_STATE_MISMATCH);
    else if (fault == ACCESS_WRITE_UNFINISHED)
        message_report(fault_in(buffer, event, history->last_write), RULE_BARRIER_STATE_MISMATCH,
                       "Barrier: AccessBefore is %s, but %s was last written as %s",
                       access_name(event->before).text, resource_quote(buffer).text,
                       access_name(writer).text);
}

static void apply_buffer_barrier(struct tracked_resource *buffer, const struct event *event)
{
    struct buffer_history *history = &buffer->history;
    uint32_t writer = history->access.writer;
    enum access_fault fault =
        access_buffer_barrier(&history->access, event->part, event->before, event->after);
    if (buffer->holds_predicates)
        report_buffer_barrier(buffer, event, fault, writer);
    history->state = (struct buffer_state){0};
    history->last_barrier = call_of(event);
}

/* Aliases have the same addresses, so there an address names no one buffer. */
static bool owns_address(const struct tracked_resource *buffer, uint64_t address)
{
    return buffer->address && address - buffer->address < buffer->base.desc.Width &&
           !buffer_may_be_aliased(buffer);
}

/* Gives false for a buffer whose state cannot change, or concerns no rule. */
static bool catch_up(struct buffer_rules *rules, struct tracked_resource *buffer)
{
    struct buffer_history *history = &buffer->history;
    if (history->submission != rules->device->submissions)
        *history = (struct buffer_history){
            .submission = rules->device->submissions,
            .is_followed = (buffer->holds_predicates || buffer->receives_queries) &&
                           !resource_has_fixed_state(&buffer->base),
        };
    while (history->is_followed && history->unnamed_seen < rules->unnamed.count) {
        const struct event *event = rules->unnamed.items[history->unnamed_seen++];
        if (event->kind == EVENT_GLOBAL_BARRIER)
            access_global_barrier(&history->access, event->before, event->after);
        else if (owns_address(buffer, event->offset))
            write_through_view(buffer, event);
    }
    return history->is_followed;
}

void buffer_rules_apply(struct buffer_rules *rules, const struct event *event)
{
    struct tracked_resource *buffer = event->buffer;
    uint64_t shader_runs = rules->shader_runs + event->shader_runs;
    if (event->kind == EVENT_GLOBAL_BARRIER || event->kind == EVENT_SHADER_WRITE)
        *ARRAY_ADD(&rules->unnamed) = event;
    if (!buffer || !catch_up(rules, buffer))
        return;
    switch (event->kind) {
    case EVENT_PREDICATE:
        use_buffer(buffer, event, PREDICATING);
        break;
    case EVENT_RESOLVE:
        use_buffer(buffer, event, RESOLVING);
        break;
    case EVENT_COPY:
        use_buffer(buffer, event, COPYING);
        break;
    case EVENT_ACCESS_CLEAR:
        write_through_view(buffer, event);
        break;
    case EVENT_ACCESS_BARRIER:
        apply_access_barrier(buffer, event, shader_runs);
        break;
    case EVENT_TRANSITION:
        apply_transition(buffer, event);
        break;
    case EVENT_BUFFER_BARRIER:
        apply_buffer_barrier(buffer, event);
        break;
    default: /* a read, whose state and access have the same bit */
        use_buffer(buffer, event, (struct use){event->after, event->after, RULE_NONE});
    }
    buffer->history.shader_runs = shader_runs;
}

void buffer_rules_free(struct buffer_rules *rules)
{
    ARRAY_FREE(&rules->unnamed);
}
