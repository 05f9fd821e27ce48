#include "backend/d3d12/probe.h"

#include "backend/vtable.h"
#include "conformance/trials12.h"

static enum trace try_with(struct rig12 *rig, enum command command, uint64_t value)
{
    return trial12(rig, command, predicate12_of(rig, value, D3D12_PREDICATION_OP_EQUAL_ZERO));
}

static enum treatment treatment_of(struct rig12 *rig, enum command command)
{
    if (try_with(rig, command, 1) != TRACE_PRESENT)
        return TREATMENT_UNMEASURED;
    return treatment_from(try_with(rig, command, 0));
}

static enum finding finding_from(enum trace trace)
{
    return trace == TRACE_PRESENT  ? FINDING_YES
           : trace == TRACE_ABSENT ? FINDING_NO
                                   : FINDING_UNMEASURED;
}

void probe_behaviour(ID3D12Device *device, struct behaviour *behaviour)
{
    struct rig12 rig;
    hooks_suspend();
    if (rig12_init(&rig, device, D3D12_COMMAND_LIST_TYPE_DIRECT)) {
        for (enum command command = 0; command < COMMAND_COUNT; command++)
            if (command_table[command].apis & IN_12)
                behaviour->commands[command] = treatment_of(&rig, command);
        behaviour->reads_64_bits =
            finding_from(try_with(&rig, COMMAND_Dispatch, (uint64_t)1 << 32));
        behaviour->latches = finding_from(trial12_overwritten(&rig));
        behaviour->executes_bundles = finding_from(trial12_bundle(&rig, (struct predicate12){0}));
    }
    rig12_free(&rig);
    hooks_resume();
}

bool probe_has_conditional_rendering(ID3D12Device *device)
{
    struct rig12 rig;
    hooks_suspend();
    bool skips = rig12_init(&rig, device, D3D12_COMMAND_LIST_TYPE_DIRECT) &&
                 try_with(&rig, COMMAND_Dispatch, 0) == TRACE_ABSENT;
    rig12_free(&rig);
    hooks_resume();
    return skips;
}
