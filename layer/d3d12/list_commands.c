/* Draws, dispatches, ExecuteIndirect, and the bundles that may hold them. */
#include "layer/d3d12/list.h"

static struct command_record describe(const struct call *call)
{
    /* The first three arguments of each are 32 bits wide. */
    uint64_t product = (uint64_t)(uint32_t)call->words[0] * (uint32_t)call->words[1];
    switch (call->slot) {
    case LIST_SLOT(DrawInstanced):
        return (struct command_record){.command = COMMAND_DrawInstanced,
                                       .unit = UNIT_VERTICES,
                                       .amount = capped_product(product, 1)};
    case LIST_SLOT(DrawIndexedInstanced):
        return (struct command_record){.command = COMMAND_DrawIndexedInstanced,
                                       .unit = UNIT_VERTICES,
                                       .amount = capped_product(product, 1)};
    case LIST_SLOT(Dispatch):
        return (struct command_record){.command = COMMAND_Dispatch,
                                       .unit = UNIT_THREAD_GROUPS,
                                       .amount = capped_product(product, (uint32_t)call->words[2])};
    default:
        return (struct command_record){.command = COMMAND_ExecuteIndirect};
    }
}

static struct resource *indirect_buffer(struct list *list, uint64_t word)
{
    struct tracked_resource *buffer = resource_of(list->device, (ID3D12Resource *)(uintptr_t)word);
    return buffer ? &buffer->base : NULL;
}

static struct indirect_call describe_indirect(struct list *list, const struct call *call,
                                              struct command_record *command)
{
    const struct signature *signature =
        registry_find((void *)(uintptr_t)call->words[0], TRACKED_OTHER);
    struct indirect_call indirect = {
        .arguments = indirect_buffer(list, call->words[2]),
        .counter = indirect_buffer(list, call->words[4]),
        .counter_offset = call->words[5],
    };
    note_indirect(&list->validation, (struct tracked_resource *)indirect.arguments,
                  (struct tracked_resource *)indirect.counter);
    if (signature && signature->has_work) {
        indirect.offset = call->words[3] + signature->work_offset;
        indirect.max_count = (uint32_t)call->words[1];
        indirect.stride = signature->stride;
        command->unit = signature->unit;
    } else {
        command->amount = AMOUNT_UNKNOWN;
    }
    return indirect;
}

static void record(struct list *list, const struct call *call, uint32_t marker, bool left_to_bundle)
{
    struct command_record command = describe(call);
    struct indirect_call details, *indirect = NULL;
    command.site = call->site;
    command.marker = marker;
    if (command.command == COMMAND_ExecuteIndirect) {
        details = describe_indirect(list, call, &command);
        indirect = &details;
    } else if (command.command == COMMAND_Dispatch) {
        note_dispatch(&list->validation);
    } else {
        note_draw(&list->validation);
    }
    CommandList *target = NULL;
    if (left_to_bundle)
        recording_bundled_command(list->recording, &command, indirect);
    else
        target = recording_command(list->recording, &command, indirect);
    if (target)
        call_make(target, call);
}

static void submit_call(CommandList *self, void **caller, struct call *call)
{
    struct list *list = list_of(self);
    if (!list || !list->open) {
        call_make(self, call);
        return;
    }
    /* A bundle cannot know yet whether it will run under a predicate. */
    if (!list->recording || recording_is_predicated(list->recording))
        call->site = site_at(caller);
    if (list->recording)
        record(list, call, list->markers.current, false);
    else
        bundle_add_call(list, call);
}

static void STDMETHODCALLTYPE draw(CommandList *self, UINT vertices, UINT instances,
                                   UINT first_vertex, UINT first_instance)
{
    submit_call(self, CALLER,
                &(struct call){.slot = LIST_SLOT(DrawInstanced),
                               .words = {vertices, instances, first_vertex, first_instance}});
}

static void STDMETHODCALLTYPE draw_indexed(CommandList *self, UINT indices, UINT instances,
                                           UINT first_index, INT base_vertex, UINT first_instance)
{
    submit_call(self, CALLER,
                &(struct call){
                    .slot = LIST_SLOT(DrawIndexedInstanced),
                    .words = {indices, instances, first_index, (UINT)base_vertex, first_instance}});
}

static void STDMETHODCALLTYPE dispatch(CommandList *self, UINT x, UINT y, UINT z)
{
    submit_call(self, CALLER, &(struct call){.slot = LIST_SLOT(Dispatch), .words = {x, y, z}});
}

static void STDMETHODCALLTYPE execute_indirect(CommandList *self, ID3D12CommandSignature *signature,
                                               UINT max_count, ID3D12Resource *arguments,
                                               UINT64 offset, ID3D12Resource *counter,
                                               UINT64 counter_offset)
{
    submit_call(self, CALLER,
                &(struct call){.slot = LIST_SLOT(ExecuteIndirect),
                               .words = {(uintptr_t)signature, max_count, (uintptr_t)arguments,
                                         offset, (uintptr_t)counter, counter_offset}});
}

static bool is_command(const struct call *call)
{
    return (call->slot >= LIST_SLOT(DrawInstanced) && call->slot <= LIST_SLOT(Dispatch)) ||
           call->slot == LIST_SLOT(ExecuteIndirect);
}

/* A bundle inherits its caller's state and leaves its own behind, so making its calls on the
 * caller is the same as executing it. */
static void STDMETHODCALLTYPE execute_bundle(CommandList *self, CommandList *object)
{
    struct list *list = recording_list_of(self), *bundle = list_of(object);
    if (!list) {
        REAL(self)->ExecuteBundle(self, object);
        return;
    }
    note_unseen_views(&list->validation);
    bool left_to_runtime = !bundle || device_is_native(list->device);
    for (size_t i = 0; bundle && i < bundle->calls.calls.count; i++) {
        struct call call = call_log_get(&bundle->calls, i);
        if (is_command(&call))
            record(list, &call, marker_within(list->markers.current, bundle->call_markers.items[i]),
                   left_to_runtime);
        else if (!left_to_runtime)
            recording_set_state(list->recording, &call);
    }
    CommandList *target = left_to_runtime ? recording_other_work(list->recording, false) : NULL;
    if (target)
        REAL(target)->ExecuteBundle(target, object);
}

static const struct hook hooks[] = {
    LIST_HOOK(DrawInstanced, draw),
    LIST_HOOK(DrawIndexedInstanced, draw_indexed),
    LIST_HOOK(Dispatch, dispatch),
    LIST_HOOK(ExecuteIndirect, execute_indirect),
    LIST_HOOK(ExecuteBundle, execute_bundle),
};

const struct hook_set list_command_hooks = {hooks, COUNT_OF(hooks)};
