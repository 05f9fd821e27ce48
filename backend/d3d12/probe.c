#include "backend/d3d12/probe.h"

#include "backend/vtable.h"
#include "conformance/trials12.h"

struct probe {
    struct trials12 trials;
    enum predication mode;
    struct behaviour *behaviour;

    /* In an upload buffer, and so the same whenever the runtime reads them. */
    struct predicate12 zero, one, high_bit;
};

static enum finding yes_if(enum trace trace, enum trace sign)
{
    return trace == TRACE_UNTRIED ? FINDING_UNMEASURED : trace == sign ? FINDING_YES : FINDING_NO;
}

static bool make_predicates(struct probe *probe)
{
    static const uint64_t values[] = {0, 1, (uint64_t)1 << 32};
    struct rig12 *rig = probe->trials.objects.rig;
    ID3D12Resource *buffer = rig12_keep(rig, d3d12_upload(rig->device, values, sizeof(values)));
    probe->zero = (struct predicate12){buffer, 0, D3D12_PREDICATION_OP_EQUAL_ZERO};
    probe->one = (struct predicate12){buffer, 8, D3D12_PREDICATION_OP_EQUAL_ZERO};
    probe->high_bit = (struct predicate12){buffer, 16, D3D12_PREDICATION_OP_EQUAL_ZERO};
    return buffer != NULL;
}

/* Under `exact`, resolves and UAV clears wait to see whether the runtime gates a copy. They are the
 * dearest trials, and a runtime that gates no copy gates them only where it happens to use a draw
 * or a dispatch, which depends on the format: vkd3d-proton does some UAV clears by a dispatch that
 * is skipped and then a copy that is not. */
static bool is_put_off(const struct probe *probe, enum command command)
{
    return probe->mode == PREDICATION_EXACT && (command_table[command].kind == KIND_RESOLVE ||
                                                command == COMMAND_ClearUnorderedAccessViewUint ||
                                                command == COMMAND_ClearUnorderedAccessViewFloat);
}

static bool wants_first(const struct probe *probe, enum command command, unsigned form)
{
    return form == 0 && !is_put_off(probe, command);
}

static bool wants_second(const struct probe *probe, enum command command, unsigned form)
{
    const struct behaviour *so_far = probe->behaviour;
    if (form & ~trial12_form_bits(command))
        return false;
    if (is_put_off(probe, command))
        return so_far->commands[COMMAND_CopyTextureRegion][0] == TREATMENT_GATED;
    if (form == 0)
        return false;
    if (command == COMMAND_ExecuteIndirect)
        return true;
    enum treatment first = so_far->commands[command][0];
    return probe->mode == PREDICATION_NATIVE ? first != TREATMENT_UNMEASURED
                                             : first == TREATMENT_GATED;
}

/* Two submissions: where a command should run, and then, if it did, where it should not. In that
 * order a stub is called once, and so complains once. */
static void measure_commands(struct probe *probe,
                             bool (*wants)(const struct probe *probe, enum command command,
                                           unsigned form))
{
    enum trace on_one[COMMAND_COUNT][FORM_COUNT] = {0}, on_zero[COMMAND_COUNT][FORM_COUNT] = {0};
    for (enum command command = 0; command < COMMAND_COUNT; command++)
        for (unsigned form = 0; form < FORM_COUNT; form++)
            if (wants(probe, command, form))
                trials12_add(&probe->trials, (struct trial12){command, form, probe->one},
                             &on_one[command][form]);
    trials12_run(&probe->trials);

    for (enum command command = 0; command < COMMAND_COUNT; command++)
        for (unsigned form = 0; form < FORM_COUNT; form++)
            if (on_one[command][form] == TRACE_PRESENT)
                trials12_add(&probe->trials, (struct trial12){command, form, probe->zero},
                             &on_zero[command][form]);
    trials12_run(&probe->trials);

    for (enum command command = 0; command < COMMAND_COUNT; command++)
        for (unsigned form = 0; form < FORM_COUNT; form++) {
            enum trace trace = on_zero[command][form & trial12_form_bits(command)];
            if (trace != TRACE_UNTRIED)
                probe->behaviour->commands[command][form] = treatment_from(trace);
        }
}

static void measure_reads(struct probe *probe)
{
    struct trials12 *trials = &probe->trials;
    enum trace combined = TRACE_UNTRIED, high_bit, overwritten;
    /* It comes first in its list, where no barrier to PREDICATION can keep the read in place. */
    struct predicate12 written = predicate12_in_combined_state(trials->objects.rig, 1);
    if (written.buffer)
        trials12_add(trials, (struct trial12){COMMAND_Dispatch, 0, written}, &combined);
    trials12_run(trials);

    trials12_add(trials, (struct trial12){COMMAND_Dispatch, 0, probe->high_bit}, &high_bit);
    trials12_add(trials, (struct trial12){COMMAND_Dispatch, .overwritten = true}, &overwritten);
    trials12_run(trials);
    probe->behaviour->moves_reads = yes_if(combined, TRACE_ABSENT);
    probe->behaviour->reads_64_bits = yes_if(high_bit, TRACE_PRESENT);
    probe->behaviour->latches = yes_if(overwritten, TRACE_PRESENT);
}

static enum finding executes_bundles(struct trials12 *trials)
{
    enum trace direct, in_bundle;
    trials12_add(trials, (struct trial12){COMMAND_Dispatch}, &direct);
    trials12_add(trials, (struct trial12){COMMAND_Dispatch, .in_bundle = true}, &in_bundle);
    trials12_run(trials);
    return direct == TRACE_PRESENT ? yes_if(in_bundle, TRACE_PRESENT) : FINDING_UNMEASURED;
}

static enum finding counts_binary_occlusion(struct trials12 *trials)
{
    uint32_t result = trials12_binary_occlusion(trials);
    return result == 0 ? FINDING_UNMEASURED : result == 1 ? FINDING_NO : FINDING_YES;
}

static void measure(struct probe *probe)
{
    struct behaviour *behaviour = probe->behaviour;
    behaviour->counts_binary_occlusion = counts_binary_occlusion(&probe->trials);
    behaviour->executes_bundles = executes_bundles(&probe->trials);
    if (probe->mode == PREDICATION_OFF || !make_predicates(probe))
        return;
    measure_commands(probe, wants_first);
    measure_commands(probe, wants_second);
    if (behaviour_treatment(behaviour, COMMAND_Dispatch, FORM_ANY) == TREATMENT_GATED)
        measure_reads(probe);
}

void probe_behaviour(ID3D12Device *device, enum predication mode, struct behaviour *behaviour)
{
    struct rig12 rig;
    *behaviour = (struct behaviour){0};
    hooks_suspend();
    if (rig12_init(&rig, device, D3D12_COMMAND_LIST_TYPE_DIRECT))
        measure(&(struct probe){{{&rig}}, mode, behaviour});
    rig12_free(&rig);
    hooks_resume();
}

enum treatment behaviour_treatment(const struct behaviour *behaviour, enum command command,
                                   unsigned form)
{
    const enum treatment *treatments = behaviour->commands[command];
    if (form != FORM_ANY)
        return treatments[form];
    for (form = 1; form < FORM_COUNT; form++)
        if (treatments[form] != treatments[0])
            return TREATMENT_UNMEASURED;
    return treatments[0];
}

/* A runtime that drops the Wait has `passed` signalled before anything that the witness is given
 * later. It may report the two in either order, but has reported both before it comes to a third.
 */
static bool runs_past_wait(struct rig12 *witness, ID3D12CommandQueue *waiter, ID3D12Fence *awaited,
                           ID3D12Fence *passed)
{
    if (FAILED(ID3D12CommandQueue_Wait(waiter, awaited, 1)))
        return false;
    bool signals = SUCCEEDED(ID3D12CommandQueue_Signal(waiter, passed, 1));
    bool witnessed = signals;
    for (int turn = 0; turn < 2 && witnessed; turn++)
        witnessed = rig12_wait(witness);
    bool ran_past = witnessed && ID3D12Fence_GetCompletedValue(passed) == 1;
    if (SUCCEEDED(ID3D12Fence_Signal(awaited, 1)) && signals)
        d3d12_poll_fence(witness->device, passed, 1);
    return ran_past;
}

bool probe_ignores_early_waits(ID3D12Device *device, D3D12_COMMAND_LIST_TYPE type)
{
    struct rig12 witness;
    hooks_suspend();
    rig12_init(&witness, device, type);
    ID3D12Fence *awaited = rig12_keep(&witness, d3d12_fence(device));
    ID3D12Fence *passed = rig12_keep(&witness, d3d12_fence(device));
    ID3D12CommandQueue *waiter = rig12_keep(&witness, d3d12_queue(device, type));
    bool ignores = !witness.failed && runs_past_wait(&witness, waiter, awaited, passed);
    rig12_free(&witness);
    hooks_resume();
    return ignores;
}
