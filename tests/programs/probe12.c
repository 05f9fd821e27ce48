/* Runs the backend's probes on the runtime alone, and prints what they find. */
#include <stdio.h>

#include "backend/d3d12/probe.h"
#include "backend/vtable.h"
#include "base/os.h"
#include "d3dkit/program12.h"
#include "tests/programs/scenario.h"

static struct rig12 rig;

static void print_finding(const char *name, enum finding finding)
{
    printf("%s %s\n", name, (const char *[]){"unmeasured", "no", "yes"}[finding]);
}

/* The argument is the mode's number. Each command has its four forms, and then FORM_ANY. */
static void behaviour(void)
{
    static const char *const treatments[] = {"unmeasured", "gated", "runs"};
    struct behaviour found;
    uint64_t start = os_now_ns();
    probe_behaviour(rig.device, (enum predication)scenario_number(0, 0), &found);
    printf("microseconds %u\n", (unsigned)((os_now_ns() - start) / NS_PER_US));
    for (enum command command = 0; command < COMMAND_COUNT; command++) {
        if (!(command_table[command].apis & IN_12))
            continue;
        printf("%s", command_table[command].name);
        for (unsigned form = 0; form <= FORM_ANY; form++)
            printf(" %s", treatments[behaviour_treatment(&found, command, form)]);
        putchar('\n');
    }
    print_finding("reads_64_bits", found.reads_64_bits);
    print_finding("latches", found.latches);
    print_finding("moves_reads", found.moves_reads);
    print_finding("executes_bundles", found.executes_bundles);
    print_finding("counts_binary_occlusion", found.counts_binary_occlusion);
}

static void early_waits(void)
{
    static const D3D12_COMMAND_LIST_TYPE types[] = {D3D12_COMMAND_LIST_TYPE_DIRECT,
                                                    D3D12_COMMAND_LIST_TYPE_COMPUTE,
                                                    D3D12_COMMAND_LIST_TYPE_COPY};
    for (long round = 0; round < scenario_number(0, 1); round++)
        for (size_t i = 0; i < COUNT_OF(types); i++)
            puts(probe_ignores_early_waits(rig.device, types[i]) ? "ignored" : "kept");
}

static HRESULT STDMETHODCALLTYPE report_removal(ID3D12Device *device)
{
    return DXGI_ERROR_DEVICE_REMOVED;
}

static void STDMETHODCALLTYPE drop_lists(ID3D12CommandQueue *queue, UINT count,
                                         ID3D12CommandList *const *lists)
{
}

static HRESULT STDMETHODCALLTYPE drop_signal(ID3D12CommandQueue *queue, ID3D12Fence *fence,
                                             UINT64 value)
{
    return S_OK;
}

/* The device takes work, and never finishes it. */
static void removed(void)
{
    const struct hook of_device[] = {HOOK(ID3D12Device, GetDeviceRemovedReason, report_removal)};
    const struct hook of_queue[] = {HOOK(ID3D12CommandQueue, ExecuteCommandLists, drop_lists),
                                    HOOK(ID3D12CommandQueue, Signal, drop_signal)};
    vtable_patch(rig.device, SLOTS_OF(ID3D12Device),
                 &(struct hook_set){of_device, COUNT_OF(of_device)}, 1);
    vtable_patch(rig.queue, SLOTS_OF(ID3D12CommandQueue),
                 &(struct hook_set){of_queue, COUNT_OF(of_queue)}, 1);
    behaviour();
    EXPECT(!probe_ignores_early_waits(rig.device, D3D12_COMMAND_LIST_TYPE_DIRECT));
}

int main(int argc, char **argv)
{
    static const struct scenario scenarios[] = {SCENARIO(behaviour), SCENARIO(early_waits),
                                                SCENARIO(removed)};
    program12_start(&rig);
    scenario_run(scenarios, COUNT_OF(scenarios), argc, argv);
    EXPECT(program12_end(&rig) == 0);
    return 0;
}
