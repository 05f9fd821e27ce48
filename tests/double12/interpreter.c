#include "tests/double12/interpreter.h"

/* One list on its way through the machine. */
struct run {
    struct machine *machine;
    const struct call *calls;
    bool *nonzero; /* for each call: what a SetPredication was found to read, ahead of its turn */
    size_t first_binding, next_binding;
    uint64_t bound_since; /* the machine's stops */
    const struct call *targets;
    bool saw_barrier, skipping, after_draw;
};

static bool is_nonzero(struct machine *machine, const struct call *set)
{
    const union argument *a = set->arguments;
    return a[0].p && *(const uint64_t *)machine_read(machine, a[0].p, a[1].q, sizeof(uint64_t));
}

/* Reads the predicates that come before the list's first barrier to PREDICATION. */
static void read_early(struct run *run, size_t count)
{
    for (size_t i = 0; i < count && !run->calls[i].leads_to_predication; i++)
        if (run->calls[i].method == CALL_SetPredication)
            run->nonzero[i] = is_nonzero(run->machine, &run->calls[i]);
}

static void bind_up_to(struct run *run, const struct call *end)
{
    if (run->bound_since != run->machine->stops)
        run->next_binding = run->first_binding;
    run->bound_since = run->machine->stops;
    for (; &run->calls[run->next_binding] < end; run->next_binding++)
        if (call_has(&run->calls[run->next_binding], BINDS))
            translate_binding(&run->machine->translator, &run->calls[run->next_binding]);
}

static bool clears_bound_target(const struct run *run, const struct call *call)
{
    bool depth = call->method == CALL_ClearDepthStencilView;
    if (!run->targets || (!depth && call->method != CALL_ClearRenderTargetView))
        return false;
    const union argument *bound = run->targets->arguments;
    void *const *views = bound[depth ? 3 : 1].p;
    size_t size = vkd3d.device.GetDescriptorHandleIncrementSize(
        run->machine->translator.device,
        depth ? D3D12_DESCRIPTOR_HEAP_TYPE_DSV : D3D12_DESCRIPTOR_HEAP_TYPE_RTV);
    /* vkd3d's descriptor ends with the resource's address. */
    size_t resource = size - sizeof(void *);
    for (UINT i = 0; views && i < (depth ? 1 : bound[0].u); i++)
        if (memcmp((char *)views[i] + resource, (char *)call->arguments[0].p + resource,
                   sizeof(void *)) == 0)
            return true;
    return false;
}

static void perform(struct run *run, const struct call *place, const struct call *call)
{
    bool gated = call_has(call, DRAWS) || call->method == CALL_Dispatch ||
                 (run->after_draw && clears_bound_target(run, call));
    if (gated && run->skipping)
        return;
    if (call_has(call, DRAWS | COMPUTES))
        bind_up_to(run, place);
    translate(&run->machine->translator, call);
}

static void execute_indirect(struct run *run, const struct call *call)
{
    const union argument *a = call->arguments;
    struct signature signature = signature_of(a[0].p);
    if (signature.command < INDIRECT_DISPATCH_RAYS) {
        perform(run, call, call);
        return;
    }
    bool mesh = signature.command == INDIRECT_DISPATCH_MESH;
    uint64_t count = a[1].u, offset = a[3].q + (mesh ? 0 : offsetof(struct dispatch_rays, width));
    if (a[4].p)
        count = min_u64(count, *(const UINT *)machine_read(run->machine, a[4].p, a[5].q, 4));
    for (; count--; offset += signature.stride) {
        const UINT *size = machine_read(run->machine, a[2].p, offset, sizeof(UINT[3]));
        struct dispatch_rays rays = {.width = size[0], size[1], size[2]};
        perform(run, call,
                mesh ? &(struct call){CALL_DispatchMesh, {{size[0]}, {size[1]}, {size[2]}}}
                     : &(struct call){CALL_DispatchRays, {{.p = &rays}}});
    }
}

/* Whether vkd3d-proton would be inside a Vulkan render pass after the call. */
static bool is_after_draw(const struct run *run, const struct call *call)
{
    switch (call->method) {
    case CALL_ExecuteIndirect:
        return signature_of(call->arguments[0].p).command <=
               D3D12_INDIRECT_ARGUMENT_TYPE_DRAW_INDEXED;
    case CALL_SetPredication:
        return run->after_draw && !(run->saw_barrier && call->arguments[0].p);
    case CALL_ClearRenderTargetView:
    case CALL_ClearDepthStencilView:
        return run->after_draw && clears_bound_target(run, call);
    case CALL_ResourceBarrier:
    case CALL_Barrier:
    case CALL_EndRenderPass:
        return false;
    default:
        return call_has(call, DRAWS) || (run->after_draw && !call_has(call, NOT_IN_PASS));
    }
}

static void step(struct run *run, size_t index)
{
    const struct call *call = &run->calls[index];
    const union argument *a = call->arguments;
    const struct query query = {a[0].p, a[1].u, a[2].u};
    switch (call->method) {
    case CALL_SetPredication:
        if (run->saw_barrier)
            run->nonzero[index] = is_nonzero(run->machine, call);
        run->skipping =
            a[0].p && run->nonzero[index] == (a[2].u == D3D12_PREDICATION_OP_NOT_EQUAL_ZERO);
        break;
    case CALL_ClearState:
        machine_stop(run->machine);
        run->first_binding = index;
        run->skipping = false;
        run->targets = NULL;
        break;
    case CALL_OMSetRenderTargets:
        run->targets = call;
        break;
    case CALL_BeginQuery:
        machine_begin_query(run->machine, query);
        break;
    case CALL_EndQuery:
        machine_end_query(run->machine, query);
        break;
    case CALL_ResolveQueryData:
        machine_resolve(run->machine, query, a[3].u, a[4].p, a[5].q);
        break;
    case CALL_ExecuteIndirect:
        execute_indirect(run, call);
        break;
    default:
        if (!call_has(call, BINDS) || call->method == CALL_BeginRenderPass)
            perform(run, call, call);
    }
    run->after_draw = is_after_draw(run, call);
    run->saw_barrier |= call->leads_to_predication;
}

/* How many lists there are up to the last that has a barrier to PREDICATION. */
static size_t up_to_last_barrier(size_t count, struct recording *const *recordings)
{
    for (; count; count--)
        ARRAY_EACH(call, &recordings[count - 1]->calls)
            if (call->leads_to_predication)
                return count;
    return 0;
}

/* Each of those lists reads early at its own start. All the others do at once, straight after. */
void interpret(struct machine *machine, size_t count, struct recording *const *recordings)
{
    struct run *runs = mem_zeroed(count, sizeof(*runs));
    size_t moved_to = up_to_last_barrier(count, recordings);
    for (size_t i = 0; i < count; i++)
        runs[i] = (struct run){machine, recordings[i]->calls.items,
                               mem_zeroed(recordings[i]->calls.count, sizeof(bool))};
    for (size_t i = 0; i < count; i++) {
        for (size_t reader = i; reader < count; reader++)
            if (i == min_u64(reader, moved_to))
                read_early(&runs[reader], recordings[reader]->calls.count);
        for (size_t call = 0; call < recordings[i]->calls.count; call++)
            step(&runs[i], call);
        machine_stop(machine);
        free(runs[i].nonzero);
    }
    free(runs);
}
