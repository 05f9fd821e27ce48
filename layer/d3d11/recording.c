#include "layer/d3d11/recording.h"

#include "backend/d3d11/state.h"
#include "layer/d3d11/context.h"
#include "layer/d3d11/streams.h"

static void destroy(void *object)
{
    struct recording11 *recording = object;
    call_log11_free(&recording->log);
    ARRAY_EACH(use, &recording->queries)
        ref_drop(use->query);
    free(recording->queries.items);
    map_free(&recording->query_numbers);
    map_free(&recording->copy_targets);
    free(recording);
}

struct recording11 *recording11_create(void)
{
    struct recording11 *recording = mem_zeroed(1, sizeof(*recording));
    ref_init(&recording->ref, destroy);
    return recording;
}

static void use_query(struct recording11 *recording, struct query_use use)
{
    struct query *query = use.query;
    if (!query)
        return;
    uint64_t number = map_get(&recording->query_numbers, (uintptr_t)query);
    if (!number) {
        ref_take(query);
        *ARRAY_ADD(&recording->queries) = use;
        number = recording->queries.count;
        map_put(&recording->query_numbers, (uintptr_t)query, number);
    }
    recording->queries.items[number - 1].is_issued |= use.is_issued;
    recording->needs_replay |= query->counters != 0;
}

static void add_copy_target(struct recording11 *recording, uint64_t target)
{
    if (target)
        map_put(&recording->copy_targets, target, target);
}

static void use_list(struct recording11 *recording, const struct recording11 *inner)
{
    if (!inner)
        return;
    recording->streams |= inner->streams;
    for (size_t i = 0; i < inner->copy_targets.capacity; i++)
        add_copy_target(recording, inner->copy_targets.entries[i].value);
    recording->draws_and_dispatches += inner->draws_and_dispatches;
    ARRAY_EACH(use, &inner->queries)
        use_query(recording, *use);
}

static void count_command(struct recording11 *recording, const struct call11 *call)
{
    enum command_kind kind = command_table[call11_command(call)].kind;
    recording->draws_and_dispatches += kind == KIND_DRAW || kind == KIND_DISPATCH;
    if (kind == KIND_COPY)
        add_copy_target(recording, (uintptr_t)call->arguments[0].pointer);
}

void recording11_add(struct context *context, const struct call11 *call)
{
    struct recording11 *recording = context->recording;
    void *object = call->arguments[0].pointer;
    bool issues = call->method == CALL_Begin || call->method == CALL_End;
    if (issues || call->method == CALL_SetPredication)
        use_query(recording, (struct query_use){(struct query *)query_of(object), issues, !issues});
    else if (call->method == CALL_ExecuteCommandList)
        use_list(recording, recording11_of(object));
    else if (call->method == CALL_GSSetShader)
        recording->streams |= streams_from_shader(context->device, object);
    else if (call11_command(call) != COMMAND_COUNT)
        count_command(recording, call);
    call_log11_add(&recording->log, call);
}

static void hand_over(struct recording11 *recording, ID3D11CommandList *list, enum audit audit)
{
    bool may_replay = recording->needs_replay || recording->streams ||
                      (audit == AUDIT_ALL && recording->draws_and_dispatches);
    if (!may_replay)
        call_log11_free(&recording->log);
    map_free(&recording->query_numbers);
    if (list && (may_replay || recording->queries.count || recording->draws_and_dispatches ||
                 recording->copy_targets.count))
        com_track(list, TRACKED_OTHER, recording, NULL);
    else
        ref_drop(recording);
}

/* The next list starts by setting the state that the context has kept. */
static void keep_state(struct context *context)
{
    struct recording11 *recording = context->recording;
    state_save(&recording->log, context->object, &context->device->player.meter.workarounds,
               context->stream_offsets, context->binding.site);
    use_query(recording, (struct query_use){context->binding.query, .is_set_first = true});
    recording->streams = streams_from_context(context->device, context->object);
}

static HRESULT STDMETHODCALLTYPE finish_list(Context *self, BOOL keeps_state,
                                             ID3D11CommandList **list)
{
    struct context *context = visit_find(self);
    if (context && !context_is_deferred(context))
        context = NULL;
    struct visit visit =
        visit_context(context, API_D3D11, context && context->open_queries.count ? CALLER : NULL);
    if (context)
        context_end_open_ranges(context, visit.site);
    HRESULT result = REAL(self)->FinishCommandList(self, keeps_state, list);
    if (context) {
        struct recording11 *finished = context->recording;
        context->recording = recording11_create();
        if (keeps_state)
            keep_state(context);
        else
            context_bind(context, (struct binding){0});
        hand_over(finished, SUCCEEDED(result) && list ? *list : NULL,
                  context->device->player.options->audit);
    }
    visit_end(&visit);
    return result;
}

static const struct hook hooks[] = {HOOK(ID3D11DeviceContext, FinishCommandList, finish_list)};

const struct hook_set recording11_hooks = {hooks, COUNT_OF(hooks)};
