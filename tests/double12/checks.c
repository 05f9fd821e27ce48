#include "tests/double12/checks.h"

#include "base/map.h"

static struct map initialized_memory; /* of work graphs, by address */

/* Gives whether a pass is suspended after the list. */
static bool check_passes(const struct recording *recording, bool suspended)
{
    bool owes_resumption = suspended, will_suspend = false;
    ARRAY_EACH(call, &recording->calls) {
        UINT flags = call->method == CALL_BeginRenderPass ? call->arguments[3].u : 0;
        if (flags & PASS_RESUMING) {
            if (!suspended)
                double_fail("a pass resumes, and none is suspended");
            suspended = owes_resumption = false;
        }
        if (suspended && call_has(call, WORKS))
            double_fail("%s comes between a suspended pass and its resumption",
                        methods[call->method].name);
        will_suspend |= flags & PASS_SUSPENDING;
        if (call->method == CALL_EndRenderPass) {
            suspended = will_suspend;
            will_suspend = false;
        }
    }
    if (owes_resumption)
        double_fail("a list comes between a suspended pass and its resumption");
    return suspended;
}

static void check_graphs(const struct recording *recording)
{
    uint64_t memory = 0;
    ARRAY_EACH(call, &recording->calls) {
        if (call->method == CALL_SetProgram)
            memory = ((const struct set_program *)call->arguments[0].p)->memory[0];
        if (call_initializes_graph(call)) {
            if (map_get(&initialized_memory, memory))
                double_fail("a graph's memory is initialized twice");
            map_put(&initialized_memory, memory, true);
        }
        if (call->method == CALL_DispatchGraph && !map_get(&initialized_memory, memory))
            double_fail("a graph's memory was never initialized");
    }
}

void check_submission(UINT count, struct list *const *lists)
{
    bool suspended = false;
    for (UINT i = 0; i < count; i++) {
        if (!lists[i]->progress.closed || lists[i]->progress.refused)
            double_fail("a list is submitted that did not close");
        suspended = check_passes(lists[i]->recording, suspended);
        check_graphs(lists[i]->recording);
    }
    if (suspended)
        double_fail("a submission ends with a pass suspended");
}
